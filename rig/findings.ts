import type { Figure } from "./figures.ts";
import type { Limits } from "./limits.ts";
import type { Quantity } from "./quantity.ts";

/** Where a value was found. */
export interface Whereabouts {
  /** When, in seconds on the trace's time base. */
  at?: number;
  /** Which frame, cell or test point, in a few words. It follows the value in a failure's reason. */
  detail?: string;
}

/** A value held against its limits; the decision rule has not been applied yet. */
export interface Measured extends Whereabouts {
  /** The kind. */
  kind: "measured";
  /** What was measured. It stays the same from run to run, so that runs can be compared. */
  name: string;
  /** The value; `NaN` when it was never taken. */
  value: number;
  /** Its expanded uncertainty; 0 for counts, flags and decoded fields. */
  uncertainty: number;
  /** What it must meet. */
  limits: Limits;
  /** The value is 1 for yes and 0 for no. */
  flag?: boolean;
}

/** Something that a judge says in words. */
export interface Remark {
  /** A note changes nothing; the others hold the verdict back from `pass`. */
  kind: "note" | "inconclusive" | "not-run" | "not-applicable";
  /** The words. */
  text: string;
}

/** One thing that a judge found. */
export type Finding = Measured | Remark | Figure;

/** What a judge returns. Lists may nest, and `undefined` and `false` are left out. */
export type Findings = Finding | undefined | false | readonly Findings[];

/**
 * Holds a value against limits. A plain number is exact; `undefined` was never taken, and cannot pass.
 *
 * ```ts
 * import { atMost, measure } from "packproof";
 * measure("start-up delay", { value: 1.08, uncertainty: 0.002 }, atMost(2, "s"));
 * ```
 */
export function measure(
  name: string,
  value: Quantity | number | undefined,
  limits: Limits,
  { at, detail }: Whereabouts = {},
): Measured {
  const quantity = typeof value === "object" ? value : { value: value ?? NaN, uncertainty: 0 };
  return { kind: "measured", name, value: quantity.value, uncertainty: quantity.uncertainty, limits, at, detail };
}

/** A statement that must hold; `undefined` was never seen, and cannot pass. */
export function check(statement: string, holds: boolean | undefined, where?: Whereabouts): Measured {
  const value = holds === undefined ? undefined : +holds;
  return { ...measure(statement, value, { low: 1, high: 1, unit: "" }, where), flag: true };
}

/** How far inside its limits a value lies; negative outside. */
export function margin({ value, limits: { low, high } }: Measured): number {
  return Math.min(low === null ? Infinity : value - low, high === null ? Infinity : high - value);
}

// Sure failures first, then what may be outside, then what is missing, then what is merely closest.
function severity(measured: Measured): [number, number] {
  const [inside, { uncertainty, limits }] = [margin(measured), measured];
  const misses = (distance: number): boolean => limits.exclusive ? distance <= 1e-12 : distance < -1e-12;
  if (misses(inside + uncertainty)) return [4, -inside];
  if (misses(inside)) return [3, -inside];
  if (Number.isNaN(inside + uncertainty) || !Number.isFinite(measured.value)) return [2, 0];
  return [misses(inside - uncertainty) ? 1 : 0, uncertainty - inside];
}

/** The worst of many test points, to stand for them all. With none at all, the evidence is too thin. */
export function worst(points: readonly Measured[]): Finding {
  if (points.length === 0) return inconclusive("no test point was measured");
  return points.reduce((worstSoFar, point) => {
    const [a, b] = [severity(worstSoFar), severity(point)];
    return b[0] > a[0] || (b[0] === a[0] && b[1] > a[1]) ? point : worstSoFar;
  });
}

/** Something that the reader should know. It is added to the reason of a failure. */
export function note(text: string): Remark {
  return { kind: "note", text };
}

/** The evidence is too thin for a pass. A failed measurement still fails. */
export function inconclusive(reason: string): Remark {
  return { kind: "inconclusive", text: reason };
}

/** The bench or capture lacks something. A failed measurement still fails. */
export function notRun(reason: string): Remark {
  return { kind: "not-run", text: reason };
}

/** The profile switches the feature off; the reason names the setting. */
export function notApplicable(reason: string): Remark {
  return { kind: "not-applicable", text: reason };
}

/** Ends a judge early, as inconclusive. */
export class ThinEvidence extends Error {}

/** The value, if the trace has it; otherwise the judge ends here, and the clause is inconclusive for this reason. */
export function required<T>(value: T | undefined | null, reason: string): T {
  if (value === undefined || value === null) throw new ThinEvidence(reason);
  return value;
}

/** Findings as one flat list. */
export function flatten(findings: Findings): Finding[] {
  if (!findings) return [];
  return "kind" in findings ? [findings] : findings.flatMap(flatten);
}
