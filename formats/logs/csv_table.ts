import { FD_LENGTHS } from "./collector.ts";
import { cellsOf, DELIMITERS, GAP } from "./csv_cells.ts";
import type { ColumnRole, LogOptions } from "./types.ts";

/** How a CSV is cut into columns, and what they hold. */
export interface Table {
  delimiter: string;
  roles: ColumnRole[];
  /** The header's cells; none if there is no header. */
  names: string[];
  /** The sample's rows below the header. */
  rows: string[][];
  /** The lines of the header: its names and, if it has them, its units. */
  header: string[];
}

const POINT = 0x2E;
const BYTE = /^\[?'?(?:(?:0x)?[\da-f]{1,2}|\d{3})'?\]?$/i;
/** Names of columns that bear on no frame, and of those that a header with spaces may end in and its rows leave out. */
const IDLE_NAME = /^(?:|no|nr|num|number|index|count|dir|direction|rxtx|txrx|flags)$/,
  REMARK = /^(?:comment|remark)s?$/i;
/** The second word of a name, in a header whose columns are separated by single spaces. */
const NAME_TAIL =
  /\s(?=[([]|stamp\b)|(?<=\b(?:can|msg|message|frame|arb|arbitration))\s(?=id\b)|(?<=\bdata)\s(?=bytes\b)/gi;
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
        `(?:time(?:stamps?|offset|scale)?|ts?|zeit|temps|epoch|elapsed|ticks?|时间)${TIME_UNIT}$`,
    ),
  ],
  ["time", /^(?:seconds|[mu]s|(?:milli|micro)(?:s|seconds))$/],
  [
    "id",
    /^(?:(?:can|msg|message|frame|arb|arbitration|帧)(?:id|identifier)|identifier|cobid|arbitration)(?:hex|dec|decimal|h|0x)?$/,
  ],
  ["id", /^(?:id|addr|address)(?:hex|dec|decimal|h|0x)?$/],
  ["length", /^(?:can|msg|message|frame|data|payload)?(?:len|length|size)$|^länge$|长度$/],
  ["length", /^(?:can|msg)?dlc$|^datalengthcode$/],
  ["data", /^(?:can|msg|raw|hex|frame|message)?(?:data(?:bytes?)?|payload|bytes|daten|数据)(?:hex|dec|decimal|h)?$/],
  ["data", /^(?:d|b|db|(?:can|msg)?(?:data|byte|databyte|buf))\d\d?(?:hex|dec|h)?$/],
  ["data", /^(?:message|hex|raw)$/],
  ["channel", /^(?:can)?(?:bus|channel|buschannel|chn?|network|interface|iface|kanal)(?:id|no|number)?$|通道/],
  ["extended", /^(?:is)?(?:ext|extended)(?:id|frame)?$|^(?:ide|xtd|eff)$/],
  ["remote", /^(?:is)?(?:remote|rtr)(?:frame)?$/],
  ["fd", /^(?:is)?(?:can)?fd$|^(?:edl|fdf)$/],
  ["error", /^(?:is)?err?(?:or)?(?:frame)?$/],
  ["type", /^(?:frame|msg|message|id)?(?:type|format)$|^帧(?:类型|格式)$/],
];

/** A column's name as it is compared. */
export const plainName = (name: string): string =>
  name.toLowerCase().replace(/[µμ\uFFFD]/g, "u").replace(/[^\p{L}\d]/gu, "").replace(/^(?:candataframe)+/, "");

/** A function that cuts a line into one cell for each of the table's columns; a last data column may get several. */
export function rowReader({ delimiter, roles }: Pick<Table, "delimiter" | "roles">): (line: string) => string[] {
  const [time, data] = [roles.indexOf("time"), roles.indexOf("data")];
  const spillsInside = data === roles.lastIndexOf("data") && data < roles.length - 1;
  return (line) => {
    const row = cellsOf(line, delimiter);
    // Bytes that are separated like cells push the columns after them to the right.
    let extra = spillsInside ? row.length - roles.length : 0;
    if (extra > 0 && row[row.length - 1] === "") extra--;
    if (extra > 0 && row.slice(data, data + extra + 1).every((cell) => BYTE.test(cell))) {
      row.splice(data, extra + 1, row.slice(data, data + extra + 1).join(" "));
    }
    // Data frames write a column of whole numbers as `8.0` once it has a gap.
    for (let i = 0; i < row.length; i++) {
      const cell = row[i];
      if (cell.charCodeAt(cell.length - 2) === POINT && cell.endsWith("0") && i !== time) row[i] = cell.slice(0, -2);
    }
    return row;
  };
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
  const words = cells.join(" ").replace(/0x/gi, "").split(/\s+/).filter(Boolean);
  return words.length === 1 && words[0].length > 3 ? words[0].length / 2 : words.length;
}

const isId = (cell = ""): boolean => /^(?:0x)?[\da-f]{1,10}[hx]?$/i.test(cell);
const isWay = (cell = ""): boolean => /^[rt]x$/i.test(cell);
const isTime = (cell: string): boolean => /^\d[\d.,: T-]*$/.test(cell);
const hasLength = (cells: string[], at: number): boolean =>
  /^\d\d?$/.test(cells[at] ?? "") &&
  [Number(cells[at]), FD_LENGTHS[Number(cells[at])]].includes(byteCount(cells.slice(at + 1)));

