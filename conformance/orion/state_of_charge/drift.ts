import { check, type Findings, measure } from "../../../rig/findings.ts";
import { agreed, within } from "../../../rig/limits.ts";
import { manual, type Step, unless } from "../clause.ts";
import {
  cellsChanged,
  cellStep,
  moveSoc,
  outputsFigure,
  type Pack,
  packClause,
  patience,
  provided,
  restart,
  timerLimits,
} from "../pack/mod.ts";
import type { Profile, Settings } from "../profile.ts";
import { changesOf, observe, periodOf, read, resolutionOf, waitUntil } from "../wire/mod.ts";
import { awaitDrift, type DriftPoint, movement, pointsOf, signOf, voltsPast } from "./moves.ts";

const source = manual("State of Charge Calculation", "Determining State of Charge Correction Drift Points");
/** Percent that a drift must have to go, for its rate to be timed. */
const RUN_UP = 10;

/** Lets the cells rest, and puts the state of charge well short of a point. False if it cannot be. */
async function approach(pack: Pack, point: DriftPoint): Promise<boolean> {
  const { bench, settings } = pack;
  await pack.setCells(settings.test.cell_v);
  await bench.clock.sleep(settings.tolerances.response_s);
  const start = point.soc_pct - signOf(point) * RUN_UP;
  const soc = await read(bench, "Pack_SOC");
  if (soc === undefined || start < 0 || start > 100) return false;
  return signOf(point) * (start - soc) >= 0 || await moveSoc(pack, start);
}

function driftFindings(step: Step<DriftPoint>, profile: Profile, settings: Settings): Findings {
  const { drift_delay_s: delay, drift_pct_per_s: rate } = settings.state_of_charge;
  const { soc_pct, timer_pct, timer_s } = settings.tolerances;
  const [resolution, period] = [resolutionOf(profile, "Pack_SOC"), periodOf(profile, "Pack_SOC")];
  const [before, ...changes] = changesOf(step, profile, "Pack_SOC");
  const where = { at: step.end, detail: `the point of ${step.data.cell_v} V and ${step.data.soc_pct} %` };
  const reached = changes.at(-1) ?? before;
  const arrival = measure(
    "error of the value drifted to",
    reached && reached.value - step.data.soc_pct,
    agreed(within(0, soc_pct, "%"), "tolerances.soc_pct"),
    where,
  );
  if (changes.length === 0) return arrival;
  const largest = Math.max(
    ...changes.map(({ value }, index) => Math.abs(value - (changes[index - 1] ?? before).value)),
  );
  // The first count shows up to one count's time after the drift has begun.
  const hidden = (resolution / rate + period) / 2;
  const from = cellsChanged(step);
  const began = { value: changes[0].t - from.t - hidden, uncertainty: hidden + from.timeUncertainty };
  // The last count may be cut short by the point's value.
  const [first, last] = [changes[0], changes.at(-2)];
  const pace = last && last.t > first.t ? Math.abs(last.value - first.value) / (last.t - first.t) : undefined;
  return [
    arrival,
    measure("drift delay", began, timerLimits(settings, delay), where),
    check("it drifts without a jump", largest <= resolution + Math.max(resolution, rate * (period + timer_s)), where),
    pace !== undefined && measure(
      "drift rate",
      { value: pace, uncertainty: pace * (period + 2 * first.timeUncertainty) / (last!.t - first.t) },
      agreed(within(rate, rate * timer_pct / 100, "%/s"), "tolerances.timer_pct"),
      where,
    ),
  ];
}

