import type { Moment, Quantity } from "../../rig/quantity.ts";
import { median } from "../quantities.ts";
import type { Profile } from "./profile.ts";
import { alike, type Reading } from "./readings.ts";

/** A free-running waveform, cut into its steps. */
export interface Segmented {
  /** One for each step, from the first change of level to the last. */
  readings: Reading[];
  /** The steps in whose middle the meter took no sample. */
  missed: Set<number>;
  /** Whether every gap between two changes was clearly a whole number of steps. */
  even: boolean;
  /** The mean length of a step. */
  step: Quantity;
  /** When the level last changed. */
  lastChange: number;
}

const FEWEST_CHANGES = 9;

/** The moments between two plateaus. A lone sample between them was taken while the divider settled. */
function changes(samples: readonly Reading[], profile: Profile): Moment[] {
  const found: Moment[] = [];
  let plateauEnd: Reading | undefined;
  for (let index = 1; index < samples.length; index++) {
    const [first, second] = [samples[index - 1], samples[index]];
    if (!alike(first, second, profile)) continue;
    if (plateauEnd && !alike(plateauEnd, first, profile)) {
      const half = (first.t - plateauEnd.t) / 2;
      found.push({ t: plateauEnd.t + half, timeUncertainty: half + first.timeUncertainty });
    }
    plateauEnd = second;
  }
  return found;
}

function gaps(moments: readonly Moment[]): { value: number }[] {
  return moments.slice(1).map(({ t }, index) => ({ value: t - moments[index].t }));
}

/** The length of a step. Short gaps are counted first, so that the estimate is good by the time it meets a long one. */
function stepLength(gaps: readonly { value: number }[], usual: number): number {
  let length = usual;
  for (const most of [1, 3, 8, Infinity]) {
    const counted = gaps.map(({ value }) => ({ value, count: Math.round(value / length) }))
      .filter(({ count }) => count >= 1 && count <= most);
    length = counted.reduce((sum, { value }) => sum + value, 0) / counted.reduce((sum, { count }) => sum + count, 0);
  }
  return length;
}

/** Finds the steps with no clock to go by; `undefined` when there are too few. Equal neighbours are told by their length. */
export function segmented(all: readonly Reading[], profile: Profile): Segmented | undefined {
  const usual = median(gaps(changes(all, profile)))?.value ?? 0;
  // A meter that stalled may have measured at any time while it did.
  const samples = all.filter(({ timeUncertainty }) => timeUncertainty < usual / 6);
  const sharp = changes(samples, profile).filter(({ timeUncertainty }) => timeUncertainty < usual / 3);
  const length = stepLength(gaps(sharp), usual);
  if (sharp.length < FEWEST_CHANGES || !(length > 0)) return undefined;

  const readings: Reading[] = [];
  const missed = new Set<number>();
  let [index, even] = [0, true];
  gaps(sharp).forEach(({ value: gap }, change) => {
    const count = Math.max(1, Math.round(gap / length));
    even &&= Math.abs(gap / length - count) < 0.45;
    for (let step = 0; step < count; step++) {
      const middle = sharp[change].t + (step + 0.5) * gap / count;
      while (Math.abs(samples[index + 1]?.t - middle) <= Math.abs(samples[index].t - middle)) index++;
      if (Math.abs(samples[index].t - middle) > length / 6) missed.add(readings.length);
      readings.push(samples[index]);
    }
  });
  const [first, last] = [sharp[0], sharp.at(-1)!];
  const uncertainty = (first.timeUncertainty + last.timeUncertainty) / readings.length;
  const step = { value: (last.t - first.t) / readings.length, uncertainty };
  return { readings, missed, even, step, lastChange: changes(all, profile).at(-1)!.t };
}
