import { type Collector, FD, FD_LENGTHS, REMOTE } from "./collector.ts";
import {
  BAD_DATA,
  BAD_ID,
  BAD_TIME,
  isIdentifier,
  microsOf,
  NOT_A_FRAME,
  putHexPairs,
  wholeNumber,
  widthFlag,
} from "./fields.ts";
import type { LineParser } from "./lines.ts";

/** Versions 1.0 to 1.3, which add in turn the type, the bus and a reserved column. */
const VERSION_1 =
  /^\d+\)\s*([\d.,]+)\s+(?:(?:(\d+)\s+)?(rx|tx|warng|error)\s+)?([\da-f]{3,8})\s+(?:-\s+)?(\d+)(?:\s+(.*))?$/i;
const VERSION_2 = /^\d+\s+[\d.,]+\s+(?:\d+\s+)?(?:DT|FD|FB|FE|BI|RR|ST|EC|ER|EV)\s/i;
const KINDS = new Map([["DT", 0], ["FD", FD], ["FB", FD], ["FE", FD], ["BI", FD], ["RR", REMOTE]]);

/** Whether a line is one of PEAK's trace format. */
export const isTrcLine = (line: string): boolean =>
  VERSION_1.test(line) || VERSION_2.test(line) || /^;\$FILEVERSION/i.test(line);

/** Reads PEAK's trace format, versions 1.0 to 2.1. */
export class TrcParser implements LineParser {
  /** The letters of `$COLUMNS`, in which case matters: `d` is the direction and `D` the data. */
  #columns = "NOTIdlD";

  constructor(readonly log: Collector) {}

  line(text: string): string | void {
    if (text.startsWith(";")) {
      const [, key = "", value] = /^;\s*\$(\w+)\s*=(.*)/.exec(text) ?? [];
      if (/^columns$/i.test(key)) this.#columns = value.replace(/[^a-z]/gi, "");
      if (/^fileversion$/i.test(key)) this.#columns = /^\s*2[.,]0/.test(value) ? "NOTIdlD" : "NOTBIdRLD";
      return;
    }
    const match = VERSION_1.exec(text);
    if (!match) return this.#version2(text.split(/\s+/));
    const [, time, bus = "1", type = "", name, count, data = ""] = match;
    if (/^error/i.test(type) || /^error/i.test(data)) return this.log.errorFrame(this.log.numbered(Number(bus)));
    if (/^warng/i.test(type) || /^f{8}$/i.test(name)) {
      return /overrun/i.test(data) ? "the adapter lost frames" : undefined;
    }
    const kind = /^rtr$/i.test(data) ? REMOTE : 0;
    return this.#frame(time, bus, name, kind, Math.min(Number(count), 8), data ? data.split(/\s+/) : []);
  }

  #version2(words: string[]): string | void {
    const column = (letter: string): string | undefined => words[this.#columns.indexOf(letter)];
    const type = column("T")?.toUpperCase() ?? "DT";
    const bus = column("B") ?? "1";
    if (type === "ST" || type === "EC" || type === "EV") return;
    const kind = KINDS.get(type);
    if (!/^\d+$/.test(bus) || kind === undefined && type !== "ER") return NOT_A_FRAME;
    if (kind === undefined) return this.log.errorFrame(this.log.numbered(Number(bus)));
    const lengthCode = wholeNumber(column("L") ?? "", 10);
    const coded = kind === FD ? FD_LENGTHS[lengthCode] : Math.min(lengthCode, 8);
    const length = this.#columns.includes("l") ? wholeNumber(column("l") ?? "", 10) : coded;
    return this.#frame(
      column("O") ?? "",
      bus,
      column("I") ?? "",
      kind,
      length,
      words.slice(this.#columns.indexOf("D")),
    );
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