export const drifts = packClause({
  id: "ORI-SOC-03",
  title: "It drifts at a drift point",
  requirement: "At a drift point the state of charge moves to that point's value after the set delay, at the set " +
    "rate, without a jump.",
  method: "Takes the resting cells just past each point in turn, and follows the state of charge. Before the first " +
    "it holds them just short of it, and past it for less than the delay.",
  source,
  notApplicable: unless((s) => s.state_of_charge.drift_points.length > 0, "state_of_charge.drift_points is empty"),
  current: true,
  async procedure(pack, bench): Promise<void> {
    const { settings } = pack;
    const { drift_delay_s, drift_pct_per_s } = settings.state_of_charge;
    for (const sign of [1, -1]) {
      const points = pointsOf(settings, sign);
      if (sign < 0 && points.length > 0) await restart(pack);
      for (const point of points) {
        if (!await approach(pack, point)) continue;
        if (point === points[0]) {
          await bench.step("short", point, async () => {
            await pack.setCells(voltsPast(settings, point));
            await observe(bench, ["Pack_SOC"], drift_delay_s / 2);
            await pack.setCells(point.cell_v - sign * cellStep(settings));
            await observe(bench, ["Pack_SOC"], patience(settings, drift_delay_s + 1 / drift_pct_per_s));
          });
        }
        await bench.step("drift", point, async () => {
          await observe(bench, ["Pack_SOC"]);
          await pack.setCells(voltsPast(settings, point));
          await awaitDrift(pack, point);
          await observe(bench, ["Pack_SOC"], 2 * settings.tolerances.soc_pct / drift_pct_per_s);
        });
      }
    }
  },
  judge(trace, profile, settings): Findings {
    const steps = trace.steps<DriftPoint>("drift");
    const all = steps.length === settings.state_of_charge.drift_points.length;
    return [
      steps.map((step) => driftFindings(step, profile, settings)),
      trace.steps<DriftPoint>("short").map((step) => {
        const moved = Math.abs(movement(step, profile, "Pack_SOC"));
        const still = Number.isNaN(moved) ? undefined : moved <= resolutionOf(profile, "Pack_SOC");
        return check("short of a point it does not drift", still, { at: step.end, detail: `${step.data.cell_v} V` });
      }),
      provided(
        all,
        "the state of charge could not be brought short of every point",
        () => outputsFigure(trace, profile, "Drift at each point", { Pack_SOC: "state of charge" }, []),
      ),
    ];
  },
});

function oneWayPoints(settings: Settings): DriftPoint[] {
  return [1, -1].flatMap((sign) => pointsOf(settings, sign).find(({ direction }) => direction !== "both") ?? []);
}

export const driftDirection = packClause({
  id: "ORI-SOC-04",
  title: "One-way drift points",
  requirement: "An up-only point never lowers the state of charge and uses the highest cell; a down-only point never " +
    "raises it and uses the lowest.",
  method: "Takes a single cell past the point. Then counts the state of charge beyond the point's value, and holds " +
    "the cells on each side of the point for longer than the delay.",
  source,
  notApplicable: unless(
    (s) => oneWayPoints(s).length > 0,
    "no point of state_of_charge.drift_points is up or down only",
  ),
  current: true,
  async procedure(pack, bench): Promise<void> {
    const { settings } = pack;
    const { drift_delay_s, drift_pct_per_s } = settings.state_of_charge;
    const clear = 2 * settings.tolerances.soc_pct;
    for (const [index, point] of oneWayPoints(settings).entries()) {
      if (index > 0) await restart(pack);
      if (!await approach(pack, point)) continue;
      await bench.step("one cell", point, async () => {
        await observe(bench, ["Pack_SOC"]);
        await pack.setCell(settings.cells.count >> 1, voltsPast(settings, point));
        await awaitDrift(pack, point);
      });
      await pack.setCells(settings.test.cell_v);
      await bench.clock.sleep(settings.tolerances.response_s);
      const beyond = point.soc_pct + signOf(point) * clear;
      if (!await moveSoc(pack, beyond)) continue;
      await bench.step("beyond", point, async () => {
        await observe(bench, ["Pack_SOC"]);
        for (const side of [-1, 1]) {
          await pack.setCells(point.cell_v + side * cellStep(settings));
          const returned = (soc: number): boolean => signOf(point) * (beyond - soc) >= clear / 2;
          await waitUntil(bench, "Pack_SOC", returned, patience(settings, drift_delay_s + clear / 2 / drift_pct_per_s));
        }
      });
    }
  },
  judge(trace, profile, settings): Findings {
    const onward = (step: Step<DriftPoint>): number => signOf(step.data) * movement(step, profile, "Pack_SOC");
    const holds = (step: Step<DriftPoint>, statement: string, least: number): Findings =>
      check(statement, Number.isNaN(onward(step)) ? undefined : onward(step) >= least, {
        at: step.end,
        detail: `the ${step.data.direction}-only point of ${step.data.cell_v} V`,
      });
    const beyond = trace.steps<DriftPoint>("beyond");
    return [
      trace.steps<DriftPoint>("one cell").map((step) => holds(step, "a single cell starts the drift", RUN_UP / 2)),
      beyond.map((step) => holds(step, "it never drifts the other way", -resolutionOf(profile, "Pack_SOC"))),
      provided(
        beyond.length === oneWayPoints(settings).length,
        "the state of charge could not be brought beyond a point",
        () => outputsFigure(trace, profile, "Drift by one cell, and none back", { Pack_SOC: "state of charge" }, []),
      ),
    ];
  },
});