/** Orders of columns that the rows themselves bear out. */
const SHAPES: [ColumnRole[], (cells: string[]) => boolean][] = [
  [["time", "id", "length", "data"], (cells) => isTime(cells[0]) && isId(cells[1]) && hasLength(cells, 2)],
  [
    ["time", "skip", "id", "length", "data"],
    (cells) => isTime(cells[0]) && isWay(cells[1]) && isId(cells[2]) && hasLength(cells, 3),
  ],
  [
    ["time", "id", "skip", "length", "data"],
    (cells) => isTime(cells[0]) && isId(cells[1]) && isWay(cells[2]) && hasLength(cells, 3),
  ],
  [["id", "length", "data"], (cells) => isId(cells[0]) && hasLength(cells, 1)],
];

function rowsOf(lines: string[], delimiter: string, roles: ColumnRole[]): string[][] {
  return lines.map(rowReader({ delimiter, roles })).filter((cells) => cells.filter(Boolean).length > 1);
}

function namesOf(line: string, delimiter: string): string[] {
  const spaced = delimiter[0] === " ";
  const names = cellsOf(spaced ? line.replace(/^[#/;]+\s*/, "").replace(NAME_TAIL, "_") : line, delimiter).slice(
    0,
    200,
  );
  return spaced && REMARK.test(names.at(-1) ?? "") ? names.slice(0, -1) : names;
}

/** Spaces stand within names and titles too, and one that is taken for a delimiter shifts every column after it. */
function linesUp({ delimiter, roles, names, rows }: Table): boolean {
  if (delimiter[0] !== " ") return true;
  const first = rows.slice(0, 20);
  const fitting = first.filter((row) =>
    isId(row[roles.indexOf("id")]) &&
    (delimiter !== GAP || row.length === names.length || row.length === roles.indexOf("data"))
  );
  const known = (name: string): boolean => IDLE_NAME.test(name) || NAMES.some(([, pattern]) => pattern.test(name));
  const counted = fitting.filter((row) =>
    roles.includes("length") &&
    Number(row[roles.indexOf("length")]) === byteCount(row.filter((_, i) => (roles[i] ?? roles.at(-1)) === "data"))
  );
  return (delimiter === GAP || names.map(plainName).every(known) ? fitting : counted).length > first.length / 2;
}

/** The table whose header names an identifier and data, if there is one. */
function headedTable(lines: string[]): Table | undefined {
  for (const [i, line] of lines.slice(0, HEADER_LINES).entries()) {
    for (const delimiter of DELIMITERS) {
      const names = namesOf(line, delimiter);
      const below = cellsOf(lines[i + 1] ?? "", delimiter);
      const roles = rolesOf(names, below);
      if (!roles) continue;
      const hasUnits = below.length > 1 && !below.some((cell) => /\d/.test(cell)) && !isId(below[roles.indexOf("id")]);
      const header = lines.slice(i, i + (hasUnits ? 2 : 1));
      const table = {
        delimiter,
        roles,
        names: names.map((name, j) =>
          hasUnits && /\p{L}/u.test(below[j] ?? "") && below[j] !== name ? `${name} ${below[j]}` : name
        ),
        rows: rowsOf(lines.slice(i + header.length), delimiter, roles),
        header,
      };
      if (linesUp(table)) return table;
    }
  }
  return undefined;
}

/** The table that has the columns that the user gave. */
function statedTable(lines: string[], roles: ColumnRole[]): Table {
  const id = roles.indexOf("id");
  const fits = (row: string[]): boolean => row.length >= roles.length - 1 && isId(row[id]);
  const [{ delimiter, rows }] = DELIMITERS.filter((delimiter) => delimiter !== GAP)
    .map((delimiter) => ({ delimiter, rows: rowsOf(lines, delimiter, roles) }))
    .sort((a, b) => b.rows.filter(fits).length - a.rows.filter(fits).length);
  const above = rows[rows.findIndex(fits) - 1] ?? [];
  const names = above.some((cell) => /^\d/.test(cell)) ? [] : above;
  return { delimiter, roles, names, rows: rows.filter(fits), header: [] };
}

/** The table of a file with no header, if nearly all its rows have one usual shape. */
function shapedTable(lines: string[]): Table | undefined {
  for (const delimiter of DELIMITERS.filter((delimiter) => delimiter !== GAP)) {
    const rows = rowsOf(lines, delimiter, ["time", "data"]);
    for (const [roles, fits] of SHAPES) {
      const fitting = rows.filter(fits);
      if (fitting.length > 0.7 * Math.max(rows.length, lines.length / 2)) {
        return { delimiter, roles, names: [], rows: fitting, header: [] };
      }
    }
  }
  return undefined;
}

/** The table in a file's first lines, if they are one. */
export function tableOf(lines: string[], { columns }: LogOptions): Table | undefined {
  return columns ? statedTable(lines, columns) : headedTable(lines) ?? shapedTable(lines);
}

/** The headers of programs whose notation is known. */
const WRITERS = {
  savvyCan: /^timestamp,id,extended,(?:dir,)?bus,(?:len|dlc),d1/,
  pythonCan: /^timestamp,arbitrationid,extended,remote,error,dlc,data$/,
  canEdge: /^timestampepoch,buschannel,id,/,
  clx000: /^timestamp,(?:lost,)?type,id,(?:length,)?data$/,
};

/** Whether the table has this program's header. */
export const isFrom = ({ names }: Table, writer: keyof typeof WRITERS): boolean =>
  WRITERS[writer].test(names.map(plainName).join());

/** The sample's cells of a column, but for the empty ones. */
export const columnOf = ({ rows, roles }: Table, role: ColumnRole): string[] =>
  rows.map((row) => row[roles.indexOf(role)] ?? "").filter(Boolean);

/** The plain name of a column; empty if it has none. */
export const nameOf = ({ names, roles }: Table, role: ColumnRole): string =>
  plainName(names[roles.indexOf(role)] ?? "");
