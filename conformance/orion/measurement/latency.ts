// "Within the sample time plus the message's period" is the same as: no report is staler than the sample time.
// That form does not depend on the period, so steps are aimed to fall about one sample time before a report.
import type { HistogramFigure } from "../../../rig/figures.ts";
import { type Findings, measure } from "../../../rig/findings.ts";
import { agreed, atMost } from "../../../rig/limits.ts";
import { elapsed, type Moment } from "../../../rig/quantity.ts";
import { JITTER } from "../captures/intervals.ts";
import { manual, type Step, type Trace } from "../clause.ts";
import { cellsChanged, firstSet, type Pack, packClause, provided, sensorVolts } from "../pack/mod.ts";
import type { Profile, Settings } from "../profile.ts";
import { findSource, read, type SignalName, valuesOf, waitUntil } from "../wire/mod.ts";

const source = manual("Basic Data Collection");
const [CELL_SCAN, CURRENT_SAMPLE] = [0.03, 0.008];
/** These steps show whether reports come near the limit at all. */
const SURVEY_STEPS = 100;
/** A report just past the limit needs a step just after a sample, so a unit near the limit gets many more. */
const [MOST_STEPS, MOST_SECONDS] = [5000, 400];
/** This far past the limit, a report is surely too old. */
const PAST = 1.025;
const GOLDEN = 0.618034;
const CELL_STEP = 0.08;

/** Where the reading has to go. */
interface Change {
  from: number;
  to: number;
}

function allowed({ tolerances }: Settings, sample: number): number {
  return sample * (1 + tolerances.timer_pct / 100) + JITTER;
}

function hasShown({ from, to }: Change, value: number): boolean {
  return Math.abs(value - to) < Math.abs(value - from);
}

async function stepOften(
  { bench, settings }: Pack,
  name: SignalName,
  sample: number,
  plan: (index: number) => Change & { apply(): Promise<void> },
): Promise<void> {
  const { clock, profile } = bench;
  const { message, period } = findSource(profile, name)!;
  const limit = allowed(settings, sample);
  const near = sample + (limit - sample) / 4;
  const deadline = clock.now() + MOST_SECONDS;
  let oldest = 0;
  const aimOf = (index: number): number => {
    if (index < SURVEY_STEPS) return index % 5 === 0 ? near * index / SURVEY_STEPS : 1.05 * near;
    return limit * (index % 10 === 0 ? 1.5 : PAST);
  };
  const undecided = (index: number): boolean =>
    oldest > near && (oldest < PAST * limit || index < 1.2 * SURVEY_STEPS) && index < MOST_STEPS &&
    clock.now() < deadline;
  for (let index = 0; index < SURVEY_STEPS || undecided(index); index++) {
    const { from, to, apply } = plan(index);
    const aim = aimOf(index);
    // An uneven wait keeps the steps from locking on to the unit's own sampling.
    await clock.sleep(2 * sample * (index * GOLDEN % 1));
    await read(bench, name);
    if (message) await clock.sleep(Math.ceil(aim / period) * period - aim);
    const shown = await bench.step("step", { from, to }, async () => {
      await apply();
      const applied = clock.now();
      if (!message) await clock.sleep(aim);
      return await waitUntil(bench, name, (value) => {
        if (hasShown({ from, to }, value)) return true;
        oldest = Math.max(oldest, message ? clock.now() - applied : aim);
        return false;
      }, 2 * period + 1);
    });
    if (!shown) return;
  }
}

function staleness(
  trace: Trace,
  profile: Profile,
  name: SignalName,
  limit: number,
  changed: (step: Trace) => Moment,
): Findings {
  const asked = !findSource(profile, name)!.message;
  const steps = trace.steps<Change>("step").map((step: Step<Change>) => {
    const values = valuesOf(step, profile, name);
    const stale = values.findLast(({ value }) => !hasShown(step.data, value));
    // An answer is known to be no older than its question.
    const question = asked && stale &&
      step.frames("can", { id: profile.wire.obd2.request_id, sent: true, to: stale.t }).at(-1);
    const age = stale && elapsed(changed(step), question ? step.moment("can", question.t) : stale);
    // On a slow bench even a fresh report may have been on its way before the step was whole.
    return {
      step,
      shown: values.some(({ value }) => hasShown(step.data, value)),
      age: age ?? { value: 0, uncertainty: 2 * changed(step).timeUncertainty },
    };
  });
  const counts = Array<number>(20).fill(0);
  for (const { age } of steps) counts[Math.max(0, Math.min(19, Math.floor(age.value / limit * 10)))]++;
  const figure: HistogramFigure = {
    kind: "histogram",
    title: "How long after each step the old value was last reported",
    unit: "ms",
    start: 0,
    width: limit * 100,
    counts,
    high: limit * 1000,
  };
  const limits = agreed(atMost(limit, "s"), "tolerances.timer_pct");
  return [
    steps.map(({ step, age }) => measure("time for which the old value is reported", age, limits, { at: step.start })),
    provided(steps.every(({ shown }) => shown), `${name} did not show every step`, () => figure),
  ];
}

export const cellLatency = packClause({
  id: "ORI-MEAS-02",
  title: "A cell step shows at once",
  requirement: "A cell step shows within the 30 ms scan plus the message's period.",
  method:
    "Steps one cell after another up and down, 100 times or more, each shortly before a report of the highest cell. No " +
    "report later than one scan, and the jitter of real units, may hold the old value. A unit near that gets more steps.",
  source,
  procedure(pack): Promise<void> {
    const { cells, test } = pack.settings;
    return stepOften(pack, "High_Cell_Voltage", CELL_SCAN, (index) => {
      const [from, to] = index % 2 === 0
        ? [test.cell_v, test.cell_v + CELL_STEP]
        : [test.cell_v + CELL_STEP, test.cell_v];
      return { from, to, apply: () => pack.setCell((index >> 1) * 7 % cells.count, to) };
    });
  },
  judge: (trace, profile, settings) =>
    staleness(trace, profile, "High_Cell_Voltage", allowed(settings, CELL_SCAN), cellsChanged),
});

export const currentLatency = packClause({
  id: "ORI-MEAS-06",
  title: "A current step shows at once",
  requirement: "A current step shows within the 8 ms sample plus the message's period.",
  method:
    "Steps the current 100 times or more, each shortly before a report. No report later than one sample, and the jitter " +
    "of real units, may hold the old value. A unit near that gets more steps.",
  source,
  current: true,
  procedure(pack): Promise<void> {
    const sensor = pack.settings.current_sensor!;
    const amps = Math.min(sensor.low_range_a / 2, 8);
    return stepOften(pack, "Pack_Current", CURRENT_SAMPLE, (index) => {
      const [from, to] = index % 2 === 0 ? [0, amps] : [amps, 0];
      return { from, to, apply: () => pack.setSensorVolts(sensorVolts(sensor, to / sensor.count)) };
    });
  },
  judge: (trace, profile, settings) =>
    staleness(
      trace,
      profile,
      "Pack_Current",
      allowed(settings, CURRENT_SAMPLE),
      (step) => firstSet(step, "currentLow", "currentHigh", "current2Low", "current2High"),
    ),
});
