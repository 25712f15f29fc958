import type { Table } from "./settings.ts";

/** The value of the row nearest to a temperature. */
export function nearestRow(table: Table, celsius: number): number {
  const row = Math.round((celsius - table[0][0]) / 5);
  return table[Math.max(0, Math.min(table.length - 1, row))][1];
}

/** The straight line between the two rows around `x`; the end rows hold beyond the ends. */
export function betweenRows(table: Table, x: number): number {
  let above = 0;
  while (above < table.length && table[above][0] < x) above++;
  if (above === 0) return table[0][1];
  if (above === table.length) return table[above - 1][1];
  const low = table[above - 1];
  const high = table[above];
  return low[1] + (high[1] - low[1]) * (x - low[0]) / (high[0] - low[0]);
}
