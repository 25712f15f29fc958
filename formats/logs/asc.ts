import { type Collector, EXTENDED, FD, FD_LENGTHS, REMOTE } from "./collector.ts";
import {
  BAD_DATA,
  BAD_ID,
  isIdentifier,
  LOST_FRAMES,
  microsOf,
  NOT_A_FRAME,
  putBytes,
  putHexPairs,
  wholeNumber,
  widthFlag,
  XL_FRAME,
} from "./fields.ts";
import type { LineParser } from "./lines.ts";
import { CR, LF, type Scanner, SPACE } from "./scanner.ts";
import type { LogContext } from "./types.ts";

const HEADER = /^(?:date\s|(?:no )?internal events logged|start of measurement)/i;
const FRAME = /^-?\d+[.,]\d+\s+(?:\d+\s+(?:\S+\s+[rt]x\s+[dr]\b|errorframe)|canfd\s+\d+\s+(?:\S+\s+)?[rt]x\s)/i;
/** The middle of a frame's line, where a tear has joined it to something else. */
const BURIED_FRAME = /\d[.,]\d+\s+(?:\d+\s+\S+\s+[rt]x\s+[dr]\b|canfd\s)/i;
/** What tells a frame's line that lost its bus from an event. */
const FRAME_TAIL = /\s[rt]x\s+d\s+[\da-f]{1,2}\b/i;
const UNPADDED_BYTE = /\s[rt]x\s+d\s+\d(?:\s+[\da-f]{2})*\s+[\da-f]\s+[\da-f]{1,2}\b/i;
/** Bits of the flags field of a `CANFD` line, which classic frames on an FD channel use too. */
const FLAG_REMOTE = 0x10, FLAG_FD = 0x1000;
const code = (letter: string): number => letter.charCodeAt(0);
const R = code("R"), T = code("T"), L = code("L"), X = code("x"), D = code("d"), POINT = code("."), COMMA = code(",");
const CANFD = Array.from("CANFD", code);

/** Whether a line is one of Vector's ASC format. */
export const isAscLine = (line: string): boolean => FRAME.test(line) || /^base\s+(?:hex|dec)\b/i.test(line);

/** Some converters say "relative" of times that count from the start. Times since the line before do not only climb. */
function onlyClimbs(sample: string[]): boolean {
  const stamps = sample.slice(0, 500).filter((line) => FRAME.test(line)).map((line) =>
    microsOf(line.split(/\s/)[0], 1e6)
  );
  return new Set(stamps).size >= 10 && !stamps.some((stamp, i) => stamp < stamps[i - 1]);
}

function direction(scanner: Scanner): boolean {
  return (scanner.take(R) || scanner.take(T)) && scanner.take(X) && scanner.spaces();
}

/** Passes over the fields after the data. A decimal sign there is the time stamp of a line joined on. */
function restOfLine(scanner: Scanner): boolean {
  const bytes = scanner.bytes;
  let at = scanner.at;
  for (let byte; (byte = bytes[at]) > POINT || byte !== LF && byte !== CR && byte !== POINT && byte !== COMMA;) at++;
  scanner.at = at;
  return scanner.lineEnd();
}

/** Reads Vector's ASC format. */
export class AscParser implements LineParser {
  readonly #named: Map<string, { id: number; extended: boolean }>;
  readonly #climbs: boolean;
  /** Whether the writer leaves a byte's leading zero out. Elsewhere a single digit is what a cut left. */
  readonly #unpadded: boolean;
  #radix = 16;
  #relative = false;
  #elapsed = 0;
  #inTriggerBlock = false;

  constructor(readonly log: Collector, sample: string[], { messages = [] }: LogContext) {
    this.#climbs = onlyClimbs(sample);
    this.#unpadded = sample.slice(0, 500).some((line) => UNPADDED_BYTE.test(line));
    this.#named = new Map(messages.map((message) => [message.name, message]));
  }

