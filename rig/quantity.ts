import type { Accuracy } from "./ports.ts";

/** A value with its expanded uncertainty. */
export interface Quantity {
  /** The best estimate. */
  value: number;
  /** The true value lies no farther from it than this. */
  uncertainty: number;
}

/** A moment with its uncertainty. A frame is one, given the uncertainty of its channel: see `Trace.moment`. */
export interface Moment {
  /** Seconds on the trace's time base. */
  t: number;
  /** The event happened no farther from it than this. */
  timeUncertainty: number;
}

/** The uncertainty that an instrument's accuracy gives a value. */
export function uncertaintyOf(value: number, accuracy: Accuracy = {}): number {
  return (accuracy.absolute ?? 0) + (Number.isFinite(value) ? (accuracy.relative ?? 0) * Math.abs(value) : 0);
}

/** The time from one moment to another. */
export function elapsed(from: Moment, to: Moment): Quantity {
  return { value: to.t - from.t, uncertainty: from.timeUncertainty + to.timeUncertainty };
}

/** The mean of readings of one instrument. Their errors may all lean one way, so averaging does not shrink them. */
export function mean(quantities: readonly Quantity[]): Quantity {
  const average = (field: keyof Quantity): number =>
    quantities.reduce((sum, quantity) => sum + quantity[field], 0) / quantities.length;
  return { value: average("value"), uncertainty: average("uncertainty") };
}

/** A formula's result. Each input is moved to both ends of its uncertainty, and the worse effects are added. */
export function derive(inputs: readonly (Quantity | number)[], formula: (...values: number[]) => number): Quantity {
  const values = inputs.map((input) => typeof input === "number" ? input : input.value);
  const value = formula(...values);
  let uncertainty = 0;
  inputs.forEach((input, index) => {
    if (typeof input === "number") return;
    const effect = (shift: number): number => Math.abs(formula(...values.with(index, input.value + shift)) - value);
    uncertainty += Math.max(effect(input.uncertainty), effect(-input.uncertainty));
  });
  return { value, uncertainty };
}
