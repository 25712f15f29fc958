import type { Measurement } from "./result.ts";

/** A number with no more digits than people read. */
export function formatNumber(value: number, digits = 5): string {
  return String(Number.isInteger(value) ? value : +value.toPrecision(digits));
}

function withUnit(text: string, unit: string): string {
  return unit ? `${text} ${unit}` : text;
}

/** What a measurement had to be: `at most 2 s`. */
export function describeLimits({ low, high, unit, exclusive, flag }: Measurement): string {
  if (flag) return "yes";
  const [from, to] = [low, high].map((limit) => limit === null ? undefined : formatNumber(limit));
  if (from === undefined) return to === undefined ? "any" : withUnit(`${exclusive ? "below" : "at most"} ${to}`, unit);
  if (to === undefined) return withUnit(`${exclusive ? "above" : "at least"} ${from}`, unit);
  return withUnit(from === to ? from : `${from} to ${to}`, unit);
}

/** What it was: `2.51 ± 0.002 s`. */
export function describeMeasured({ value, uncertainty, unit, flag }: Measurement): string {
  if (value === null) return "not measured";
  if (flag) return value ? "yes" : "no";
  return withUnit(formatNumber(value) + (uncertainty > 0 ? ` ± ${formatNumber(uncertainty, 2)}` : ""), unit);
}

/** Expected beside measured, and where. */
export function describeMeasurement(measurement: Measurement): string {
  const { name, detail } = measurement;
  const text = `${name}: ${describeMeasured(measurement)}, expected ${describeLimits(measurement)}`;
  return detail ? `${text} (${detail})` : text;
}
