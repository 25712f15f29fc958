import { FD_LENGTHS } from "./collector.ts";
import type { ColumnRole, LogOptions } from "./types.ts";

/** How a CSV is cut into columns, and what they hold. */
export interface Table {
  delimiter: string;
  roles: ColumnRole[];
  /** The header's cells; none if there is no header. */
  names: string[];
  /** The sample's rows below the header. */
  rows: string[][];
}

const DELIMITERS = [",", ";", "\t", "|", " "];
/** How far down a header may stand. */
const HEADER_LINES = 50;
const TIME_UNIT = "(?:in)?(?:s|secs?|seconds|[mun]s(?:ec)?|(?:milli|micro|nano)(?:s|seconds))?";

/** Column names, in lower case and without punctuation. Of two columns that match one role, the earlier pattern wins. */
const NAMES: [ColumnRole, RegExp][] = [
  ["time", new RegExp(`^(?:timestamp(?:epoch)?|zeitstempel|时间标识|时间戳)${TIME_UNIT}$`)],
  [
    "time",
    new RegExp(
      "^(?:abs|absolute|rel|relative|elapsed|unix|epoch|sys|system|up|date|log|rx|msg|can)?" +
        `(?:time(?:stamp|offset)?|ts?|zeit|temps|epoch|elapsed|ticks?|时间)${TIME_UNIT}$`,
    ),
  ],
  ["time", /^(?:seconds|[mu]s|(?:milli|micro)(?:s|seconds))$/],
  ["id", /^(?:(?:can|msg|message|frame|arb|arbitration|帧)(?:id|identifier)|identifier)(?:hex|dec|decimal|h|0x)?$/],
  ["id", /^(?:id|addr|address)(?:hex|dec|decimal|h|0x)?$/],
  ["length", /^(?:can|msg|message|frame|data|payload)?(?:len|length|size)$|^länge$|长度$/],
  ["length", /^(?:can|msg)?dlc$|^datalengthcode$/],
  ["data", /^(?:can|msg|raw|hex|frame|message)?(?:data(?:bytes?)?|payload|bytes|daten|数据)(?:hex|dec|decimal|h)?$/],
  ["data", /^(?:d|b|db|(?:can|msg)?(?:data|byte|databyte|buf))\d\d?(?:hex|dec|h)?$/],
  ["data", /^(?:message|hex|raw)$/],
  ["channel", /^(?:can)?(?:bus|channel|buschannel|chn?|interface|iface|kanal)(?:id|no|number)?$|通道/],
  ["extended", /^(?:is)?(?:ext|extended)(?:id|frame)?$|^(?:ide|xtd|eff)$/],
  ["remote", /^(?:is)?(?:remote|rtr)(?:frame)?$/],
  ["fd", /^(?:is)?(?:can)?fd$|^(?:edl|fdf)$/],
  ["error", /^(?:is)?err(?:or)?(?:frame)?$/],
  ["type", /^(?:frame|msg|message|id)?(?:type|format)$|^帧(?:类型|格式)$/],
];

/** A column's name as it is compared. */
export const plainName = (name: string): string =>
  name.toLowerCase().replace(/[µμ\uFFFD]/g, "u").replace(/[^\p{L}\d]/gu, "");

/** A row's cells, trimmed and unquoted. */
export function cellsOf(line: string, delimiter: string): string[] {
  if (delimiter === " ") return line.split(/\s+/);
  if (!line.includes('"')) return line.split(delimiter).map((cell) => cell.trim());
  const cells = [""];
  for (const [i, part] of line.split('"').entries()) {
    const [first, ...others] = i % 2 === 1 ? [part] : part.split(delimiter);
    cells[cells.length - 1] += first;
    for (const other of others) cells.push(other);
  }
  // Spreadsheets keep leading zeros in cells written as ="0012".
  return cells.map((cell) => cell.trim().replace(/^=/, ""));
}

/** Data frames write a column of whole numbers as `8.0` once it has a gap. */
export function withWholeNumbers(row: string[], roles: ColumnRole[]): string[] {
  for (let i = 0; i < row.length; i++) {
    if (row[i].endsWith(".0") && roles[i] !== "time") row[i] = row[i].slice(0, -2);
  }
  return row;
}

