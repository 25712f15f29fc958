import type { Defect } from "../drivers/simulated/simulator.ts";
import { clausesOf, isSelected } from "../rig/suite.ts";
import { type Probe, type Subject, told } from "./probe.ts";
import { simulate } from "./trial.ts";

const MOST_SEEDS = 5;

async function problemsOf({ name, breaks }: Defect<unknown>, subject: Subject): Promise<string[]> {
  const { suite, simulator, quick, seeds } = subject;
  const problems: string[] = [];
  for (let seed = 1; seed <= Math.min(seeds, MOST_SEEDS) && problems.length === 0; seed++) {
    // The whole suite once, to see that nothing else fails; then other seeds on the listed clauses.
    const only = seed === 1 && !quick ? [] : breaks;
    const { clauses } = await simulate(suite, simulator, { defect: name, seed, only });
    const wrong = clauses.filter(({ id, verdict }) =>
      verdict === "error" || breaks.includes(id) !== (verdict === "fail")
    );
    problems.push(
      ...wrong.map((clause) => `seed ${seed}: ${breaks.includes(clause.id) ? "" : "unlisted "}${told(clause)}`),
    );
  }
  return problems;
}

/** Each defect fails exactly what it lists, and each clause is listed. */
export function sensitivityProbes(subject: Subject): Probe[] {
  const { suite, simulator: { defects }, only } = subject;
  const ids = clausesOf(suite).map(({ id }) => id);
  const listed = defects.flatMap(({ breaks }) => breaks);
  const problems = [
    ...ids.filter((id) => isSelected(id, only) && !listed.includes(id)).map((id) => `no defect fails ${id}`),
    ...listed.filter((id) => !ids.includes(id)).map((id) => `a defect lists ${id}, which is no clause`),
    ...defects.filter(({ breaks }) => breaks.length === 0).map(({ name }) => `${name} lists no clause`),
  ];
  return [
    { subject: "every clause has a defect", clauses: [], run: () => Promise.resolve({ problems }) },
    ...defects.filter(({ breaks }) => breaks.some((id) => isSelected(id, only))).map((defect) => ({
      subject: defect.name,
      clauses: [...defect.breaks],
      run: async () => ({ problems: await problemsOf(defect, subject) }),
    })),
  ];
}
