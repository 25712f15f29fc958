/** What a measurement must meet. Limits are inclusive unless `exclusive`. */
export interface Limits {
  /** The lowest value allowed. */
  low: number | null;
  /** The highest value allowed. */
  high: number | null;
  /** The unit of the value and its limits; empty for a count or a flag. */
  unit: string;
  /** A value equal to a limit fails. */
  exclusive?: boolean;
  /** The profile setting that the limit comes from; absent when the source document specifies it. */
  setting?: string;
}

/** No more than `high`. */
export function atMost(high: number, unit = ""): Limits {
  return { low: null, high, unit };
}

/** No less than `low`. */
export function atLeast(low: number, unit = ""): Limits {
  return { low, high: null, unit };
}

/** Less than `high`. */
export function below(high: number, unit = ""): Limits {
  return { ...atMost(high, unit), exclusive: true };
}

/** More than `low`. */
export function above(low: number, unit = ""): Limits {
  return { ...atLeast(low, unit), exclusive: true };
}

/** From `low` to `high`. */
export function between(low: number, high: number, unit = ""): Limits {
  return { low, high, unit };
}

/** No farther from `expected` than `tolerance`. */
export function within(expected: number, tolerance: number, unit = ""): Limits {
  return between(expected - tolerance, expected + tolerance, unit);
}

/** This value and no other. */
export function exactly(value: number, unit = ""): Limits {
  return between(value, value, unit);
}

/** Marks limits as agreed in a setting of the profile, not specified by the source. */
export function agreed(limits: Limits, setting: string): Limits {
  return { ...limits, setting };
}
