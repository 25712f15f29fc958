import type { Watcher } from "../../../rig/clause.ts";
import type { HistogramFigure } from "../../../rig/figures.ts";
import { type Findings, inconclusive, measure, type Measured, notRun, worst } from "../../../rig/findings.ts";
import { intervalUncertainty, type StreamFacts } from "../../../rig/frame_stream.ts";
import { agreed, atMost, within } from "../../../rig/limits.ts";
import type { Quantity } from "../../../rig/quantity.ts";
import { hintOfOtherUnit, isOff, reprogrammed } from "./fit.ts";
import { BINS } from "./intervals.ts";
import { NEEDS_LAYOUT } from "./messages.ts";
import { type Context, type Survey, surveyOf } from "./survey.ts";
import type { Tally } from "./tally.ts";

/** Past this share of torn lines, missing stamps and backward steps, a log's times blame nobody. */
const MOST_BLEMISHES = 0.005;

/** A logger that loses most frames can leave a few intervals that are all the same number of periods. */
const LEAST_WHOLE_MULTIPLES = 8;

function milliseconds(seconds: number): string {
  return `${+(seconds * 1000).toPrecision(4)} ms`;
}

function periodError({ label, intervals }: Tally, mean: Quantity, { wire }: Survey): Measured {
  const { period } = intervals!;
  const error = { value: (mean.value / period - 1) * 100, uncertainty: mean.uncertainty / period * 100 };
  const limits = agreed(within(0, wire.can.period_tolerance_percent, "%"), "can.period_tolerance_percent");
  const detail = `${label} every ${milliseconds(mean.value)}, set to ${milliseconds(period)}`;
  return measure("error of the mean period", error, limits, { detail });
}

/** The longest time without the message, and when it ended. It may have begun late, or stopped for good. */
function longestWait({ intervals, tiedToMode }: Tally, from: number, to: number): [seconds: number, at: number] {
  const { longest, longestAt, first, last } = intervals!;
  const waits: [number, number][] = tiedToMode ? [] : [[first - from, first], [to - last, to]];
  return waits.reduce((a, b) => b[0] > a[0] ? b : a, [longest, longestAt]);
}

function lateness(tally: Tally, { wire }: Survey, stream: StreamFacts): Measured {
  const [seconds, at] = longestWait(tally, stream.start, stream.end);
  const late = { value: seconds - tally.intervals!.period, uncertainty: intervalUncertainty(stream, seconds) };
  const limits = agreed(atMost(wire.can.late_by_ms / 1000, "s"), "can.late_by_ms");
  return measure("lateness of a single frame", late, limits, { at, detail: tally.label });
}

/** A logger loses, repeats and misdates frames, so only a pace that is steadily wrong is the unit's fault. */
function inCapture(tally: Tally, survey: Survey, stream: StreamFacts): { error?: Measured; doubt?: string } {
  const [intervals, { label }] = [tally.intervals!, tally];
  const mean = intervals.mean(stream);
  const heard = survey.all.flatMap(({ intervals }) => intervals && intervals.count > 0 ? [intervals] : []);
  const from = Math.min(...heard.map(({ first }) => first));
  const [wait] = longestWait(tally, from, Math.max(...heard.map(({ last }) => last).filter(Number.isFinite)));
  const uneven = `frames of ${label} are missing, repeated or misdated, which may be the logger's doing`;
  if (!isOff(mean, intervals, survey)) {
    const coarse = stream.resolution > intervals.gap - intervals.period;
    const broken = wait > intervals.gap + stream.resolution ||
      (intervals.breaks > 0 && !coarse && wait <= intervals.gap);
    return { error: periodError(tally, mean, survey), doubt: broken ? uneven : undefined };
  }
  const singles = intervals.meanOfSingles(stream);
  const periods = mean.value / intervals.period;
  const chance = intervals.count < LEAST_WHOLE_MULTIPLES && periods > 1.9 &&
    (periods > 4 || Math.abs(periods - Math.round(periods)) < 0.05);
  const steadilyOff = singles ? isOff(singles, intervals, survey) : intervals.even && !chance;
  const blemishes = stream.skipped + stream.untimed + stream.backwardSteps;
  if (!steadilyOff || blemishes > MOST_BLEMISHES * stream.frames) return { doubt: uneven };
  if (stream.resolution > intervals.period / 2) return { doubt: `the time stamps are too coarse for ${label}` };
  const hint = hintOfOtherUnit(survey, stream);
  if (reprogrammed(survey, stream).includes(tally) || (hint && !intervals.even)) {
    return {
      doubt: `${label} comes every ${milliseconds(mean.value)}, not ${milliseconds(intervals.period)}; ${hint}`,
    };
  }
  return { error: periodError(tally, intervals.even ? mean : singles!, survey) };
}

function histogram({ label, intervals }: Tally): HistogramFigure {
  const width = 2000 * intervals!.period / BINS;
  const title = `Intervals of ${label}; the last bin holds all longer ones`;
  return { kind: "histogram", title, unit: "ms", start: 0, width, counts: [...intervals!.histogram] };
}

/** Whether these messages keep their periods. Those that were never seen are left out. */
export function periodFindings(tallies: readonly Tally[], survey: Survey, stream: StreamFacts): Findings {
  const seen = tallies.filter(({ frames, intervals }) => frames > 0 && intervals);
  if (seen.length === 0) return inconclusive("no message with a known period was seen");
  if (stream.untimed === stream.frames) return notRun("the capture has no time stamps");
  const timed = seen.filter(({ intervals }) => intervals!.count > 0);
  const figures = timed.toSorted((a, b) => b.frames - a.frames).slice(0, 2).map(histogram);
  if (stream.origin === "rig") {
    const errors = timed.map((tally) => periodError(tally, tally.intervals!.mean(stream), survey));
    return [worst(errors), worst(seen.map((tally) => lateness(tally, survey, stream))), figures];
  }
  const results = timed.map((tally) => inCapture(tally, survey, stream));
  const errors = results.flatMap(({ error }) => error ?? []);
  const rare = seen.filter(({ intervals, tiedToMode }) =>
    intervals!.count === 0 && !tiedToMode && stream.end - stream.start > 2 * intervals!.gap
  );
  return [
    results.map(({ doubt }) => doubt !== undefined && inconclusive(doubt)),
    rare.map(({ label }) => inconclusive(`${label} comes too seldom to be timed`)),
    errors.length > 0 ? worst(errors) : timed.length === 0 && inconclusive("no message was seen twice"),
    figures,
  ];
}

/** ORI-CAN-02. */
export function watchPeriods(context: Context): Watcher {
  const survey = surveyOf(context);
  return {
    finish: (stream) =>
      survey.wire.origin === "factory" ? notRun(NEEDS_LAYOUT) : periodFindings(survey.messages, survey, stream),
  };
}