function rolesOf(names: string[], firstRow: string[]): ColumnRole[] | undefined {
  // A time in hex counts an adapter's ticks, of a length that the file does not give.
  const ranks = names.map(plainName).map((name, i) =>
    NAMES.findIndex(([role, pattern]) => pattern.test(name) && !(role === "time" && /^0x/i.test(firstRow[i] ?? "")))
  );
  const roles = ranks.map((rank, i): ColumnRole => {
    const role = NAMES[rank]?.[0] ?? "skip";
    const beats = (other: number, j: number): boolean =>
      NAMES[other]?.[0] === role && (other < rank || other === rank && j < i && role !== "data");
    return role !== "type" && ranks.some(beats) ? "skip" : role;
  });
  return roles.includes("id") && roles.includes("data") ? roles : undefined;
}

/** How many bytes some cells hold, if they are hex. */
function byteCount(cells: string[]): number {
  const words = cells.join(" ").split(/\s+/).filter(Boolean);
  return words.length === 1 && words[0].length > 3 ? words[0].length / 2 : words.length;
}

const isId = (cell = ""): boolean => /^(?:0x)?[\da-f]{1,9}x?$/i.test(cell);
const isTime = (cell: string): boolean => /^\d[\d.,: T-]*$/.test(cell);
const hasLength = (cells: string[], at: number): boolean =>
  /^\d\d?$/.test(cells[at] ?? "") &&
  [Number(cells[at]), FD_LENGTHS[Number(cells[at])]].includes(byteCount(cells.slice(at + 1)));

/** Orders of columns that the rows themselves bear out. */
const SHAPES: [ColumnRole[], (cells: string[]) => boolean][] = [
  [["time", "id", "length", "data"], (cells) => isTime(cells[0]) && isId(cells[1]) && hasLength(cells, 2)],
  [["id", "length", "data"], (cells) => isId(cells[0]) && hasLength(cells, 1)],
];

function rowsOf(lines: string[], delimiter: string): string[][] {
  return lines.map((line) => cellsOf(line, delimiter)).filter((cells) => cells.filter(Boolean).length > 1);
}

/** The table whose header names an identifier and data, if there is one. */
function headedTable(lines: string[]): Table | undefined {
  for (const [i, line] of lines.slice(0, HEADER_LINES).entries()) {
    for (const delimiter of DELIMITERS) {
      const names = cellsOf(line, delimiter).slice(0, 200);
      const roles = rolesOf(names, cellsOf(lines[i + 1] ?? "", delimiter));
      if (!roles) continue;
      const rows = rowsOf(lines.slice(i + 1), delimiter);
      // A title may happen to hold the words "id" and "data".
      if (delimiter !== " " || rows.slice(0, 3).some((row) => isId(row[roles.indexOf("id")]))) {
        return { delimiter, roles, names, rows };
      }
    }
  }
  return undefined;
}

/** The table that has the columns that the user gave. */
function statedTable(lines: string[], roles: ColumnRole[]): Table {
  const id = roles.indexOf("id");
  const fits = (row: string[]): boolean => row.length >= roles.length - 1 && isId(row[id]);
  const [{ delimiter, rows }] = DELIMITERS.map((delimiter) => ({ delimiter, rows: rowsOf(lines, delimiter) }))
    .sort((a, b) => b.rows.filter(fits).length - a.rows.filter(fits).length);
  const above = rows[rows.findIndex(fits) - 1] ?? [];
  return { delimiter, roles, names: above.some((cell) => /^\d/.test(cell)) ? [] : above, rows: rows.filter(fits) };
}

/** The table of a file with no header, if nearly all its rows have one usual shape. */
function shapedTable(lines: string[]): Table | undefined {
  for (const delimiter of DELIMITERS) {
    const rows = rowsOf(lines, delimiter);
    for (const [roles, fits] of SHAPES) {
      const fitting = rows.filter(fits);
      if (fitting.length > 0.7 * Math.max(rows.length, lines.length / 2)) {
        return { delimiter, roles, names: [], rows: fitting };
      }
    }
  }
  return undefined;
}

/** The table in a file's first lines, if they are one. */
export function tableOf(lines: string[], { columns }: LogOptions): Table | undefined {
  const table = columns ? statedTable(lines, columns) : headedTable(lines) ?? shapedTable(lines);
  return table && { ...table, rows: table.rows.map((row) => withWholeNumbers(row, table.roles)) };
}
