import { excerpt } from "../text.ts";
import type { Collector } from "./collector.ts";
import { plainName, type Table } from "./csv_table.ts";
import { clockMicros, DAY, microsOf, Unwrapper } from "./fields.ts";
import { type ColumnRole, TIME_UNITS, type TimeUnit } from "./types.ts";

/** Fewer rows than this say nothing of a logger's habits. */
const ENOUGH_ROWS = 20;
/** The range of mean times between frames, in microseconds, at which a bare count in each unit is believable. */
const BELIEVABLE_GAPS: Record<TimeUnit, [number, number]> = {
  s: [45, 1.5e6],
  ms: [45, 60e6],
  us: [45, Infinity],
  ns: [45, Infinity],
};
const EPOCH_DIGITS: Record<number, TimeUnit> = { 10: "s", 13: "ms", 16: "us", 19: "ns" };

const columnOf = ({ rows, roles }: Table, role: ColumnRole): string[] =>
  rows.map((row) => row[roles.indexOf(role)] ?? "").filter(Boolean);
const nameOf = ({ names, roles }: Table, role: ColumnRole): string => plainName(names[roles.indexOf(role)] ?? "");
const isSavvy = ({ names }: Table): boolean =>
  /^timestamp,id,extended,(?:dir,)?bus,len,d1/.test(names.map(plainName).join());
const most = (cells: string[], test: (cell: string) => boolean): boolean =>
  cells.filter(test).length > cells.length / 2;

function unitInName(name: string): TimeUnit | undefined {
  if (/(?<!ti)ms(?:ec)?$|milli/.test(name)) return "ms";
  if (/us(?:ec)?$|micro/.test(name)) return "us";
  if (/(?<!i)ns(?:ec)?$|nano/.test(name)) return "ns";
  // "Timestamps" and "ts" are not in seconds.
  return /sec(?:ond)?s?$/.test(name) ? "s" : undefined;
}

function timeUnit(table: Table, cells: string[], log: Collector): TimeUnit {
  const header = table.names[table.roles.indexOf("time")] ?? "";
  const stated = log.options.timeUnit ?? unitInName(plainName(header)) ??
    (/[\W_]s\W?$/i.test(header) ? "s" : undefined);
  if (stated) return stated;
  const values = cells.map((cell) => Number(cell.replace(",", "."))).filter(Number.isFinite);
  if (values.length === 0 || nameOf(table, "id") === "arbitrationid" && table.roles.includes("error")) return "s";
  const decimals = cells.some((cell) => /[.,]/.test(cell));
  const middle = values[values.length >> 1];
  const epoch = /^[12]/.test(String(middle)) ? EPOCH_DIGITS[Math.floor(Math.log10(middle)) + 1] : undefined;
  if (epoch && epoch !== "s") return epoch;
  if (isSavvy(table)) return values.every(Number.isInteger) ? "us" : "s";

  // The largest steps are left out: they are pauses, or torn stamps.
  const steps = values.slice(1).map((value, i) => Math.max(0, value - values[i])).sort((a, b) => a - b);
  const usual = steps.filter((step) => step <= 1000 * Math.max(1, steps[steps.length >> 1]));
  const gap = usual.reduce((sum, step) => sum + step, 0) / usual.length;
  const believable = (Object.keys(TIME_UNITS) as TimeUnit[]).filter((unit) =>
    gap * TIME_UNITS[unit] >= BELIEVABLE_GAPS[unit][0] && gap * TIME_UNITS[unit] <= BELIEVABLE_GAPS[unit][1]
  );
  if (epoch && (decimals || !(gap > 45))) return "s";
  if (!(gap > 0)) return "s";
  if (decimals && gap * TIME_UNITS.s <= BELIEVABLE_GAPS.s[1]) {
    if (believable.includes("ms")) log.note("Time has decimals and no unit, so it was read in s (see --time-unit).");
    return "s";
  }
  if (decimals || believable.length !== 1 || values.length < ENOUGH_ROWS) {
    const shown = [...new Set(cells)].slice(0, 3).map((cell) => excerpt(cell, 24)).join(", ");
    throw log.refusal(`the unit of the time column (${shown}) is not stated. Give --time-unit s, ms, us or ns.`);
  }
  log.note(`Time was read in ${believable[0]}, the only unit that gives a believable frame rate (see --time-unit).`);
  return believable[0];
}

