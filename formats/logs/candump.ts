import { readLikeLines } from "./candump_like_lines.ts";
import type { Channel } from "./channel.ts";
import { type Collector, EXTENDED, FD, REMOTE } from "./collector.ts";
import { BAD_DATA, BAD_ID, BAD_TIME, clockMicros, microsOf, NOT_A_FRAME, putHexPairs, putPacked } from "./fields.ts";
import type { LineParser } from "./lines.ts";
import { HEX_VALUE, type Scanner, ShortText, SPACE } from "./scanner.ts";

const START = String.raw`^(?:(?<stamp>\([^()]{1,40}\)|\d+[.,]\d+(?=\s))\s*)?(?:(?<bus>[^\s()#]{1,40})\s+)??`;
/** `(1.000000) can0 123#11`, as `candump -l` writes it; `123#11` alone is what `cansend` takes. */
const LOG_FORM = new RegExp(START + String.raw`(?<name>[\da-f]{1,8})#(?<body>\S*)(?:\s+[rt])?$`, "i");
/** `can0  123   [1]  11`, as on the screen, with the extras of `-t`, `-x` and `-8`. */
const SCREEN_FORM = new RegExp(
  START + String.raw`(?:[rt]x\s+(?<rateSwitch>[b-])\s+[e-]\s+)?(?<name>[\da-f]{1,8})\s+` +
    String.raw`(?<count>\[\d\d?\]|\{[\da-f]\})(?<body>.*)$`,
  "i",
);
/** The lines that `candump -e` puts under an error frame. */
const ERROR_DETAIL = /^(?:[a-z]+-[a-z-]+|bus-off)(?:\{.*\})?$/;
const ERROR_FLAG = 0x20000000;
const OPEN = 0x28, CLOSE = 0x29, HASH = 0x23, UPPER_R = 0x52, UPPER_T = 0x54;
const OPEN_BRACKET = 0x5B, CLOSE_BRACKET = 0x5D, QUOTE = 0x27;

const fieldsOf = (line: string): Record<string, string | undefined> | undefined =>
  (LOG_FORM.exec(line) ?? SCREEN_FORM.exec(line))?.groups;
const isPadded = (name: string): boolean => name.length === 3 || name.length === 8;

/** Whether a line is one of candump's. */
export function isCandumpLine(line: string): boolean {
  const { name = "", bus = "", stamp } = fieldsOf(line) ?? {};
  return isPadded(name) || (stamp ? bus !== "" : /can/i.test(bus));
}