  fast(scanner: Scanner): boolean {
    scanner.spaces();
    if (this.#radix !== 16 || !scanner.stamp() || !scanner.spaces()) return false;
    const bus = scanner.decimal();
    if (bus < 0) return this.#fastFd(scanner);
    if (!scanner.spaces()) return false;
    const id = scanner.hex();
    const extended = scanner.take(X);
    if (id < 0 || id > 0x7FF && !extended || !scanner.spaces() || !direction(scanner)) return false;
    if (!scanner.take(D) || !scanner.spaces()) return false;
    const length = scanner.decimal();
    if (length < 0 || length > 8 || !scanner.spacedBytes(this.log.payload, length)) return false;
    const more = scanner.spaces() && scanner.take(L);
    if (more ? !restOfLine(scanner) : !scanner.lineEnd()) return false;
    this.#setTime(scanner.micros);
    this.log.emit(this.log.numbered(bus), id, extended ? EXTENDED : 0, length);
    return true;
  }

  #fastFd(scanner: Scanner): boolean {
    for (let i = 0; i < CANFD.length; i++) if (!scanner.take(CANFD[i])) return false;
    const bus = scanner.spaces() ? scanner.decimal() : -1;
    if (bus < 0 || !scanner.spaces() || !direction(scanner)) return false;
    const id = scanner.hex();
    const extended = scanner.take(X);
    if (id < 0 || id > 0x7FF && !extended || !scanner.spaces()) return false;
    if (scanner.bytes[scanner.at] > code("9")) { while (scanner.bytes[scanner.at] > SPACE) scanner.at++; }
    const next = (): number => (scanner.spaces(), scanner.hex());
    const [rateSwitch, passive, lengthCode] = [next(), next(), next()];
    const length = scanner.spaces() ? scanner.decimal() : -1;
    if ((rateSwitch | passive) >>> 1 !== 0 || length < 1 || length !== FD_LENGTHS[lengthCode]) return false;
    if (!scanner.spacedBytes(this.log.payload, length) || !scanner.spaces() || next() < 0 || next() < 0) return false;
    const flags = next();
    if (flags < 0 || !restOfLine(scanner)) return false;
    this.#setTime(scanner.micros);
    const fd = flags & FLAG_FD || rateSwitch ? FD : 0;
    this.log.emit(this.log.numbered(bus), id, fd | (extended ? EXTENDED : 0), length);
    return true;
  }

