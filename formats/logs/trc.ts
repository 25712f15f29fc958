import { type Collector, FD, FD_LENGTHS, REMOTE } from "./collector.ts";
import {
  BAD_DATA,
  BAD_ID,
  BAD_TIME,
  isIdentifier,
  LOST_FRAMES,
  microsOf,
  NOT_A_FRAME,
  putHexPairs,
  wholeNumber,
  widthFlag,
  XL_FRAME,
} from "./fields.ts";
import type { LineParser } from "./lines.ts";

/** Versions 1.0 to 1.3, which add in turn the type, the bus and a column for J1939's destination. */
const VERSION_1 = /^\d+\)\s*([\d.,]+)\s+(?:(?:(\d+)\s+)?(rx|tx|warng|error)\s+)?([\da-f]{3,8})\s+(.+)$/i;
const VERSION_2 = /^\d+\s+[\d.,]+\s+(?:\d+\s+)?(?:DT|FD|FB|FE|BI|RR|ST|EC|ER|EV)\s/i;
/** The bits of a status record that say the controller or the driver lost frames. */
const OVERRUN = 0x42;
const KINDS = new Map([["DT", 0], ["FD", FD], ["FB", FD], ["FE", FD], ["BI", FD], ["RR", REMOTE]]);

/** Whether a line is one of PEAK's trace format. */
export const isTrcLine = (line: string): boolean =>
  VERSION_1.test(line) || VERSION_2.test(line) || /^;\$FILEVERSION/i.test(line);

/** Reads PEAK's trace format, versions 1.0 to 3.0. */
export class TrcParser implements LineParser {
  #version = 0;
  /** The letters of `$COLUMNS`, in upper case. */
  #columns?: string;
  /** Whether the length counts bytes (`l`) or is a code (`L`), where the header says. */
  #countsBytes?: boolean;

  constructor(readonly log: Collector) {}

  line(text: string): string | void {
    if (text.startsWith(";")) return this.#setting(text);
    const match = VERSION_1.exec(text);
    if (!match) return this.#version2(text.split(/\s+/));
    const [, time, bus = "1", type = "", name, rest] = match;
    const words = rest.split(/\s+/);
    const [count, ...data] = words[0] === "-" || this.#version === 1.3 && words[0].length === 2
      ? words.slice(1)
      : words;
    if (/^error/i.test(type) || /^error/i.test(data[0])) return this.log.errorFrame(this.log.numbered(Number(bus)));
    if (/^warng/i.test(type) || /^f{8}$/i.test(name)) return /overrun/i.test(rest) ? LOST_FRAMES : undefined;
    const kind = /^rtr$/i.test(data.join()) ? REMOTE : 0;
    return this.#frame(time, bus, name, kind, Math.min(wholeNumber(count ?? "", 10), 8), data);
  }

  #setting(text: string): void {
    const [, key = "", value] = /^;\s*\$(\w+)\s*=(.*)/.exec(text) ?? [];
    if (/^fileversion$/i.test(key)) this.#version = parseFloat(value.replace(",", "."));
    if (!/^columns$/i.test(key)) return;
    this.#columns = value.replace(/[^a-z]/gi, "").toUpperCase();
    this.#countsBytes = /[a-z]/.test(value) && /[A-Z]/.test(value) ? value.includes("l") : undefined;
  }

  #version2(words: string[]): string | void {
    const hasBus = this.#version ? this.#version > 2 : /^\d\d?$/.test(words[3]);
    const columns = this.#columns ?? (hasBus ? "NOTBIDRLD" : "NOTIDLD");
    const column = (letter: string): string | undefined => words[columns.indexOf(letter)];
    const type = column("T")?.toUpperCase() ?? "DT";
    const bus = column("B") ?? "1";
    if (type === "ST") return wholeNumber(words[words.length - 1], 16) & OVERRUN ? LOST_FRAMES : undefined;
    if (type === "EC" || type === "EV") return;
    if (type === "XL") return XL_FRAME;
    const kind = KINDS.get(type);
    if (!/^\d+$/.test(bus) || kind === undefined && type !== "ER") return NOT_A_FRAME;
    if (kind === undefined) return this.log.errorFrame(this.log.numbered(Number(bus)));
    const lengthCode = wholeNumber(column("L") ?? "", 10);
    const coded = kind === FD ? FD_LENGTHS[lengthCode] : Math.min(lengthCode, 8);
    const length = this.#countsBytes ?? !hasBus ? lengthCode : coded;
    // The first D is the direction.
    return this.#frame(column("O") ?? "", bus, column("I") ?? "", kind, length, words.slice(columns.lastIndexOf("D")));
  }

  #frame(time: string, bus: string, name: string, kind: number, length: number, data: string[]): string | void {
    const { log } = this;
    const id = wholeNumber(name, 16);
    log.micros = microsOf(time, 1000);
    if (Number.isNaN(log.micros)) return BAD_TIME;
    if (!isIdentifier(id)) return BAD_ID;
    if (!(length >= 0) || kind !== REMOTE && (data.length !== length || !putHexPairs(log, data))) return BAD_DATA;
    log.emit(log.numbered(Number(bus)), id, kind | widthFlag(id, name.length > 4), kind === REMOTE ? 0 : length);
  }
}
