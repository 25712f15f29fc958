import type { RunSummary } from "./model.ts";

/** Below this many units, a Cpk is too uncertain to state. */
export const UNITS_FOR_CPK = 30;

/** One measurement across the units of a lot. */
export interface Spread {
  clause: string;
  name: string;
  unit: string;
  low: number | null;
  high: number | null;
  simulated: boolean;
  /** One for each unit. */
  values: number[];
  mean: number;
  /** The sample standard deviation. */
  deviation: number;
  cpk?: number;
}

function margin(value: number, { low, high }: Pick<Spread, "low" | "high">): number {
  return Math.min(value - (low ?? -Infinity), (high ?? Infinity) - value);
}

/**
 * The measurements that several units have, against the same limits, in verified runs. A unit counts once, with its
 * worst value, so that a retest hides nothing; and simulated values are never pooled with real ones.
 */
export function spreadsOf(units: readonly RunSummary[][]): Spread[] {
  const found = new Map<string, Omit<Spread, "values" | "mean" | "deviation"> & { byUnit: Map<unknown, number> }>();
  for (const runs of units) {
    for (const { source, values } of runs.filter(({ check }) => check.standing === "verified")) {
      for (const [clause, name, value, unit, low, high] of values) {
        const simulated = source === "simulated";
        const key = `${clause}\n${name}\n${unit}\n${low} ${high} ${simulated}`;
        if (!found.has(key)) found.set(key, { clause, name, unit, low, high, simulated, byUnit: new Map() });
        const spread = found.get(key)!;
        const earlier = spread.byUnit.get(runs);
        if (earlier === undefined || margin(value, spread) < margin(earlier, spread)) spread.byUnit.set(runs, value);
      }
    }
  }
  return [...found.values()].filter(({ byUnit }) => byUnit.size > 1).map(({ byUnit, ...spread }) => {
    const values = [...byUnit.values()];
    const alike = values.every((value) => value === values[0]);
    const mean = alike ? values[0] : values.reduce((sum, value) => sum + value, 0) / values.length;
    const deviation = Math.sqrt(values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (values.length - 1));
    const cpk = values.length >= UNITS_FOR_CPK && !alike ? margin(mean, spread) / (3 * deviation) : undefined;
    return { ...spread, values, mean, deviation, cpk };
  });
}