  #setTime(micros: number): void {
    this.log.micros = this.#relative ? this.#elapsed += micros : micros;
  }

  line(text: string, open: boolean): string | void {
    const words = text.split(/\s+/);
    const micros = /[.,]/.test(words[0]) || words[0] === "0" ? microsOf(words[0], 1e6) : NaN;
    if (Number.isNaN(micros)) return this.#untimedLine(text);
    this.#setTime(micros);
    if (BURIED_FRAME.test(text.slice(words[0].length))) return NOT_A_FRAME;
    const [, second = "", third = "", fourth = ""] = words;
    if (/^canfd$/i.test(second)) return /^\d+$/.test(third) && fourth ? this.#fdLine(words) : NOT_A_FRAME;
    if (/^canxl$/i.test(second)) return XL_FRAME;
    if (/^can$/i.test(second) && /overrun/i.test(text)) return LOST_FRAMES;
    if (!/^\d+$/.test(second)) return /^\D/.test(second) && third && !FRAME_TAIL.test(text) ? undefined : NOT_A_FRAME;
    if (/^errorframe/i.test(third)) return this.log.errorFrame(this.log.numbered(Number(second)));
    if (/^[rt]x$/i.test(fourth)) return this.#classicLine(words, text, open);
    // A request to send is no frame on the bus; statistics and reassembled messages are not either.
    const event = /^txrq$/i.test(fourth) || /^(?:statistic|overloadframe|j1939tp)/i.test(third) ||
      /^[a-z]\w*[g-wyz]/i.test(third) && words.length > 4 && !/\s[rt]x\s/i.test(text);
    return event ? undefined : NOT_A_FRAME;
  }

  #untimedLine(text: string): string | void {
    const base = /^base\s+(hex|dec)\b(?:\s+timestamps\s+(\w+))?/i.exec(text);
    const block = /^(begin|end)\s+triggerblock/i.exec(text);
    if (base) {
      this.#radix = base[1].toLowerCase() === "hex" ? 16 : 10;
      const relative = base[2]?.toLowerCase() === "relative";
      if (relative && this.#climbs) this.log.note('The times only climb, so they were not read as "relative".');
      this.#relative = relative && !this.#climbs;
    } else if (block) this.#inTriggerBlock = block[1].toLowerCase() === "begin";
    else if (!HEADER.test(text)) return NOT_A_FRAME;
  }

  /** `statedId` is the decimal one that CANoe adds after the data, which stands in for a symbolic name. */
  #identifier(word: string, statedId?: string): { id: number; flags: number } | undefined {
    const symbolic = !/^\d/.test(word);
    const named = symbolic && !statedId ? this.#named.get(word) : undefined;
    if (named) return { id: named.id, flags: widthFlag(named.id, named.extended) };
    const [text, radix] = symbolic && statedId ? [statedId, 10] : [word, this.#radix];
    const marked = /x$/i.test(text);
    const id = wholeNumber(marked ? text.slice(0, -1) : text, radix);
    // A name such as DCDC is a hex number too, but too large to go without its x.
    if (!isIdentifier(id) || symbolic && !statedId && !marked && id > 0x7FF) return undefined;
    return { id, flags: widthFlag(id, marked) };
  }

  #putData(words: string[]): boolean {
    return this.#radix === 16 && !this.#unpadded
      ? putHexPairs(this.log, words)
      : putBytes(this.log, words, this.#radix);
  }

  #classicLine(
    [, bus, name, , kind = "", lengthCode = "", ...rest]: string[],
    text: string,
    open: boolean,
  ): string | void {
    const frame = this.#identifier(name, /\bID\s*=\s*(\d+x?)/i.exec(text)?.[1]);
    if (!frame) return /^\d/.test(name) ? BAD_ID : "a name in place of the identifier (give its DBC with --dbc)";
    const channel = this.log.numbered(Number(bus));
    if (/^r$/i.test(kind)) return this.log.emit(channel, frame.id, frame.flags | REMOTE, 0);
    if (!/^d$/i.test(kind)) return NOT_A_FRAME;
    const end = rest.findIndex((word) => !/^[\da-f]+$/i.test(word));
    const data = end < 0 ? rest : rest.slice(0, end);
    // Some converters fill every frame up with zeros.
    const filled = data.length === 8 && /^[0-7]$/.test(lengthCode) &&
      data.slice(Number(lengthCode)).every((word) => word === "00");
    const length = filled ? Number(lengthCode) : data.length;
    // Converters write FD frames in this form too, with a length or a length code in either base.
    const fits = [wholeNumber(lengthCode, 16), wholeNumber(lengthCode, 10)]
      .some((stated) =>
        stated === length || FD_LENGTHS[stated] === length || length === 8 && stated > 8 && stated < 16
      );
    const mayBeCut = open && (this.#radix === 10 || this.#unpadded) && end < 0 && this.#inTriggerBlock;
    if (!fits || mayBeCut || !this.#putData(data)) return BAD_DATA;
    this.log.emit(channel, frame.id, frame.flags, length);
  }

  #fdLine([, , bus, way, name = "", ...rest]: string[]): string | void {
    if (/^[rt]x(?:rq)?$/i.test(name)) {
      // CANoe 8.0 put the identifier first, and `d` or `r` before the length code.
      [way, name] = [name, way];
      const [kind] = rest.splice(2, 1);
      if (/^r$/i.test(kind)) rest = ["0", "0", "0", "0", "0", "0", FLAG_REMOTE.toString(16)];
    }
    if (/^txrq$/i.test(way) || /^statistic/i.test(way)) return;
    const channel = this.log.numbered(Number(bus));
    if (/^errorframe/i.test(name) || /^errorframe/i.test(way)) return this.log.errorFrame(channel);
    const frame = this.#identifier(name);
    if (!frame || !/^[rt]x$/i.test(way)) return BAD_ID;
    const [rateSwitch, , , count = "", ...tail] = /^[01]$/.test(rest[0]) ? rest : rest.slice(1);
    const length = wholeNumber(count, 10);
    if (!(tail.length >= length) || !this.#putData(tail.slice(0, length))) return BAD_DATA;
    const flags = wholeNumber(tail[length + 2] ?? "", 16);
    const fd = Number.isNaN(flags) || flags & FLAG_FD || length > 0 && rateSwitch === "1";
    const kind = fd ? FD : flags & FLAG_REMOTE && length === 0 ? REMOTE : 0;
    this.log.emit(channel, frame.id, frame.flags | kind, length);
  }

  end(): void {
    if (this.#inTriggerBlock) this.log.cutShort("its trigger block has no end");
  }
}
