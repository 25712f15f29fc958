import type { Moment, Quantity } from "../../rig/quantity.ts";
import { median } from "./physics.ts";
import type { Profile } from "./profile.ts";
import { alike, type Reading } from "./readings.ts";

/** A free-running waveform, cut into its steps. */
export interface Segmented {
  /** One for each step, from the first change of level to the last. */
  readings: Reading[];
  /** The mean length of a step. */
  step: Quantity;
  /** When the level last changed. */
  lastChange: number;
}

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

/** Finds the steps with no clock to go by; `undefined` when there are too few. Equal neighbours are told by their length. */
export function segmented(samples: readonly Reading[], profile: Profile): Segmented | undefined {
  const all = changes(samples, profile);
  const usual = median(gaps(all))?.value ?? 0;
  const sharp = all.filter(({ timeUncertainty }) => timeUncertainty < usual / 2);
  const singles = gaps(sharp).filter(({ value }) => Math.abs(value / usual - 1) < 0.45);
  if (singles.length < 8) return undefined;
  const length = singles.reduce((sum, { value }) => sum + value, 0) / singles.length;

  const readings: Reading[] = [];
  let index = 0;
  gaps(sharp).forEach(({ value: gap }, change) => {
    const count = Math.max(1, Math.round(gap / length));
    for (let step = 0; step < count; step++) {
      const middle = sharp[change].t + (step + 0.5) * gap / count;
      while (Math.abs(samples[index + 1]?.t - middle) <= Math.abs(samples[index].t - middle)) index++;
      readings.push(samples[index]);
    }
  });
  const [first, last] = [sharp[0], sharp.at(-1)!];
  const uncertainty = (first.timeUncertainty + last.timeUncertainty) / readings.length;
  return { readings, step: { value: (last.t - first.t) / readings.length, uncertainty }, lastChange: last.t };
}
