/** The delimiter of columns that are lined up with spaces, and whose cells may hold single ones. */
export const GAP = "  ";
/** What may stand between cells, in the order in which it is tried. */
export const DELIMITERS: readonly string[] = [",", ";", "\t", "|", GAP, " "];

/** A row's cells, trimmed and unquoted. */
export function cellsOf(line: string, delimiter: string): string[] {
  // Some programs write each string's terminator with it.
  if (line.includes("\0")) line = line.replace(/\0(?=[\s,;"]|$)|(?<=[\s,;])\0/g, "").trim();
  if (delimiter[0] === " ") return line.split(delimiter === GAP ? /\s{2,}/ : /\s+/);
  if (!line.includes('"')) {
    const cells = line.split(delimiter);
    for (let i = 0; i < cells.length; i++) cells[i] = cells[i].trim();
    return cells;
  }
  const cells = [""];
  const parts = line.split('"');
  for (const [i, part] of parts.entries()) {
    const doubledQuote = part === "" && i % 2 === 0 && i > 0 && i < parts.length - 1;
    const [first, ...others] = doubledQuote ? ['"'] : i % 2 === 1 ? [part] : part.split(delimiter);
    cells[cells.length - 1] += first;
    for (const other of others) cells.push(other);
  }
  // Spreadsheets keep leading zeros in cells written as ="0012".
  return cells.map((cell) => cell.trim().replace(/^=/, ""));
}
