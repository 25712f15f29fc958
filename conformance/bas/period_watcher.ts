import type { WatchContext, Watcher } from "../../rig/clause.ts";
import { type Findings, inconclusive, measure, note, notRun } from "../../rig/findings.ts";
import type { Frame } from "../../rig/frame.ts";
import { intervalUncertainty } from "../../rig/frame_stream.ts";
import type { Profile } from "./profile.ts";
import { PERIOD, toleranced } from "./specified.ts";
import { succession } from "./succession.ts";

const BINS = 50;
const BIN_WIDTH = PERIOD / BINS;
const FEWEST_INTERVALS = 3;

class Intervals {
  count = 0;
  sum = 0;
  /** Unbroken runs of them. Within one, the errors of the stamps cancel. */
  runs = 0;
  #end = NaN;
  readonly shortest = { seconds: Infinity, at: NaN };
  readonly longest = { seconds: -Infinity, at: NaN };
  /** From half a period to one and a half; the end bins also hold all beyond. */
  readonly bins = new Uint32Array(BINS);

  add(seconds: number, at: number): void {
    this.count++;
    this.sum += seconds;
    if (!(Math.abs(at - seconds - this.#end) < 1e-6)) this.runs++;
    this.#end = at;
    if (seconds < this.shortest.seconds) Object.assign(this.shortest, { seconds, at });
    if (seconds > this.longest.seconds) Object.assign(this.longest, { seconds, at });
    this.bins[Math.max(0, Math.min(BINS - 1, Math.floor((seconds - PERIOD / 2) / BIN_WIDTH)))]++;
  }
}

/** Times the frames. The rig holds REQUEST high and loses nothing, so only a capture's silences are excused. */
export function watchPeriod({ profile, share }: WatchContext<Profile>): Watcher {
  const order = share(succession);
  const [all, inBursts, silences] = [new Intervals(), new Intervals(), new Intervals()];
  let lost = 0;
  return {
    ids: order.ids,
    frame({ t }: Frame): void {
      const { link, gap } = order;
      if (!order.stream.decoded || Number.isNaN(gap)) return;
      all.add(gap, t);
      if (link === "next") inBursts.add(gap, t);
      else if (link === "lost") lost++;
      else if (order.counts === 1) silences.add(gap, t);
    },
    finish(facts): Findings {
      const doubt = order.stream.doubt(facts);
      if (doubt) return doubt;
      if (facts.untimed > 0 && all.count === 0) return notRun("the capture has no time stamps");
      if (facts.backwardSteps > 0 && facts.largestBackwardStep > PERIOD / 100) {
        return inconclusive(`the capture's time stamps step backwards, by up to ${facts.largestBackwardStep} s`);
      }
      // A BMS may ask for one frame at a time, but not with the regularity of a sensor whose period is wrong.
      const slow = inBursts.count === 0 && silences.longest.seconds < 1.1 * silences.shortest.seconds;
      const intervals = facts.origin === "rig" ? all : slow && silences.count >= FEWEST_INTERVALS ? silences : inBursts;
      const few = inconclusive(
        `there are ${intervals.count} intervals within a burst, and ${FEWEST_INTERVALS} are needed`,
      );
      if (intervals.count === 0) return few;
      const limits = toleranced(profile, "period", PERIOD);
      const coarse = facts.end > facts.start && facts.resolution > (limits.high! - PERIOD) / 2;
      const { sum, count, runs } = intervals;
      const mean = {
        value: sum / count,
        uncertainty:
          (intervalUncertainty(facts, sum) + (runs - 1) * facts.resolution + runs * facts.largestBackwardStep) / count,
      };
      const excused = all.count - intervals.count;
      return [
        (["shortest", "longest"] as const).map((which) => {
          const { seconds, at } = intervals[which];
          const uncertainty = intervalUncertainty(facts, seconds) + facts.largestBackwardStep;
          return measure(`${which} period`, { value: seconds, uncertainty }, limits, { at });
        }),
        coarse && measure("mean period", mean, limits, { detail: `over ${count} intervals` }),
        facts.resolution > limits.high! - PERIOD &&
        inconclusive(`the time stamps resolve only ${facts.resolution} s, too little to time each interval`),
        intervals.count < FEWEST_INTERVALS && few,
        excused > 0 &&
        note(`Gaps left out: ${excused - lost} for ECO mode or a pause in the log, ${lost} for lost frames`),
        {
          kind: "histogram",
          title: "Intervals between frames",
          unit: "s",
          start: PERIOD / 2,
          width: BIN_WIDTH,
          counts: [...intervals.bins],
          low: limits.low!,
          high: limits.high!,
        },
      ];
    },
  };
}
