// The figures that the sources give, and the test points that follow from them.
import { agreed, atMost, type Limits, within } from "../../rig/limits.ts";
import type { Profile } from "./profile.ts";

export const BITRATE = 500_000;
export const PERIOD = 1;
export const FIRST_FRAME = 2;
export const RESPONSE_TIME = 1;
export const ECO_CYCLE = 12.2;
export const ECO_AWAKE = 0.2;
export const THRESHOLD = 5000;
export const FULL_SCALE = 10_000;
export const ACCURACY_PERCENT = 15;
export const NOMINAL_VOLTS = 12;

/** A typical value, with the tolerance that the profile agrees for it. */
export function toleranced(profile: Profile, setting: keyof Profile["tolerance_percent"], typical: number): Limits {
  return agreed(
    within(typical, typical * profile.tolerance_percent[setting] / 100, "s"),
    `tolerance_percent.${setting}`,
  );
}

/** A time that the profile allows, and `more` seconds on top. */
export function allowed(profile: Profile, setting: keyof Profile["seconds"], more = 0): Limits {
  return agreed(atMost(profile.seconds[setting] + more, "s"), `seconds.${setting}`);
}

/** The longest ECO cycle that the profile allows. */
export function longestCycle(profile: Profile): number {
  return ECO_CYCLE * (1 + profile.tolerance_percent.eco_cycle / 100);
}

/** What a perfect sensor reads for each true ug/m3. */
export function nominalGain(profile: Profile): number {
  return (profile.reference_units_reading ?? THRESHOLD) / THRESHOLD;
}
