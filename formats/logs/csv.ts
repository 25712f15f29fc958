import { type Collector, EXTENDED, FD, FD_LENGTHS, REMOTE } from "./collector.ts";
import { dataCellsReader, type DataNotation, dataNotation, dataWords, idRadix } from "./csv_notation.ts";
import { plainRowReader } from "./csv_plain_rows.ts";
import { isFrom, nameOf, plainName, rowReader, type Table } from "./csv_table.ts";
import { type TimeReader, timeReader } from "./csv_time.ts";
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
/** The CLX000 loggers number their types: 8 is added for a frame that they sent, 1 for 29 bits. */
const CLX000_EXTENDED = /^[19]$/;
/** SocketCAN and several Arduino libraries keep these in the identifier. */
const EXTENDED_BIT = 0x80000000, REMOTE_BIT = 0x40000000;
const PYTHON_ESCAPES: Record<string, number> = { t: 9, n: 10, r: 13 };

/** Reads a table of frames, one to a row. */
export class CsvParser implements LineParser {
  belowHeader = false;
  readonly fast: LineParser["fast"];
  readonly #table: Table;
  readonly #cells: (line: string) => string[];
  readonly #flags: Record<keyof typeof TYPE_WORDS, (row: string[]) => boolean | undefined>;
  /** Whether the length may be a code, by which 9 to 15 stand for 8 bytes too. */
  readonly #lengthIsCode: boolean;
  readonly #at: Record<ColumnRole, number>;
  readonly #time?: TimeReader;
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
    this.#cells = rowReader(table);
    this.#flags = {
      extended: flagReader(table, "extended"),
      remote: flagReader(table, "remote"),
      fd: flagReader(table, "fd"),
      error: flagReader(table, "error"),
    };
    this.#lengthIsCode = !/(?:len|length|size)$/.test(nameOf(table, "length"));
    if (roles.includes("time")) this.#time = timeReader(table, log);
    else log.note("No column was recognised as the time; --columns can name it.");
    this.#idRadix = idRadix(table, log);
    this.#notation = dataNotation(table, log);
    this.#dataCells = dataCellsReader(table);
    const inOrder = this.#dataCells(roles.map((_, i) => String(i))).every((cell, i) =>
      Number(cell) === this.#at.data + i
    );
    if (inOrder && (this.#notation === "packed" || this.#notation === 16)) {
      const notation = { time: this.#time, idRadix: this.#idRadix, packed: this.#notation === "packed" };
      this.fast = plainRowReader(table, { ...notation, flagsOf: (column, cell) => this.#flagsOf(column, cell) }, log);
    }
    if (names.length === 0 && !log.options.columns) {
      log.note(`The columns were read as ${roles.join()} (see --columns).`);
    }
  }

  line(text: string, open: boolean): string | void {
    const { log } = this;
    const at = this.#at;
    if (this.#table.header.includes(text)) return void (this.belowHeader = true);
    const row = this.#cells(text);
    const name = row[at.id] ?? "";
    const last = name[name.length - 1]?.toLowerCase();
    const word = wholeNumber(last === "x" || last === "h" ? name.slice(0, -1) : name, this.#idRadix);
    const bits = word >= REMOTE_BIT && word < 2 ** 32 ? word - word % REMOTE_BIT : 0;
    const id = word - bits;
    const marked = last === "x" || bits >= EXTENDED_BIT;
    const error = this.#flags.error(row);
    if (error && row.length > at.channel) return log.errorFrame(log.channel(row[at.channel] ?? ""));
    if (!isIdentifier(id) || bits === REMOTE_BIT && id > 0x7FF) {
      // A logger that starts again writes its header again.
      return name && plainName(name) === plainName(this.#table.names[at.id] ?? "") ? undefined : BAD_ID;
    }
    const time = row[at.time] ?? "";
    log.micros = time && this.#time ? this.#time.unwrap(this.#time.read(time)) : NaN;
    if (time && Number.isNaN(log.micros)) return BAD_TIME;
    const extended = this.#flags.extended(row);
    const remote = (bits & REMOTE_BIT) !== 0 || this.#flags.remote(row);
    const fd = this.#flags.fd(row);
    if (extended === undefined || remote === undefined || fd === undefined || error === undefined) return NOT_A_FRAME;
    if (row.length <= at.channel || row.length < at.data) return NOT_A_FRAME;
    const length = remote ? 0 : this.#putData(row, open, fd);
    if (length < 0) return BAD_DATA;
    const channel = log.channel(row[at.channel] ?? "");
    const flags = widthFlag(id, marked || extended) | (remote ? REMOTE : fd ? FD : 0);
    if (open && at.length < 0 && length < channel.lastLength(id, id > 0x7FF || marked || extended)) return "cut short";
    log.emit(channel, id, flags, length);
  }

  #flagsOf(column: number, cell: string): number {
    const row = this.#table.roles.map((_, i) => i === column ? cell : "");
    const { extended, remote, fd, error } = this.#flags;
    if (remote(row) !== false || error(row) !== false || extended(row) === undefined || fd(row) === undefined) {
      return -1;
    }
    return (extended(row) ? EXTENDED : 0) | (fd(row) ? FD : 0);
  }

  /** Gives the payload's length, or -1. */
  #putData(row: string[], open: boolean, fd: boolean): number {
    const { log } = this;
    const cells = this.#dataCells(row);
    const stated = this.#at.length < 0 ? undefined : lengthOf(row[this.#at.length] ?? "");
    const notation = this.#notation;
    let count;
    if (notation === "base64") count = putBase64(log, cells.join(","));
    else if (notation === "python") count = putPythonBytes(log, cells.join(this.#table.delimiter));
    else if (notation === "packed") {
      count = cells.length === 1 ? putPacked(log, cells[0]) : -1;
      if (count < 0) count = putPacked(log, cells.join(",").replace(/^(?:0x|')|\s/gi, ""));
    } else {
      // Columns past the length may hold anything.
      const padded = cells.length > 1 && stated !== undefined && stated < cells.length && cells.length <= 8;
      const words = dataWords(padded ? cells.slice(0, stated) : cells);
      const halfByte = open && notation === 16 && words.at(-1)?.length === 1 &&
        words.some((word) => /^0\w$/.test(word));
      count = !halfByte && putBytes(log, words, notation) ? words.length : -1;
    }
    if (stated === undefined || count < 0 || count === stated || count === FD_LENGTHS[stated]) return count;
    // Some loggers print all eight bytes of their buffer, whatever the length.
    return count === 8 && stated < (this.#lengthIsCode && !fd ? 16 : 8) ? Math.min(stated, 8) : -1;
  }
}

/** A function that gives a row's flag, or undefined if its cell says neither yes nor no. */
function flagReader(table: Table, role: keyof typeof TYPE_WORDS): (row: string[]) => boolean | undefined {
  const { roles } = table;
  const at = roles.indexOf(role);
  if (at >= 0) return (row) => NO.test(row[at] ?? "") ? false : YES.test(row[at]) ? true : undefined;
  const types = [...roles.keys()].filter((i) => roles[i] === "type");
  const numbered = role === "extended" && isFrom(table, "clx000") &&
    table.rows.every((row) => !/\D/.test(row[types[0]] ?? ""));
  const words = numbered ? CLX000_EXTENDED : TYPE_WORDS[role];
  return types.length === 0 ? () => false : (row) => types.some((i) => words.test(row[i] ?? ""));
}

/** A length in decimal, a length code as one hex digit, or either as a spreadsheet formats numbers. */
function lengthOf(cell: string): number {
  const length = wholeNumber(cell, cell.length === 1 ? 16 : 10);
  return length >= 0 || !/^\d[\d.,e+]*$/i.test(cell) ? length : Number(cell.replace(",", "."));
}

/** Reads `b'\x00A'`, also within `bytearray()`. */
function putPythonBytes(log: Collector, text: string): number {
  const body = /^(?:bytearray\()?b(['"])((?:[ -[\]-~]|\\x[\da-f]{2}|\\[tnr\\'])*)\1\)?$/.exec(text)?.[2];
  const bytes = body?.match(/\\x..|\\?./g) ?? [];
  if (body === undefined || bytes.length > log.payload.length) return -1;
  for (const [i, byte] of bytes.entries()) {
    log.payload[i] = byte.length === 4
      ? parseInt(byte.slice(2), 16)
      : PYTHON_ESCAPES[byte[1]] ?? byte.charCodeAt(byte.length - 1);
  }
  return bytes.length;
}

function putBase64(log: Collector, text: string): number {
  try {
    const { read, written } = log.payload.setFromBase64(text, { lastChunkHandling: "strict" });
    return read === text.length ? written : -1;
  } catch {
    return -1;
  }
}
