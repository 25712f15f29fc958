import type { Lane, TimingFigure } from "./figures.ts";
import { thin } from "./thin.ts";
import type { Trace } from "./trace.ts";

const MOST_TICKS = 200;

function laneOf<N extends string>(trace: Trace<N>, channel: N, label: string): Lane {
  const { kind, unit } = trace.channel(channel)!;
  if (kind === "can") {
    const gap = (trace.end - trace.start) / MOST_TICKS;
    const times: number[] = [];
    trace.eachFrame(channel, {}, ({ t }) => {
      if (times.length === 0 || t - times[times.length - 1] >= gap) times.push(t);
    });
    return { label, kind: "events", times };
  }
  const digital = kind === "digitalIn" || kind === "digitalOut";
  const edges = digital ? trace.edges(channel) : [];
  const first = edges.length > 0 ? +!edges[0].level : trace.valueAt(channel, trace.start)?.value;
  const points = digital
    ? edges.map(({ t, level }): [number, number] => [t, +level])
    : trace.samples(channel).map(({ t, value }): [number, number] => [t, value]);
  if (first !== undefined) points.unshift([trace.start, first]);
  const shown = thin(points.filter(([, value]) => Number.isFinite(value)));
  if (digital) return { label, kind: "level", points: shown };
  return { label, kind: "value", unit: kind === "supply" ? "V" : unit, points: shown };
}

/** A timing diagram of a trace or step. `lanes` maps channels to labels; those that the bench lacked are left out. */
export function timingFigure<N extends string>(
  trace: Trace<N>,
  title: string,
  lanes: Partial<Record<N, string>>,
  spans: TimingFigure["spans"] = [],
): TimingFigure {
  const present = (Object.keys(lanes) as N[]).filter((channel) => trace.has(channel));
  const drawn = present.map((channel) => laneOf(trace, channel, lanes[channel]!));
  const to = Math.max(trace.end, ...spans.map((span) => span.to));
  return { kind: "timing", title, from: trace.start, to, lanes: drawn, spans };
}
