// From what instruments read to ohms, degrees and picofarads.
import { derive, type Quantity } from "../../rig/quantity.ts";
import { scaled } from "../quantities.ts";
import type { Settings } from "./settings.ts";

const KELVIN = 273.15;

/** Below this share of the cell voltage, the divider has nothing in its upper half. */
const OPEN_RATIO = 0.005;

/** The selected resistor, from the lower divider voltage over the cell voltage; `undefined` when open. */
export function ohmsOf(
  ratio: Quantity,
  { divider_ohms, multiplexer_ohms }: Settings["temperature"],
): Quantity | undefined {
  if (!(ratio.value > OPEN_RATIO + ratio.uncertainty)) return undefined;
  return derive([ratio], (ratio) => Math.max(1e-3, divider_ohms * (1 / ratio - 1) - 2 * multiplexer_ohms));
}

type Curve = Settings["temperature"]["curve"];

export function ohmsAt(celsius: number, { ohms_at_25, beta, percent_per_kelvin = 0 }: Curve): number {
  if (beta) return ohms_at_25 * Math.exp(beta * (1 / (celsius + KELVIN) - 1 / (25 + KELVIN)));
  return ohms_at_25 * (1 + percent_per_kelvin / 100 * (celsius - 25));
}

export function celsiusOf(ohms: Quantity, { ohms_at_25, beta, percent_per_kelvin = 0 }: Curve): Quantity {
  return derive(
    [ohms],
    (ohms) =>
      beta
        ? 1 / (1 / (25 + KELVIN) + Math.log(ohms / ohms_at_25) / beta) - KELVIN
        : 25 + (ohms / ohms_at_25 - 1) * 100 / percent_per_kelvin,
  );
}

/** The astable law, as the period that each picofarad adds. */
export function secondsPerPicofarad({ ra_ohms, rb_ohms }: Settings["pressure"]): number {
  return Math.LN2 * (ra_ohms + 2 * rb_ohms) * 1e-12;
}

/** What switching an element on adds at the timer: it was there before, in series with its switch. */
export function addedBy(picofarads: number, { switch_picofarads }: Settings["pressure"]): number {
  return picofarads ** 2 / (picofarads + switch_picofarads);
}

/** An element's capacitance from the frequencies with its switch on and off. All that stays the same cancels. */
export function picofaradsOf(on: Quantity, off: Quantity, timer: Settings["pressure"]): Quantity {
  return derive([on, off], (on, off) => {
    const added = (1 / on - 1 / off) / secondsPerPicofarad(timer);
    return added > 0 ? (added + Math.sqrt(added * (added + 4 * timer.switch_picofarads))) / 2 : added;
  });
}

export function percentOff(value: Quantity, expected: Quantity | number): Quantity {
  return derive([value, expected], (value, expected) => 100 * (value / expected - 1));
}

export function minus(a: Quantity, b: Quantity, scale = 1): Quantity {
  return scaled({ value: a.value - b.value, uncertainty: a.uncertainty + b.uncertainty }, scale);
}
