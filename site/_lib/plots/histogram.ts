import type { HistogramFigure } from "../../../rig/figures.ts";
import { quantity } from "../words.ts";
import { axisBelow, axisLeft, box, drawing, extent, label, line, padded, scale } from "./svg.ts";

const [TOP, BOTTOM] = [44, 210];
const MOST_LABELS = 12;

/** How often each value came, against the limits. A bin with a single count is still tall enough to see. */
export function histogramPlot({ title, unit, start, width, counts, low, high }: HistogramFigure): string {
  const bins = counts.map((count, index) => ({ count, from: start + index * width, to: start + (index + 1) * width }))
    .filter(({ count }) => count > 0);
  const limits = [low, high].filter((limit) => limit !== undefined);
  const x = scale(padded(extent([...bins.flatMap(({ from, to }) => [from, to]), ...limits]), 0.2));
  const y = scale([0, Math.max(1, ...counts) * 1.1], [BOTTOM, TOP]);
  const slack = width * 1e-6;
  const bars = bins.map(({ count, from, to }) => {
    const outside = to <= (low ?? -Infinity) + slack || from >= (high ?? Infinity) - slack;
    const top = Math.min(y(count), BOTTOM - 4);
    const bar = box(outside ? "bin out" : "bin", x(from), Math.max(x(to), x(from) + 0.5), top, BOTTOM - top);
    const named = bins.length <= MOST_LABELS && (outside || x(to) - x(from) > 1.2 * String(count).length);
    return bar + (named ? label("tick", x((from + to) / 2), top - 5, String(count)) : "");
  });
  const drawLimit = (limit: number | undefined, side: string, name: string, shift: number): string =>
    limit === undefined ? "" : line("limit", x(limit), TOP - 4, x(limit), BOTTOM) +
      label(`limit-name ${side}`, x(limit), TOP - 10, `${name} ${quantity(limit, unit)}`, shift);
  const total = counts.reduce((sum, count) => sum + count, 0);
  return drawing("chart", BOTTOM + 44, [
    limits.length > 0 ? box("allowed", x(low ?? -Infinity), x(high ?? Infinity), TOP, BOTTOM - TOP) : "",
    axisLeft(y, `Count, of ${total}`, true),
    axisBelow(x, TOP, BOTTOM, unit ? `Value (${unit})` : "Value"),
    ...bars,
    drawLimit(low, "end", "min", 12),
    drawLimit(high, "start", "max", -12),
  ], `${title}: histogram of ${total} values`);
}
