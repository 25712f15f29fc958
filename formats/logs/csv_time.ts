import { excerpt } from "../text.ts";
import type { Collector } from "./collector.ts";
import { columnOf, isFrom, plainName, type Table } from "./csv_table.ts";
import { clockMicros, DAY, microsOf, Unwrapper } from "./fields.ts";
import { TIME_UNITS, type TimeUnit } from "./types.ts";

/** Fewer rows than this say nothing of a logger's habits. */
const ENOUGH_ROWS = 20;
/** The range of mean times between frames, in microseconds, at which a bare count in each unit is believable. */
const BELIEVABLE_GAPS: Record<TimeUnit, [number, number]> = {
  s: [45, 1.5e6],
  ms: [45, 60e6],
  us: [45, Infinity],
  ns: [45, Infinity],
};
/** A bus whose quickest message repeats more slowly than this, in seconds, is not believable. */
const SLOWEST_PERIOD = 2.5;
const EPOCH_DIGITS: Record<number, TimeUnit> = { 10: "s", 13: "ms", 16: "us", 19: "ns" };
/** The years 2000 to 2099, as a spreadsheet counts days. */
const SPREADSHEET_DAYS = [36_526, 73_051];
/** `30T010701065`: the CLX000 loggers put nothing between the parts unless told to. */
const COMPACT_CLOCK = /^(?:[\d_/.-]*T)?(\d\d)\D?(\d\d)\D?(\d\d)\D?(\d{3})$/i;

const most = (cells: string[], test: RegExp): boolean =>
  cells.filter((cell) => test.test(cell)).length > cells.length / 2;
const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];
const numberOf = (cell: string): number => cell === "" ? NaN : Number(cell.replace(",", "."));

function unitInName(header: string): TimeUnit | undefined {
  const name = plainName(header);
  if (/(?<!ti)ms(?:ec)?$|milli/.test(name)) return "ms";
  if (/us(?:ec)?$|micro/.test(name)) return "us";
  if (/(?<!i)ns(?:ec)?$|nano/.test(name)) return "ns";
  // "Timestamps" and "ts" are not in seconds.
  return /sec(?:ond)?s?$/.test(name) || /[\W_]s\W?$/i.test(header) ? "s" : undefined;
}

/** The mean step of a column, and the usual step between frames of its quickest identifier (0 if none repeats enough). */
function paceOf(values: number[], ids: string[]): { gap: number; period: number } {
  const stepsOf = (times: number[]): number[] => times.slice(1).map((time, i) => Math.max(0, time - times[i]));
  const steps = stepsOf(values.filter(Number.isFinite));
  // The largest steps are left out: they are pauses, or torn stamps.
  const longest = 1000 * median(steps.filter((step) => step > 0));
  const usual = steps.filter((step) => !(step > longest));
  const periods = Array.from(
    Map.groupBy(values, (_, i) => ids[i]).values(),
    (times) => stepsOf(times.filter(Number.isFinite)),
  )
    .filter((steps) => steps.length >= 5).map(median);
  return {
    gap: usual.reduce((sum, step) => sum + step, 0) / usual.length,
    period: periods.length > 0 ? Math.min(...periods) : 0,
  };
}

/** The microseconds in one unit of a column of numbers. `cells` has one for each row. */
function unitMicros(table: Table, cells: string[], log: Collector): number {
  const stated = log.options.timeUnit ?? unitInName(table.names[table.roles.indexOf("time")] ?? "");
  if (stated) return TIME_UNITS[stated];
  const values = cells.map(numberOf).filter(Number.isFinite);
  if (values.length === 0 || isFrom(table, "pythonCan")) return TIME_UNITS.s;
  const decimals = cells.some((cell) => /[.,]/.test(cell));
  const middle = values[values.length >> 1];
  const epoch = /^[12]/.test(String(middle)) ? EPOCH_DIGITS[Math.floor(Math.log10(middle)) + 1] : undefined;
  if (epoch && epoch !== "s") return TIME_UNITS[epoch];

  const { gap, period } = paceOf(cells.map(numberOf), table.rows.map((row) => row[table.roles.indexOf("id")]));
  const enough = values.length >= ENOUGH_ROWS;
  // Home-made loggers copy SavvyCAN's header and count milliseconds under it.
  if (isFrom(table, "savvyCan") && (decimals || !enough || !(gap > 0 && gap < 20))) {
    return values.every(Number.isInteger) ? TIME_UNITS.us : TIME_UNITS.s;
  }
  if (!(gap > 0)) return TIME_UNITS.s;
  if (decimals && gap < 5e-6 && middle > SPREADSHEET_DAYS[0] && middle < SPREADSHEET_DAYS[1]) {
    log.note("Time was read as a spreadsheet's count of days (see --time-unit).");
    return DAY;
  }
  // A busy bus's milliseconds step like a quiet one's seconds, but its messages would then repeat far too slowly.
  const tooSlow = enough && period > SLOWEST_PERIOD && period > 2 * gap;
  if (epoch && (decimals || gap <= 45 && !tooSlow)) return TIME_UNITS.s;
  const believable = (Object.keys(TIME_UNITS) as TimeUnit[]).filter((unit) =>
    gap * TIME_UNITS[unit] >= BELIEVABLE_GAPS[unit][0] && gap * TIME_UNITS[unit] <= BELIEVABLE_GAPS[unit][1] &&
    !(unit === "s" && tooSlow)
  );
  if (decimals && !tooSlow && gap * TIME_UNITS.s <= BELIEVABLE_GAPS.s[1]) {
    if (believable.includes("ms")) log.note("Time has decimals and no unit, so it was read in s (see --time-unit).");
    return TIME_UNITS.s;
  }
  if (decimals || believable.length !== 1 || !enough) {
    const shown = [...new Set(cells)].slice(0, 3).map((cell) => excerpt(cell, 24)).join(", ");
    throw log.refusal(`the unit of the time column (${shown}) is not stated. Give --time-unit s, ms, us or ns.`);
  }
  log.note(`Time was read in ${believable[0]}, the only unit that gives a believable frame rate (see --time-unit).`);
  return TIME_UNITS[believable[0]];
}

