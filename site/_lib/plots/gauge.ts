import { formatNumber } from "../../../rig/describe.ts";
import type { Measurement } from "../../../rig/result.ts";
import { box, dot, drawing, extent, label, line, padded, type Scale, scale } from "./svg.ts";

type Bounds = Pick<Measurement, "low" | "high">;

const SPREAD_BINS = 50;

function scaleFor({ low, high }: Bounds, values: number[]): Scale {
  const limits = [low, high].filter((limit) => limit !== null);
  // With one limit, zero gives the sense of how near to it a value is.
  const all = [...values, ...limits, ...limits.length < 2 ? [0] : []];
  return scale(padded(extent(all), 0.22));
}

function track({ low, high }: Bounds, x: Scale, top: number, height: number, named: boolean): string {
  const limit = (value: number | null, side: string, shift: number): string => {
    if (value === null) return "";
    const name = label(
      `tick ${low !== null && high !== null ? side : ""}`,
      x(value),
      top + height + 17,
      formatNumber(value),
      shift,
    );
    return line("bound", x(value), top - 3, x(value), top + height + 3) + (named ? name : "");
  };
  return box("track", 0, 100, top, height) + box("allowed", x(low ?? -Infinity), x(high ?? Infinity), top, height) +
    limit(low, "end", high === null ? 0 : 3) + limit(high, "start", low === null ? 0 : -3);
}

/** Whether a measurement has a value and a range to draw it in. Flags and exact counts have none. */
export function isGauged({ value, low, high, uncertainty, flag }: Measurement): boolean {
  return value !== null && !flag && low !== high &&
    [value, low, high, uncertainty].every((it) => Math.abs(it ?? 0) < 1e18);
}

/** A value and its uncertainty against its limits. The small one has no numbers, and fits in a row. */
export function gauge(measurement: Measurement, small = false): string {
  if (!isGauged(measurement)) return "";
  const { uncertainty, verdict } = measurement;
  const value = measurement.value!;
  const x = scaleFor(measurement, [value - uncertainty, value + uncertainty]);
  const [top, height] = small ? [5, 6] : [6, 14];
  const [middle, left, right] = [top + height / 2, x(value - uncertainty), x(value + uncertainty)];
  const caps = small ? [] : [left, right].map((end) => line("whisker", end, middle - 5, end, middle + 5));
  const whisker = right - left > 1 ? line("whisker", left, middle, right, middle) + caps.join("") : "";
  const parts = [track(measurement, x, top, height, !small), whisker, dot("needle", x(value), middle, small ? 4 : 5.5)];
  return drawing(`gauge ${verdict}`, small ? 16 : 42, parts);
}

/** How many units had each value, against the limits. */
export function spreadPlot(bounds: Bounds & { values: number[] }): string {
  const { values, low, high } = bounds;
  const x = scaleFor(bounds, values);
  const isOut = (value: number): boolean => value < (low ?? -Infinity) || value > (high ?? Infinity);
  const bins = [
    ...Map.groupBy(values, (value) => `${Math.round(x(value) / 100 * SPREAD_BINS)} ${isOut(value)}`).values(),
  ];
  const tallest = Math.max(4, ...bins.map(({ length }) => length));
  const bars = bins.map((bin) => {
    const at = x(bin.reduce((sum, value) => sum + value, 0) / bin.length);
    return line(isOut(bin[0]) ? "stem out" : "stem", at, 34, at, 34 - Math.max(6, 28 * bin.length / tallest));
  });
  return drawing("gauge", 56, [track(bounds, x, 4, 30, true), ...bars]);
}
