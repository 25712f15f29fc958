// The filters that templates can use, the same under Lume and offline.
import { describeLimits, describeMeasured, formatNumber } from "../../rig/describe.ts";
import type { Figure, FrameFigure } from "../../rig/figures.ts";
import { type ClauseResult, type Measurement, type Source, type Verdict, VERDICTS } from "../../rig/result.ts";
import type { Counts } from "./model.ts";
import { marksOf, outcomeOf } from "./outcome.ts";
import { lotSlug, PATHS } from "./paths.ts";
import { curvePlot } from "./plots/curve.ts";
import { gauge, isGauged, spreadPlot } from "./plots/gauge.ts";
import { heatMapPlot } from "./plots/heat_map.ts";
import { histogramPlot } from "./plots/histogram.ts";
import { timingPlot } from "./plots/timing.ts";
import * as words from "./words.ts";

// Vento takes a String object for markup, and a plain string for text.
function markup(html: string): unknown {
  return new String(html);
}

function plot(figure: Figure): string {
  if (figure.kind === "timing") return timingPlot(figure);
  if (figure.kind === "curve") return curvePlot(figure);
  if (figure.kind === "heatMap") return heatMapPlot(figure);
  return figure.kind === "histogram" ? histogramPlot(figure) : "";
}

function bytesOf({ data, fields }: FrameFigure): { hex: string; bits: string; wrong: boolean }[] {
  return (data.match(/../g) ?? []).map((hex, index) => ({
    hex: hex.toUpperCase(),
    bits: parseInt(hex, 16).toString(2).padStart(8, "0"),
    wrong: fields.some((field) => field.expected !== undefined && field.firstByte <= index && index <= field.lastByte),
  }));
}

/** The measurement that says most about a clause: one that decided its verdict, and that can be drawn. */
function telling({ measurements, verdict }: ClauseResult): Measurement | undefined {
  const deciding = measurements.filter((measurement) => measurement.verdict === verdict);
  return deciding.find(isGauged) ?? deciding[0];
}

export const FILTERS = {
  // Vento's own prints nothing for 0.
  escape: (value: unknown): string => value instanceof String ? value.toString() : words.escape(String(value ?? "")),
  capitalised: words.capitalised,
  cited: words.cited,
  duration: words.duration,
  lotName: words.lotName,
  moment: words.moment,
  plural: words.plural,
  quantity: words.quantity,
  unitName: words.unitName,
  number: formatNumber,
  limits: describeLimits,
  measured: describeMeasured,
  sentence: (text: string): string => words.capitalised(text) + (/[.!?。]$|^$/.test(text) ? "" : "."),
  verdictName: (verdict: Verdict): string => words.VERDICT_WORDS[verdict].label,
  verdictMeaning: (verdict: Verdict): string => words.VERDICT_WORDS[verdict].meaning,
  sourceName: (source: Source): string => words.SOURCE_WORDS[source],
  /** The verdicts that were given, each with its count, the passes first. */
  tally: (counts: Counts): [Verdict, number][] =>
    [...new Set(["pass" as const, ...VERDICTS])].filter((it) => counts[it] > 0).map((it) => [it, counts[it]]),
  marks: marksOf,
  outcome: outcomeOf,
  telling,
  bytes: bytesOf,
  plot: (figure: Figure): unknown => markup(plot(figure)),
  gauge: (measurement: Measurement, small = false): unknown => markup(gauge(measurement, small)),
  spreadPlot: (spread: Parameters<typeof spreadPlot>[0]): unknown => markup(spreadPlot(spread)),
  runPath: PATHS.run,
  certificatePath: PATHS.certificate,
  clausePath: PATHS.clause,
  lotPath: PATHS.lot,
  specificationPath: PATHS.specification,
  requirementPath: PATHS.requirement,
  comparisonPath: PATHS.comparison,
  lotSlug,
};
