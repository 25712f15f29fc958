import { type Collector, FD, FD_LENGTHS, REMOTE } from "./collector.ts";
import {
  BAD_DATA,
  BAD_ID,
  DAY,
  isIdentifier,
  NOT_A_FRAME,
  putBytes,
  putHexPairs,
  Unwrapper,
  wholeNumber,
  widthFlag,
} from "./fields.ts";
import type { LineParser } from "./lines.ts";

const FRAME = /^(\d{1,4}):(\d\d?):(\d\d?):(\d{1,4})\s+[rt]x\s+(\d+)\s+(\S+)\s+([sx])(r?)(-?fd)?\s+(\d+)(?:\s+(.*))?$/i;
const ERROR_FRAME = /^[\d:]+\s+(?:[rt]x\s+)?(\d+)\s.*\berr/i;

/** Whether a line is one of BusMaster's. */
export const isBusmasterLine = (line: string): boolean => FRAME.test(line) || /^\*\*\*BUSMASTER/i.test(line);

/** Reads BusMaster's logs, and SavvyCAN's exports in their form. */
export class BusmasterParser implements LineParser {
  readonly #clock = new Unwrapper(DAY);
  /** BusMaster counts tenths of a millisecond in four digits, SavvyCAN milliseconds in three. */
  readonly #microsPerCount: number;
  #radix = 16;
  #mode = "SYSTEM MODE";
  #elapsed = 0;

  constructor(readonly log: Collector, sample: string[]) {
    this.#microsPerCount = sample.some((line) => FRAME.exec(line)?.[4].length === 4) ? 100 : 1000;
  }

  line(text: string): string | void {
    if (text.startsWith("***")) {
      const setting = text.replaceAll("*", "").toUpperCase();
      if (setting === "HEX" || setting === "DEC") this.#radix = setting === "HEX" ? 16 : 10;
      if (setting.endsWith(" MODE")) this.#mode = setting;
      return;
    }
    const { log } = this;
    const match = FRAME.exec(text);
    if (!match) {
      const bus = ERROR_FRAME.exec(text)?.[1];
      return bus ? log.errorFrame(log.numbered(Number(bus))) : NOT_A_FRAME;
    }
    const [, hours, minutes, seconds, counts, bus, name, width, remote, fd, count, rest] = match;
    const micros = ((Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds)) * 1e6 +
      Number(counts) * this.#microsPerCount;
    if (this.#mode === "RELATIVE MODE") log.micros = this.#elapsed += micros;
    // Absolute times count from the connection, so one that falls is a new session and not midnight.
    else log.micros = this.#mode === "ABSOLUTE MODE" ? micros : this.#clock.unwrap(micros);
    const id = wholeNumber(name, this.#radix);
    if (!isIdentifier(id)) return BAD_ID;
    const data = remote || !rest ? [] : rest.split(/\s+/);
    const fits = remote || data.length === Number(count) || fd && data.length === FD_LENGTHS[Number(count)];
    if (!fits || !(this.#radix === 16 ? putHexPairs(log, data) : putBytes(log, data, 10))) return BAD_DATA;
    const flags = widthFlag(id, width.toLowerCase() === "x") | (remote ? REMOTE : fd ? FD : 0);
    log.emit(log.numbered(Number(bus)), id, flags, data.length);
  }
}
