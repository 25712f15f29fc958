import { measure, type Measured } from "../../../rig/findings.ts";
import { agreed, within } from "../../../rig/limits.ts";
import type { Trace } from "../clause.ts";
import { largeCurrent } from "../measurement/readings.ts";
import { cellStep, CHARGE, type Direction, DISCHARGE, type Pack, patience, socAmps } from "../pack/mod.ts";
import type { Profile, Settings } from "../profile.ts";
import { eachValue, observe, read, resolutionOf, type SignalName, valuesOf, waitUntil } from "../wire/mod.ts";

export type DriftPoint = Settings["state_of_charge"]["drift_points"][number];

/** Seconds that a current takes to move one percent of the nominal capacity. */
export function secondsPerPercent({ state_of_charge }: Settings, amps: number): number {
  return 36 * state_of_charge.capacity_ah / Math.abs(amps);
}

/** Cells that the bench cannot move do not sag, so a current shifts their open-circuit voltage toward a drift point. */
async function clearOfDrift(pack: Pack, { sign }: Direction): Promise<number> {
  const [point] = pointsOf(pack.settings, sign);
  if (pack.canSetCells || !point) return Infinity;
  const volts = await read(pack.bench, sign > 0 ? "High_Cell_Voltage" : "Low_Cell_Voltage") ?? point.cell_v;
  const ohms = Math.max(...pack.settings.cells.resistance_mohm.map(([, milliohms]) => milliohms)) / 1000;
  return Math.max(0, sign * (point.cell_v - volts) / ohms);
}

/** Moves `percent` of the nominal capacity, positive into the pack, as a step that begins and ends at rest. */
export async function flow(
  pack: Pack,
  name: string,
  data: object,
  percent: number,
  also: readonly SignalName[] = [],
): Promise<void> {
  const { bench, settings } = pack;
  const direction = percent > 0 ? CHARGE : DISCHARGE;
  const signals = ["Pack_SOC", "Pack_Current", ...also] as const;
  const end = (await read(bench, "Pack_SOC") ?? 50) + 2 * percent;
  const cap = Math.max(socAmps(settings, direction, end), settings[direction.settings].continuous_a / 2);
  const amps = await largeCurrent(pack, direction, Math.min(cap, await clearOfDrift(pack, direction)));
  if (Math.abs(amps) < 1) return;
  await bench.step(name, data, async () => {
    await observe(bench, signals);
    await pack.setCurrent(amps);
    await observe(bench, ["Pack_Current"], Math.abs(percent) * secondsPerPercent(settings, amps));
    await pack.setCurrent(0);
    await observe(bench, signals, settings.tolerances.response_s);
  });
}

/** The ampere-hours that the unit itself saw go in and come out. */
export function chargeMoved(trace: Trace, profile: Profile): { into: number; out: number } {
  const moved = { into: 0, out: 0 };
  let [amps, since] = [0, trace.start];
  eachValue(trace, profile, "Pack_Current", (value, t) => {
    moved[amps < 0 ? "into" : "out"] += Math.abs(amps) * (t - since) / 3600;
    amps = value;
    since = t;
  });
  return moved;
}

/** How far a signal moved from the start of a step to its end; `NaN` if it was not seen. */
export function movement(step: Trace, profile: Profile, name: SignalName): number {
  const values = valuesOf(step, profile, name);
  return values.length < 2 ? NaN : values.at(-1)!.value - values[0].value;
}

/** A state of charge's movement in a flow, less the charge moved over a capacity. */
export function countingError(
  name: string,
  step: Trace,
  profile: Profile,
  { signal = "Pack_SOC", ampereHours, unsure = 0 }: { signal?: SignalName; ampereHours: number; unsure?: number },
): Measured {
  const { into, out } = chargeMoved(step, profile);
  const [moved, counted] = [movement(step, profile, signal), 100 * (into - out) / ampereHours];
  // Nothing is shown by a state of charge that stays put while no charge is seen.
  const value = Math.abs(counted) > 2 * profile.tolerances.soc_pct ? moved - counted : NaN;
  const uncertainty = resolutionOf(profile, signal) + Math.abs(counted) * unsure / ampereHours;
  const limits = agreed(within(0, profile.tolerances.soc_pct, "%"), "tolerances.soc_pct");
  const detail = `moved by ${moved} % for ${counted.toFixed(1)} % counted`;
  return measure(name, { value, uncertainty }, limits, { at: step.end, detail });
}

/** 1 for a point that the rig approaches from below, -1 from above. */
export function signOf({ direction, soc_pct }: DriftPoint): 1 | -1 {
  return direction === "up" || (direction === "both" && soc_pct > 50) ? 1 : -1;
}

/** The points of one sign, from the middle outwards. */
export function pointsOf({ state_of_charge }: Settings, sign: number): DriftPoint[] {
  return state_of_charge.drift_points.filter((point) => signOf(point) === sign)
    .sort((a, b) => sign * (a.cell_v - b.cell_v));
}

/** A voltage that has surely reached a point. */
export function voltsPast(settings: Settings, point: DriftPoint): number {
  return point.cell_v + signOf(point) * cellStep(settings);
}

/** Waits for the state of charge to drift to a point that the cells have reached. */
export async function awaitDrift({ bench, settings }: Pack, point: DriftPoint): Promise<boolean> {
  const { drift_delay_s, drift_pct_per_s } = settings.state_of_charge;
  const distance = Math.abs(point.soc_pct - (await read(bench, "Pack_SOC") ?? point.soc_pct));
  const step = resolutionOf(bench.profile, "Pack_SOC");
  const arrived = (soc: number): boolean => signOf(point) * (point.soc_pct - soc) < step;
  return await waitUntil(
    bench,
    "Pack_SOC",
    arrived,
    patience(settings, drift_delay_s + 1.3 * distance / drift_pct_per_s),
  );
}
