import { excerpt } from "../text.ts";
import type { Collector } from "./collector.ts";
import { columnOf, isFrom, nameOf, type Table } from "./csv_table.ts";

function statedRadix(option: "hex" | "dec" | undefined, name: string): number | undefined {
  const base = option ?? /(hex|dec)(?:imal)?$/.exec(name)?.[1] ?? (/^hex|(?:h|0x)$/.test(name) ? "hex" : undefined);
  return base === undefined ? undefined : base === "hex" ? 16 : 10;
}

const writesHex = (table: Table): boolean =>
  (["savvyCan", "canEdge", "clx000"] as const).some((writer) => isFrom(table, writer));
const showsHex = (word: string): boolean => /^(?:0x[\da-f]+|0[\da-f]+|\d*[a-f][\da-f]*|[\da-f]+h)x?$/i.test(word);

/** The base in which identifiers are written. */
export function idRadix(table: Table, log: Collector): number {
  const cells = columnOf(table, "id").filter((cell) => /^(?:0x)?[\da-f]+[hx]?$/i.test(cell));
  const stated = statedRadix(log.options.idBase, nameOf(table, "id"));
  const countsRows = cells.length >= 10 && [0, 1].some((first) => cells.every((cell, i) => cell === String(first + i)));
  if (!log.options.columns && countsRows) {
    throw log.refusal("the column of identifiers only counts the rows. Give --columns.");
  }
  if (stated) return stated;
  if (writesHex(table) || cells.some(showsHex) || cells.every((cell) => cell.length === 1)) return 16;
  if (cells.some((cell) => cell.length > 8 || cell.length === 8 && cell[0] > "1")) return 10;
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
  if (cells.length !== 1 && !cells[0]?.startsWith("[")) return cells;
  return cells.join().replace(/^x\|/, "").split(/[\s,;:|[\]'-]+/).filter(Boolean);
}

/** How payloads are written: as python-can's Base64, as Python prints bytes, as one run of hex digits, or byte by byte in some base. */
export type DataNotation = "base64" | "python" | "packed" | 10 | 16;

/** How this table's payloads are written. */
export function dataNotation(table: Table, log: Collector): DataNotation {
  const payloads = table.rows.map(dataCellsReader(table));
  const lengthAt = table.roles.indexOf("length");
  const filled = payloads.filter((cells) => cells.length > 0).length;
  if (payloads.filter(([cell = ""]) => /^(?:bytearray\()?b['"]/.test(cell)).length > filled / 2) return "python";
  const base64 = payloads.filter(([cell = "", ...others], i) => {
    const length = Number(table.rows[i][lengthAt]);
    const padding = /^[a-z\d+/]+(=*)$/i.exec(cell)?.[1].length;
    return others.length === 0 && cell.length === 4 * Math.ceil(length / 3) && padding === (3 - length % 3) % 3;
  });
  const surely = isFrom(table, "pythonCan") || base64.some(([cell]) => /[g-wyz+/=]/i.test(cell));
  if (surely && base64.length >= filled / 2) return "base64";

  const split = payloads.map(dataWords);
  const words = split.flat();
  const stated = statedRadix(log.options.dataBase, nameOf(table, "data"));
  const runs = split.filter((row) => row.length === 1 && /^(?:0x)?[\da-f]{4,}$/i.test(row[0])).length;
  if (runs > split.filter((row) => row.length > 1).length && log.options.dataBase !== "dec") return "packed";
  if (stated) return stated === 10 ? 10 : 16;
  const hex = words.filter((word) => showsHex(word) && !/^\d{3}/.test(word)).length;
  const decimal = words.filter((word) => /^\d{3}$/.test(word)).length;
  if (writesHex(table) || hex > decimal || words.every((word) => word.length === 1)) return 16;
  if (decimal > 0) return 10;
  const shown = excerpt(words.slice(0, 8).join(" "));
  if (!words.some((word) => /^\d+$/.test(word))) throw log.refusal(`the data column holds ${shown}. Give --columns.`);
  throw log.refusal(`data bytes such as ${shown} may be hex or decimal. Give --data-base hex or dec.`);
}