/** Old versions, and firmware that imitates candump, write no leading zeros. Elsewhere a short identifier is torn. */
function hasUnpaddedIds(sample: string[]): boolean {
  const names = sample.flatMap((line) => / ([\da-f]{1,8})(?:#| +\[)/i.exec(line)?.[1] ?? []);
  return !names.some((name) => /^0./.test(name)) && names.filter((name) => !isPadded(name)).length > names.length / 200;
}

/** `candump -td` writes the time since the frame before, in the same form as `-tz` the time since the start. */
function hasDeltaStamps(sample: string[]): boolean {
  const stamps = sample.flatMap((line) => /^\((00\d[.,]\d+)\)/.exec(line)?.[1] ?? []).map((s) => microsOf(s, 1e6));
  const { length } = stamps;
  if (length > 2 && stamps[0] === 0 && stamps[1] > 0 && stamps.slice(2).every((s) => s === stamps[1])) return true;
  const falls = stamps.filter((stamp, i) => stamp < stamps[i - 1]).length;
  if (falls < (length < 6 && stamps[0] === 0 ? 1 : Math.max(2, length / 100))) return false;
  // Times since the start keep climbing, even where two buses are out of order; times since the frame before do not.
  const half = length >> 1;
  const middleOf = (part: number[]): number => part.sort((a, b) => a - b)[part.length >> 1];
  const early = middleOf(stamps.slice(0, half));
  return stamps.slice(half).filter((stamp) => stamp <= early).length > half / 10;
}

/** Passes over the payload's copy in quotes that `candump -a` adds. */
function passAscii(scanner: Scanner, length: number): boolean {
  scanner.at++;
  for (let i = 0; i < length && scanner.bytes[scanner.at] >= SPACE; i++) scanner.at++;
  return scanner.take(QUOTE);
}

/** Reads the log and screen forms of can-utils' candump. */
export class CandumpParser implements LineParser {
  readonly #deltas: boolean;
  readonly #unpadded: boolean;
  #elapsed = 0;
  #inErrorFrame = false;
  /** The buses met so far, with their names and the space after. */
  readonly #known: { name: ShortText; channel: Channel }[] = [];

  constructor(readonly log: Collector, sample: string[]) {
    this.#deltas = hasDeltaStamps(sample);
    this.#unpadded = hasUnpaddedIds(sample);
    if (this.#deltas) {
      log.note("Each time stamp was read as the time since the frame before, as candump -td writes it.");
    }
  }

  fast(scanner: Scanner): boolean {
    const line = scanner.at;
    if (scanner.bytes[scanner.at] === SPACE) scanner.spaces();
    if (!scanner.take(OPEN)) scanner.micros = NaN;
    else if (!scanner.stamp() || !scanner.take(CLOSE) || !scanner.spaces()) return false;
    const channel = this.#knownChannel(scanner);
    if (!channel || this.#deltas) return false;
    if (scanner.bytes[scanner.at] === SPACE) scanner.spaces();
    const start = scanner.at;
    const id = scanner.hex();
    const digits = scanner.at - start;
    if (id < 0 || digits !== 8 && (digits !== 3 || id > 0x7FF)) return false;
    const width = digits === 8 ? EXTENDED : 0;
    const log = this.log;
    log.micros = scanner.micros;
    if (!scanner.take(HASH)) return this.#fastShown(scanner, channel, id, width);
    const fd = scanner.take(HASH);
    if (fd && HEX_VALUE[scanner.bytes[scanner.at++]] < 0) return false;
    const length = scanner.packedBytes(log.payload);
    if (length > 8 && !fd) return false;
    if (scanner.take(SPACE) && !scanner.take(UPPER_R)) scanner.take(UPPER_T);
    if (!scanner.lineEnd()) return false;
    log.emit(channel, id, width | (fd ? FD : 0), length);
    readLikeLines(scanner, line, start - line, channel, log);
    return true;
  }

  /** The rest of a line in the screen form, in which two digits of length mark an FD frame. */
  #fastShown(scanner: Scanner, channel: Channel, id: number, width: number): boolean {
    if (!scanner.spaces() || !scanner.take(OPEN_BRACKET)) return false;
    const start = scanner.at;
    const length = scanner.decimal();
    const digits = scanner.at - start;
    if (length < 0 || length > 64 || digits > 2 || !scanner.take(CLOSE_BRACKET) || !scanner.take(SPACE)) return false;
    if (!scanner.spacedBytes(this.log.payload, length)) return false;
    if (scanner.spaces() && scanner.bytes[scanner.at] === QUOTE && !passAscii(scanner, length)) return false;
    if (!scanner.lineEnd()) return false;
    this.log.emit(channel, id, width | (digits === 2 ? FD : 0), length);
    return true;
  }

  #knownChannel(scanner: Scanner): Channel | undefined {
    const known = this.#known;
    for (let i = 0; i < known.length; i++) if (scanner.takeText(known[i].name)) return known[i].channel;
    return undefined;
  }

  line(text: string, open: boolean): string | void {
    const { stamp, bus = "", name = "", count, body: rest = "", rateSwitch } = fieldsOf(text) ?? {};
    if (!isPadded(name) && !(bus && this.#unpadded)) {
      if (this.#inErrorFrame && ERROR_DETAIL.test(text)) return;
      return /^DROPCOUNT/i.test(text) ? "candump lost frames here" : NOT_A_FRAME;
    }
    const id = parseInt(name, 16);
    const extended = name.length > 3;
    const log = this.log;
    const time = stamp?.replace(/[()]/g, "").trim();
    log.micros = time === undefined ? NaN : time.includes(":") ? clockMicros(time) : microsOf(time, 1e6);
    if (time !== undefined && Number.isNaN(log.micros)) return BAD_TIME;
    if (this.#deltas && time !== undefined) log.micros = this.#elapsed += log.micros;
    if (extended ? id >= 2 * ERROR_FLAG : id > 0x7FF) return BAD_ID;
    const body = count ? this.#shownBody(count, rest, rateSwitch) : this.#loggedBody(rest);
    if (!body) return BAD_DATA;
    const channel = this.#channel(bus);
    this.#inErrorFrame = id >= ERROR_FLAG;
    if (this.#inErrorFrame) return log.errorFrame(channel);
    if (open && !count && !(body.flags & REMOTE)) {
      // This form states no length, so a line that was cut between two bytes looks whole.
      const usual = channel.lastLength(id, extended);
      if (body.length < usual) return "cut short";
      if (usual < 0 && body.length < 8) log.note("The last line has no line end, so its data may be incomplete.");
    }
    log.emit(channel, id, body.flags | (extended ? EXTENDED : 0), body.length);
  }

  #channel(bus: string): Channel {
    const channel = this.log.channel(bus);
    if (bus && !this.#known.some((known) => known.channel === channel)) {
      this.#known.push({ name: new ShortText().set(new TextEncoder().encode(`${bus} `)), channel });
    }
    return channel;
  }

  #loggedBody(text: string): { flags: number; length: number } | undefined {
    if (/^r[0-8]?(?:_[9a-f])?$/i.test(text)) return { flags: REMOTE, length: 0 };
    const fd = /^#[\da-f]/i.test(text);
    const length = putPacked(this.log, (fd ? text.slice(2) : text.replace(/_[9a-f]$/i, "")).replaceAll(".", ""));
    return length < 0 || length > 8 && !fd ? undefined : { flags: fd ? FD : 0, length };
  }

  #shownBody(count: string, text: string, rateSwitch = "-"): { flags: number; length: number } | undefined {
    if (/^\s*remote request$/i.test(text)) return { flags: REMOTE, length: 0 };
    const words = text.replace(/'.*'$|ERRORFRAME$/i, "").split(/\s+/).filter(Boolean);
    const bytes = words.map((word) => /^[01]{8}$/.test(word) ? parseInt(word, 2).toString(16).padStart(2, "0") : word);
    const length = count[0] === "{" ? Math.min(parseInt(count[1], 16), 8) : Number(count.slice(1, -1));
    if (bytes.length !== length || !putHexPairs(this.log, bytes)) return undefined;
    return { flags: count.length === 4 || rateSwitch !== "-" ? FD : 0, length };
  }
}
