import { formatNumber } from "../../../rig/describe.ts";
import type { Lane, TimingFigure } from "../../../rig/figures.ts";
import { quantity } from "../words.ts";
import { axisBelow, axisTitle, box, drawing, extent, label, line, path, type Scale, scale } from "./svg.ts";

const HEIGHTS = { level: 28, events: 26, value: 56 };
const LABEL = 32;
const SPAN_ROW = 24;

type Span = NonNullable<TimingFigure["spans"]>[number];

function drawEvents(times: number[], x: Scale, top: number, bottom: number): string {
  // Events closer than a pixel make one mark, so a lone one always shows.
  const places = new Set(times.map((t) => Math.round(x(t) * 10) / 10));
  return [...places].map((at) => line("event", at, top, at, bottom)).join("");
}

function drawSignal(points: [number, number][], digital: boolean, x: Scale, top: number, bottom: number): string {
  const values = points.map(([, value]) => value);
  const [least, most] = digital ? [0, 1] : [Math.min(...values), Math.max(...values)];
  const y = scale(extent([least, most]), [bottom, top]);
  const drawn = points.map(([t, value]) => [x(t), y(value)] as const);
  const [[left], [, last]] = [drawn[0], drawn.at(-1)!];
  const name = (value: number): string => digital ? ["low", "high"][value] : formatNumber(value, 4);
  return [
    path("under", [[left, bottom], ...drawn, [100, last], [100, bottom]], true),
    path("signal", [...drawn, [100, last]], true),
    ...[...new Set([least, most])].map((value) => label("tick end", 0, y(value) + 4, name(value), -8)),
  ].join("");
}

function drawSpans(spans: Span[], x: Scale, row: number, bottom: number): string {
  const y = row * SPAN_ROW + 20;
  const [{ label: name, from, to }] = spans;
  const middle = (x(from) + x(to)) / 2;
  const [anchor, at] = middle < 25 ? ["start", x(from)] : middle > 75 ? ["end", x(to)] : ["", middle];
  const timed = spans.length === 1 && to > from && !/\d\s?(m?s|min)\b/.test(name);
  return spans.map(({ from, to }) =>
    box("span", x(from), x(to), y, bottom - y) + line("span-edge", x(from), y, x(to), y) +
    line("span-end", x(from), y, x(from), bottom) + line("span-end", x(to), y, x(to), bottom)
  ).join("") + label(`span-name ${anchor}`, at, y - 6, timed ? `${name}: ${quantity(to - from, "s", 3)}` : name);
}

/** A timing diagram. Time is counted from the first span's start, so that a limit can be read off the axis. */
export function timingPlot({ title, from, to, lanes, spans = [] }: TimingFigure): string {
  const zero = spans.length > 0 && spans[0].from >= from && spans[0].from <= to ? spans[0].from : from;
  const axis = scale(extent([from - zero, to - zero]));
  const x = Object.assign((t: number) => axis(t - zero), { ticks: axis.ticks });
  const rows = [...Map.groupBy(spans, ({ label }) => label).values()];
  const start = rows.length * SPAN_ROW;
  let y = start;
  const drawLane = (lane: Lane): string => {
    const top = y + LABEL;
    const empty = lane.kind !== "events" && lane.points.length === 0;
    const bottom = y = top + (empty ? 0 : HEIGHTS[lane.kind]);
    const named = (text: string): string => label("lane start", 0, top - 8, text, 4);
    if (empty) return named(`${lane.label}: not recorded here`);
    if (lane.kind !== "events") {
      return drawSignal(lane.points, lane.kind === "level", x, top, bottom) + named(axisTitle(lane.label, lane.unit));
    }
    const times = lane.times.filter((t) => t >= from && t <= to);
    // Against a time allowed, the first event is what counts.
    const first = spans.length === 1 ? times.find((t) => t > spans[0].from) : undefined;
    const timed = first === undefined || x(first) < 25
      ? ""
      : label(`event-name ${x(first) > 92 ? "end" : ""}`, x(first), top - 5, quantity(first - zero, "s", 4));
    return line("axis", 0, bottom, 100, bottom) + drawEvents(times, x, top, bottom) + timed +
      named(times.length > 0 ? lane.label : `${lane.label}: none`);
  };
  const drawn = lanes.map(drawLane);
  const bottom = y + 12;
  const origin = zero === 0 ? "Time (s)" : `Time (s) from ${formatNumber(zero, 7)} s in the trace`;
  const parts = [axisBelow(axis, start, bottom, origin), ...rows.map((row, index) => drawSpans(row, x, index, bottom))];
  const description = `${title}: timing diagram of ${lanes.map(({ label }) => label).join(", ")}`;
  return drawing("chart", bottom + 44, [...parts, ...drawn], description);
}
