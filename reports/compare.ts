import type { ClauseResult, Measurement, Verdict } from "../rig/result.ts";

/** A clause whose verdict differs between two runs; `null` where a run lacks the clause. */
export interface VerdictChange {
  id: string;
  title: string;
  before: Verdict | null;
  after: Verdict | null;
}

/** A measurement that moved by more than both uncertainties together, or whose limits differ. */
export interface Drift {
  id: string;
  before: Measurement;
  after: Measurement;
  limitsChanged: boolean;
}

/** How a second run differs from a first. */
export interface Comparison {
  verdicts: VerdictChange[];
  drifts: Drift[];
}

function driftOf(id: string, before: Measurement, after: Measurement): Drift[] {
  const limitsChanged = before.low !== after.low || before.high !== after.high;
  const moved = before.value === null || after.value === null
    ? before.value !== after.value
    : Math.abs(after.value - before.value) > before.uncertainty + after.uncertainty;
  return moved || limitsChanged ? [{ id, before, after, limitsChanged }] : [];
}

/** Lists changed verdicts and measurements that drifted. */
export function compareClauses(first: readonly ClauseResult[], second: readonly ClauseResult[]): Comparison {
  const comparison: Comparison = { verdicts: [], drifts: [] };
  for (const [id, title] of new Map([...first, ...second].map(({ id, title }) => [id, title]))) {
    const [before, after] = [first, second].map((clauses) => clauses.find((clause) => clause.id === id));
    if (before?.verdict !== after?.verdict) {
      comparison.verdicts.push({ id, title, before: before?.verdict ?? null, after: after?.verdict ?? null });
    }
    const later = Map.groupBy(after?.measurements ?? [], ({ name }) => name);
    for (const measurement of before?.measurements ?? []) {
      const partner = later.get(measurement.name)?.shift();
      if (partner) comparison.drifts.push(...driftOf(id, measurement, partner));
    }
  }
  return comparison;
}