/** What stands between the thousands, if some cell shows it beyond doubt: `1,000.5`, `1.000.000`, `1 000`. */
function thousandsMark(cells: string[]): RegExp | undefined {
  if (cells.some((cell) => /^-?\d{1,3}(?:,\d{3})+(?:,\d{3}|\.\d+)$/.test(cell))) return /,(?=\d{3}\b)/g;
  if (cells.some((cell) => /^-?\d{1,3}(?:\.\d{3})+(?:\.\d{3}|,\d+)$/.test(cell))) return /\.(?=\d{3}\b)/g;
  return cells.some((cell) => /^-?\d{1,3}(?:[\s'’]\d{3})+(?:[.,]\d+)?$/.test(cell)) ? /[\s'’](?=\d{3}\b)/g : undefined;
}

/** How a column's times are read, all as microseconds. */
export interface TimeReader {
  /** `NaN` for a cell that is no time. */
  read: (cell: string) => number;
  /** What a reading stands for, on a clock that may wrap. */
  unwrap: (micros: number) => number;
  /** The size of the unit, where the cells are plain numbers. */
  unit?: number;
}

const wrapping = (clock: Unwrapper): TimeReader["unwrap"] => (micros) => clock.unwrap(micros);

function clockReader(cells: string[]): TimeReader {
  // A spreadsheet shows 12:34:56.7 as 34:56.7, and saves what it shows.
  const unwrap = wrapping(new Unwrapper(most(cells, /^\d+:[\d.,]+$/) ? DAY / 24 : DAY));
  if (most(cells, COMPACT_CLOCK) && !most(cells, /^\d{4}-\d\d-\d\dT\d\d:/i)) {
    return { read: (cell) => clockMicros(cell.replace(COMPACT_CLOCK, "$1:$2:$3.$4")), unwrap };
  }
  // After a colon, `:5` and `:50` in one file are counts that lack their leading zeros.
  const counted = /(?<=\d:\d\d?:\d\d?:)\d+/;
  const widths = new Set(cells.flatMap((cell) => counted.exec(cell)?.[0].length ?? []));
  if (widths.size < 2) return { read: clockMicros, unwrap };
  const width = Math.max(3, ...widths);
  return { read: (cell) => clockMicros(cell.replace(counted, (count) => count.padStart(width, "0"))), unwrap };
}

/** The reader of this table's time column. */
export function timeReader(table: Table, log: Collector): TimeReader {
  const cells = columnOf(table, "time");
  if (most(cells, /:|\dT\d/i)) return clockReader(cells);
  const suffix = /(?<=\d)\s?[munµμ]?s$/.exec(cells[cells.length >> 1] ?? "")?.[0] ?? "";
  const bare = (cell: string): string => cell.endsWith(suffix) ? cell.slice(0, cell.length - suffix.length) : cell;
  const mark = thousandsMark(cells.map(bare));
  const plain = (cell = ""): string => mark ? bare(cell).replace(mark, "") : bare(cell);
  const unit = suffix && !log.options.timeUnit
    ? TIME_UNITS[plainName(suffix) as TimeUnit]
    : unitMicros(table, table.rows.map((row) => plain(row[table.roles.indexOf("time")])), log);
  // A microcontroller's micros() wraps after 71 minutes.
  const wraps = unit === TIME_UNITS.us || unit === TIME_UNITS.ms;
  return {
    read: (cell) => microsOf(plain(cell), unit),
    unwrap: wraps ? wrapping(new Unwrapper(2 ** 32 * unit, 60e6)) : (micros) => micros,
    unit: mark ? undefined : unit,
  };
}
