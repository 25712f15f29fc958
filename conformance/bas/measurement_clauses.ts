import type { CurveFigure } from "../../rig/figures.ts";
import { check, type Findings, inconclusive, measure, note, notRun, required, worst } from "../../rig/findings.ts";
import { atMost, exactly, within } from "../../rig/limits.ts";
import { derive, elapsed } from "../../rig/quantity.ts";
import { clause, en, zh } from "./clause.ts";
import { messagesOf, reached, requireByteOrder } from "./evidence.ts";
import { FAULT, STATUS } from "./message.ts";
import { Sensor } from "./sensor.ts";
import { ACCURACY_PERCENT, FULL_SCALE, nominalGain, PERIOD, RESPONSE_TIME, THRESHOLD } from "./specified.ts";
import { type Point, pointsOf, sweepWindow } from "./sweep_window.ts";
import { observeWork, worksIn } from "./working.ts";

/** The share of a step that a reading must show to have responded. */
const RESPONDED = 0.9;
/** The least that the target must add to the reading, in ug/m3. */
const LEAST_STEP = 1000;
const EXTREMES = [-40, 85];

function curve(points: Point[]): CurveFigure {
  const ideal = [0, FULL_SCALE, points[points.length - 1].level].map((
    x,
  ): [number, number] => [x, Math.min(x, FULL_SCALE)]);
  return {
    kind: "curve",
    title: "Reading against concentration",
    x: { label: "Concentration", unit: "ug/m3" },
    y: { label: "Reading", unit: "ug/m3" },
    series: [
      { label: "Sensor", role: "measured", points: points.map(({ truth, reading }) => [truth.value, reading.value]) },
      { label: "Ideal", role: "expected", points: ideal },
    ],
  };
}

