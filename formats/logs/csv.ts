import { type Collector, FD, FD_LENGTHS, REMOTE } from "./collector.ts";
import { dataCellsReader, type DataNotation, dataNotation, dataWords, idRadix, timeReader } from "./csv_notation.ts";
import { cellsOf, plainName, type Table, withWholeNumbers } from "./csv_table.ts";
import {
  BAD_DATA,
  BAD_ID,
  BAD_TIME,
  isIdentifier,
  NOT_A_FRAME,
  putBytes,
  putPacked,
  wholeNumber,
  widthFlag,
} from "./fields.ts";
import type { LineParser } from "./lines.ts";
import { COLUMN_ROLES, type ColumnRole } from "./types.ts";

const YES = /^(?:1|t|true|y|yes|x|wahr|vrai|ext|extended|r|rtr|remote|fd)$/i;
const NO = /^(?:|0|f|false|n|no|-|s|falsch|faux|std|standard|d|data)$/i;
/** What a `type` column says when a flag is set. */
const TYPE_WORDS = {
  extended: /\b(?:ext|xtd|x\b|29)|扩展/i,
  remote: /remote|rtr|远程/i,
  fd: /fd/i,
  error: /err|错误/i,
};

/** Reads a table of frames, one to a row. */
export class CsvParser implements LineParser {
  readonly #table: Table;
  readonly #at: Record<ColumnRole, number>;
  readonly #typeColumns: number[];
  readonly #readTime?: (cell: string) => number;
  readonly #idRadix: number;
  readonly #notation: DataNotation;
  readonly #dataCells: (row: string[]) => string[];

  constructor(readonly log: Collector, table: Table) {
    const { roles, names } = table;
    this.#table = table;
    this.#at = Object.fromEntries(COLUMN_ROLES.map((role) => [role, roles.indexOf(role)])) as Record<
      ColumnRole,
      number
    >;
    this.#typeColumns = [...roles.keys()].filter((i) => roles[i] === "type");
    if (roles.includes("time")) this.#readTime = timeReader(table, log);
    else log.note("No column was recognised as the time; --columns can name it.");
    this.#idRadix = idRadix(table, log);
    this.#notation = dataNotation(table, log);
    this.#dataCells = dataCellsReader(table);
    if (names.length === 0 && !log.options.columns) {
      log.note(`The columns were read as ${roles.join()} (see --columns).`);
    }
  }

  line(text: string, open: boolean): string | void {
    const { log } = this;
    const at = this.#at;
    const row = withWholeNumbers(cellsOf(text, this.#table.delimiter), this.#table.roles);
    const name = row[at.id] ?? "";
    const marked = name.endsWith("x") || name.endsWith("X");
    const id = wholeNumber(name.replace(/[hx]$/i, ""), this.#idRadix);
    const error = this.#flag(row, "error");
    if (error && row.length > at.channel) return log.errorFrame(log.channel(row[at.channel] ?? ""));
    if (!isIdentifier(id)) {
      // A logger that starts again writes its header again.
      return name && plainName(name) === plainName(this.#table.names[at.id] ?? "") ? undefined : BAD_ID;
    }
    const time = row[at.time] ?? "";
    log.micros = time && this.#readTime ? this.#readTime(time) : NaN;
    if (time && Number.isNaN(log.micros)) return BAD_TIME;
    const extended = this.#flag(row, "extended");
    const remote = this.#flag(row, "remote");
    const fd = this.#flag(row, "fd");
    if (extended === undefined || remote === undefined || fd === undefined || error === undefined) return NOT_A_FRAME;
    if (row.length <= at.channel || row.length < at.data) return NOT_A_FRAME;
    const length = remote ? 0 : this.#putData(row, open);
    if (length < 0) return BAD_DATA;
    const channel = log.channel(row[at.channel] ?? "");
    const flags = widthFlag(id, marked || extended) | (remote ? REMOTE : fd ? FD : 0);
    if (open && at.length < 0 && length < channel.lastLength(id, id > 0x7FF || marked || extended)) return "cut short";
    log.emit(channel, id, flags, length);
  }

  /** Undefined if the flag's cell says neither yes nor no. */
  #flag(row: string[], role: keyof typeof TYPE_WORDS): boolean | undefined {
    if (this.#at[role] < 0) return this.#typeColumns.some((i) => TYPE_WORDS[role].test(row[i] ?? ""));
    const cell = row[this.#at[role]] ?? "";
    return NO.test(cell) ? false : YES.test(cell) ? true : undefined;
  }

  /** Gives the payload's length, or -1. */
  #putData(row: string[], open: boolean): number {
    const { log } = this;
    const cells = this.#dataCells(row);
    const stated = this.#at.length < 0 ? undefined : wholeNumber(row[this.#at.length] ?? "", 10);
    const notation = this.#notation;
    let count;
    if (notation === "base64") count = putBase64(log, cells.join(","));
    else if (notation === "packed") count = putPacked(log, cells.join(",").replace(/^(?:0x|')|\s/gi, ""));
    else {
      // Columns past the length may hold anything.
      const padded = cells.length > 1 && stated !== undefined && stated <= 8 && cells.length <= 8;
      const words = dataWords(padded ? cells.slice(0, stated) : cells);
      const halfByte = open && notation === 16 && words.at(-1)?.length === 1 &&
        words.some((word) => /^0\w$/.test(word));
      count = !halfByte && putBytes(log, words, notation) ? words.length : -1;
    }
    if (stated === undefined || count < 0 || count === stated || count === FD_LENGTHS[stated]) return count;
    // Some loggers print all eight bytes of their buffer, whatever the length.
    return count === 8 && stated < 16 ? Math.min(stated, 8) : -1;
  }
}

function putBase64(log: Collector, text: string): number {
  try {
    const { read, written } = log.payload.setFromBase64(text, { lastChunkHandling: "strict" });
    return read === text.length ? written : -1;
  } catch {
    return -1;
  }
}
