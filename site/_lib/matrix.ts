import type { Verdict } from "../../rig/result.ts";
import { describeCounts } from "../../reports/run_record.ts";
import type { RunSummary } from "./model.ts";
import { applicable, gravest, outcomeOf } from "./outcome.ts";

/** One group of clauses in one run. */
interface Cell {
  verdict: Verdict;
  passed: number;
  applicable: number;
  words: string;
  /** The group's place on the run's page. */
  index: number;
}

/** Clause groups by run. */
export interface Matrix {
  groups: string[];
  rows: { run: RunSummary; cells: (Cell | undefined)[] }[];
}

/** How many runs a matrix shows before the reader asks for more. */
export const MOST_ROWS = 10;
const MOST_GROUPS = 40;
const URGENCY = ["fail", "void", "inconclusive", "pass"];

/** The runs that need a look first, and within each kind the latest. They are given oldest first. */
export function byUrgency(runs: readonly RunSummary[]): RunSummary[] {
  const kinds = Map.groupBy(runs.toReversed(), (run): string => outcomeOf(run).tone);
  return URGENCY.flatMap((tone) => kinds.get(tone) ?? []);
}

export function matrixOf(runs: readonly RunSummary[]): Matrix {
  const believed = runs.filter(({ check }) => check.recomputed);
  const titles = [...believed, ...runs].flatMap(({ groups }) => groups.map(([title]) => title));
  const groups = [...new Set(titles)].slice(0, MOST_GROUPS);
  const cellOf = (run: RunSummary, group: string): Cell | undefined => {
    const index = run.groups.findIndex(([title]) => title === group);
    if (index < 0) return undefined;
    const [, counts] = run.groups[index];
    const words = describeCounts(counts);
    return { verdict: gravest(counts), passed: counts.pass, applicable: applicable(counts), words, index };
  };
  return { groups, rows: runs.map((run) => ({ run, cells: groups.map((group) => cellOf(run, group)) })) };
}