/** A function that reads a time cell as microseconds, or `NaN`. */
export function timeReader(table: Table, log: Collector): (cell: string) => number {
  const cells = columnOf(table, "time");
  if (most(cells, (cell) => cell.includes(":"))) {
    // A spreadsheet shows 12:34:56.7 as 34:56.7, and saves what it shows.
    const clock = new Unwrapper(most(cells, (cell) => /^\d+:[\d.,]+$/.test(cell)) ? DAY / 24 : DAY);
    return (cell) => clock.unwrap(clockMicros(cell));
  }
  const unit = timeUnit(table, cells, log);
  // A microcontroller's micros() wraps after 71 minutes.
  const clock = new Unwrapper(2 ** 32 * TIME_UNITS[unit], 60e6);
  const read = (cell: string): number => microsOf(cell, TIME_UNITS[unit]);
  return unit === "us" || unit === "ms" ? (cell) => clock.unwrap(read(cell)) : read;
}

function statedRadix(option: "hex" | "dec" | undefined, name: string): number | undefined {
  const base = option ?? /(hex|dec)(?:imal)?$/.exec(name)?.[1] ?? (/^hex|(?:h|0x)$/.test(name) ? "hex" : undefined);
  return base === undefined ? undefined : base === "hex" ? 16 : 10;
}

const showsHex = (word: string): boolean => /^(?:0x[\da-f]+|0[\da-f]+|\d*[a-f][\da-f]*|[\da-f]+h)x?$/i.test(word);

/** The base in which identifiers are written. */
export function idRadix(table: Table, log: Collector): number {
  const cells = columnOf(table, "id").filter((cell) => /^(?:0x)?[\da-f]+[hx]?$/i.test(cell));
  const stated = statedRadix(log.options.idBase, nameOf(table, "id"));
  if (stated) return stated;
  if (isSavvy(table) || cells.some(showsHex) || cells.every((cell) => cell.length === 1)) return 16;
  if (cells.some((cell) => cell.length === 9 || cell.length === 8 && cell[0] > "1")) return 10;
  if (cells.some((cell) => cell.length === 4) && cells.every((cell) => Number(cell) <= 0x7FF)) {
    log.note("Identifiers were read as decimal, since only so do they all fit in 11 bits (see --id-base).");
    return 10;
  }
  throw log.refusal(`identifiers such as ${excerpt(cells[0])} may be hex or decimal. Give --id-base hex or dec.`);
}

/** The cells of a row that hold data. The last named column takes all that follow it. */
export function dataCellsReader({ roles, names }: Table): (row: string[]) => string[] {
  const numberOf = (column: number): number => Number(/\d+/.exec(names[column] ?? "")?.[0] ?? 0);
  const columns = [...roles.keys()].filter((i) => roles[i] === "data");
  if (columns.every((i) => /\d/.test(names[i] ?? ""))) columns.sort((a, b) => numberOf(a) - numberOf(b));
  const spills = columns.at(-1) === roles.length - 1;
  return (row) => {
    const cells = columns.map((i) => row[i] ?? "");
    if (spills) { for (let i = roles.length; i < row.length; i++) cells.push(row[i]); }
    while (cells.at(-1) === "") cells.pop();
    return cells;
  };
}

/** The words in data cells, whatever stands between and around them. */
export function dataWords(cells: string[]): string[] {
  if (cells.length !== 1) return cells;
  return cells[0].replace(/^x\|/, "").split(/[\s,;:|[\]'-]+/).filter(Boolean);
}

/** How payloads are written: as python-can's Base64, as one run of hex digits, or byte by byte in some base. */
export type DataNotation = "base64" | "packed" | 10 | 16;

/** How this table's payloads are written. */
export function dataNotation(table: Table, log: Collector): DataNotation {
  const payloads = table.rows.map(dataCellsReader(table));
  const lengthAt = table.roles.indexOf("length");
  const filled = payloads.filter((cells) => cells.length > 0).length;
  const base64 = payloads.filter(([cell = "", ...others], i) =>
    others.length === 0 && cell.length === 4 * Math.ceil(Number(table.rows[i][lengthAt]) / 3) && cell !== ""
  );
  if (base64.length > filled / 2 && base64.some(([cell]) => /[g-wyz+/=]/i.test(cell))) return "base64";

  const split = payloads.map(dataWords);
  const words = split.flat();
  const stated = statedRadix(log.options.dataBase, nameOf(table, "data"));
  const runs = split.filter((row) => row.length === 1 && /^(?:0x)?[\da-f]{4,}$/i.test(row[0])).length;
  if (runs > split.filter((row) => row.length > 1).length && log.options.dataBase !== "dec") return "packed";
  if (stated) return stated === 10 ? 10 : 16;
  const hex = words.filter((word) => showsHex(word) && !/^\d{3}/.test(word)).length;
  const decimal = words.filter((word) => /^\d{3}$/.test(word)).length;
  if (isSavvy(table) || hex > decimal || words.every((word) => word.length === 1)) return 16;
  if (decimal > 0) return 10;
  const shown = excerpt(words.slice(0, 8).join(" "));
  throw log.refusal(`data bytes such as ${shown} may be hex or decimal. Give --data-base hex or dec.`);
}