export const measurementClauses = [
  clause({
    id: "BAS-MEAS-01",
    title: "Accuracy at the threshold",
    requirement: "At 5000 ug/m3 the reading is within 15 %.",
    method: "The mean of four frames is held against the reference instrument, or with none against the chamber's " +
      "setting and its stated accuracy.",
    source: [en("table 3"), zh("3.1")],
    window: sweepWindow,
    judge(trace, profile): Findings {
      requireByteOrder(trace, profile);
      reached(trace, "sweep", profile);
      const points = pointsOf(trace, profile);
      const { truth, reading, at } = required(
        points.find(({ level }) => level === THRESHOLD),
        "no frame came at 5000 ug/m3",
      );
      if (truth.uncertainty === 0) return notRun("the bench states no accuracy for aerosolReference or aerosol");
      if (Math.abs(truth.value / THRESHOLD - 1) > 0.2) {
        return inconclusive(`the chamber held ${truth.value} ug/m3, not 5000`);
      }
      const error = derive([reading, truth], (read, actual) => 100 * (read / (actual * nominalGain(profile)) - 1));
      const detail = `it reads ${reading.value.toFixed(0)} at ${truth.value.toFixed(0)} ug/m3`;
      return [
        measure("error at the threshold", error, within(0, ACCURACY_PERCENT, "%"), { at, detail }),
        profile.accuracy === "between_units"
          ? note(`The error is against the reference units, which read ${profile.reference_units_reading}`)
          : Math.abs(error.value) > ACCURACY_PERCENT &&
            note("If the 15 % was agreed as between units, set accuracy: between_units in the profile"),
        curve(points),
      ];
    },
  }),
  clause({
    id: "BAS-MEAS-02",
    title: "Measuring range",
    requirement:
      "The reading rises with the concentration from 200 to 10000 ug/m3; beyond that it neither passes 10000 nor falls back.",
    method: "Seven levels within the range and two beyond it. A sensor that reads high within its accuracy may reach " +
      "full scale early.",
    source: [en("table 3"), zh("3.1")],
    window: sweepWindow,
    judge(trace, profile): Findings {
      requireByteOrder(trace, profile);
      const sweep = reached(trace, "sweep", profile);
      const [points, levels] = [pointsOf(trace, profile), trace.steps<number>("level").map(({ data }) => data)];
      required(points[1], "too few frames came while the air changed");
      const earliestFull = FULL_SCALE / nominalGain(profile) / (1 + ACCURACY_PERCENT / 100);
      const steps = points.slice(1).map((to, index) => ({ from: points[index], to }));
      const inRange = steps.filter(({ to }) => to.level <= FULL_SCALE);
      const distinct = inRange.filter(({ from, to }) =>
        to.truth.value - to.truth.uncertainty > from.truth.value + from.truth.uncertainty
      );
      const flat = distinct.filter(({ from, to }) =>
        to.reading.value <= from.reading.value && !(to.reading.value >= FULL_SCALE && from.level >= earliestFull)
      );
      const fallen = steps.filter(({ from, to }) =>
        to.level > FULL_SCALE && to.reading.value < Math.min(from.reading.value, FULL_SCALE)
      );
      const where = ([step]: typeof steps): { at: number; detail: string } | undefined =>
        step && {
          at: step.to.at,
          detail:
            `it reads ${step.from.reading.value} at ${step.from.level} and ${step.to.reading.value} at ${step.to.level} ug/m3`,
        };
      const over = messagesOf(sweep, profile).filter(({ concentration }) => concentration > FULL_SCALE);
      return [
        measure("steps at which the reading does not rise", flat.length, exactly(0), where(flat)),
        measure("steps beyond the range at which it falls", fallen.length, exactly(0), where(fallen)),
        measure(
          "frames above full scale",
          over.length,
          exactly(0),
          over[0] && { at: over[0].t, detail: `the first reads ${over[0].concentration}` },
        ),
        (levels[0] > 200 || levels[levels.length - 1] <= FULL_SCALE) &&
        notRun("the chamber cannot go from 200 to beyond 10000 ug/m3"),
        points.length < levels.length && inconclusive("at some levels no frame came"),
        distinct.length < inRange.length - 1 && inconclusive("the bench cannot tell the levels apart"),
        curve(points),
      ];
    },
  }),
  clause({
    id: "BAS-MEAS-03",
    title: "Response time",
    requirement: "The response time is 1 s or less.",
    method: "A target enters the light path at five phases of the frame period. A frame that shows 90 % of the step " +
      "bounds the delay from above, and one that does not from below.",
    source: [en("table 3")],
    needs: ["supply", "request", "can", "target"],
    async procedure(bench): Promise<void> {
      const { target, clock, step } = bench;
      const sensor = new Sensor(bench);
      if (!await sensor.start()) return;
      const clear = await step("clear", null, () => sensor.next());
      await target.set(true);
      await clock.sleep(2.5 * RESPONSE_TIME);
      const full = await step("full", null, () => sensor.next());
      if (!clear || !full || full.concentration - clear.concentration < LEAST_STEP) return;
      const share = ({ concentration }: typeof full): number =>
        (concentration - clear.concentration) / (full.concentration - clear.concentration);
      const close = 0.025 + (target.info.timeUncertainty ?? 0);
      for (const lead of [1 - close, 1 + close, 0.25, 0.5, 0.75]) {
        await target.set(false);
        if (!await sensor.next(10 * PERIOD, (message) => share(message) < 1 - RESPONDED)) return;
        await sensor.beforeFrame(lead * RESPONSE_TIME);
        await step("trial", null, async () => {
          await target.set(true);
          await sensor.next(5 * PERIOD, (message) => share(message) >= RESPONDED);
        });
      }
    },
    judge(trace, profile): Findings {
      requireByteOrder(trace, profile);
      const [clear, full] = ["clear", "full"].map((name) =>
        required(messagesOf(reached(trace, name, profile), profile)[0], "the frames stopped").concentration
      );
      const trials = trace.steps("trial");
      if (trials.length === 0) {
        return inconclusive(`the target took the reading from ${clear} to ${full}, which is no clear step and back`);
      }
      const frames = trials.flatMap((trial) => {
        const [moved] = trial.edges("target", true);
        return messagesOf(trial, profile).map((message) => (
          { ...elapsed(moved, message), at: moved.t, share: (message.concentration - clear) / (full - clear) }
        ));
      });
      const least = Math.max(
        0,
        ...frames.filter(({ share }) => share < RESPONDED).map(({ value, uncertainty }) => value - uncertainty),
      );
      const later = frames.filter(({ share, value }) => share >= RESPONDED && value > least);
      const most = Math.min(least + 2 * PERIOD, ...later.map(({ value, uncertainty }) => value + uncertainty));
      const detail = `between ${least.toFixed(2)} and ${most.toFixed(2)} s`;
      return [
        measure(
          "response time",
          { value: (least + most) / 2, uncertainty: (most - least) / 2 },
          atMost(RESPONSE_TIME, "s"),
          { detail },
        ),
        {
          kind: "curve",
          title: "Readings after the target enters",
          x: { label: "Time since the step", unit: "s" },
          y: { label: "Share of the step", unit: "%" },
          series: [
            { label: "Frames", role: "measured", points: frames.map(({ value, share }) => [value, 100 * share]) },
            {
              label: "Required",
              role: "limit",
              points: [[RESPONSE_TIME, 0], [RESPONSE_TIME, 90], [2 * RESPONSE_TIME, 90]],
            },
          ],
        },
      ];
    },
  }),
  clause({
    id: "BAS-MEAS-04",
    title: "Operating temperature",
    requirement: "The sensor works at -40 C and at 85 C.",
    method: "After a soak at each temperature it must start, keep sending with no fault and no alarm, and see smoke " +
      "or the target. Accuracy is specified at room temperature only.",
    source: [en("table 3")],
    needs: ["supply", "request", "can", "climate", ["aerosol", "target"]],
    timeout: 3 * 86_400,
    async procedure(bench): Promise<void> {
      const { climate, aerosol, target, supply, request, clock, profile, step } = bench;
      const sensor = new Sensor(bench);
      const obscure = (on: boolean): Promise<void> =>
        aerosol.canSet(FULL_SCALE) ? aerosol.set(+on * FULL_SCALE) : target.set(on);
      // A bench that lacks the range, or a stimulus, ends the clause here and not hours later.
      for (const degrees of EXTREMES) if (!climate.canSet(degrees)) await climate.set(degrees);
      await obscure(false);
      if (!await sensor.start()) return;
      for (const degrees of EXTREMES) {
        await request.set(false);
        if (supply.canSet("off")) await supply.off();
        await climate.set(degrees);
        await clock.sleep(profile.seconds.climate_soak);
        await step("soaked", degrees, async () => {
          if (!await observeWork(bench, sensor)) return;
          await obscure(true);
          await clock.sleep(2 * RESPONSE_TIME);
          await step("obscured", null, () => sensor.next());
          await obscure(false);
        });
      }
    },
    judge(trace, profile): Findings {
      reached(trace, "soaked", profile);
      const soaks = trace.steps<number>("soaked");
      const seeing = soaks.flatMap((soak) =>
        soak.steps("obscured").map((obscured) => {
          const [before, after] = [
            messagesOf(soak.steps("working")[0], profile).at(-1),
            messagesOf(obscured, profile)[0],
          ];
          const rise = (after?.concentration ?? 0) - (before?.concentration ?? 0);
          const sees = soak.valueAt("aerosol", obscured.start)?.value === FULL_SCALE
            ? after?.status === STATUS.alarm
            : rise >= LEAST_STEP;
          const where = { at: obscured.start, detail: `at ${soak.data} C the reading rose by ${rise} ug/m3` };
          return check("it sees smoke", sees && after.fault === FAULT.none, where);
        })
      );
      return [worksIn(soaks, "C", profile), worst(seeing)];
    },
  }),
];
