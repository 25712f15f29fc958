import type { Settings } from "./settings.ts";

/** A sensor's place in its matrix, counted from 0. */
export interface Place {
  row: number;
  column: number;
}

/** Somewhere that the counter stops. Only an element's `row` is a row of the sensor matrix. */
export interface Position extends Place {
  kind: "element" | "reference" | "unused";
}

export const ELEMENTS = 35;
export const CELLS = 6;

/** The positions of one scan, from counter value 0 on. */
export function scanOrder({ rows, reference_row, unused_positions }: Settings["matrix"]): Position[] {
  const all = Array.from({ length: 64 }, (_, counter): Position => {
    const [input, column] = [counter & 7, counter >> 3];
    if (input > rows || column >= ELEMENTS / rows) return { kind: "unused", row: input, column };
    if (input === (reference_row === "first" ? 0 : rows)) return { kind: "reference", row: input, column };
    return { kind: "element", row: reference_row === "first" ? input - 1 : input, column };
  });
  return all.filter(({ kind }) => kind !== "unused" || unused_positions !== "skipped");
}

/** `row 2, column 4`, or what else the position is. */
export function nameOf({ row, column, kind = "element" }: Place & Partial<Position>): string {
  if (kind === "reference") return `reference resistor ${column}`;
  return kind === "unused" ? `unused position ${8 * column + row}` : `row ${row}, column ${column}`;
}

export function samePlace(a: Place, b: Place): boolean {
  return a.row === b.row && a.column === b.column;
}

/** The remainder that is never negative. */
export function wrap(index: number, length: number): number {
  return (index % length + length) % length;
}
