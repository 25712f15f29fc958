import { isDeepStrictEqual } from "node:util";
import { Random } from "../drivers/simulated/random.ts";
import { builtInProfile, loadProfile } from "../formats/profile.ts";
import { Judging } from "../rig/judging.ts";
import type { ClauseResult } from "../rig/result.ts";
import { isSelected } from "../rig/suite.ts";
import { TraceParser } from "../rig/trace_format.ts";
import { type Probe, type Subject, told } from "./probe.ts";
import { simulate, type Trial } from "./trial.ts";

async function fromStoredLines({ suite, simulator, only }: Subject): Promise<string[]> {
  const { profile } = loadProfile(suite, builtInProfile(suite), { source: "simulated" });
  const judging = new Judging({ suite, profile, rule: "guard-band", only });
  const parser = new TraceParser("the trace", { segment: (segment) => judging.segment(segment) });
  const writer = { line: (text: string): void => parser.push(text), sync(): void {}, attach: (name: string) => name };
  const { clauses } = await simulate(suite, simulator, { only, writer });
  parser.end();
  return judging.results().filter((again, index) => !isDeepStrictEqual(again, clauses[index]))
    .map((again) => `from the stored trace the result differs: ${told(again)}`);
}

async function inOtherOrders({ suite, simulator, only, quick }: Subject): Promise<string[]> {
  const run = async (trial: Trial): Promise<ClauseResult[]> =>
    (await simulate(suite, simulator, { only, ...trial })).clauses;
  const usual = await run({});
  const problems: string[] = [];
  const compare = (how: string, clauses: ClauseResult[], ids: readonly string[] = []): void => {
    const changed = clauses.filter(({ id, verdict }, index) => isSelected(id, ids) && verdict !== usual[index].verdict);
    problems.push(...changed.map((clause) => `${how}, ${told(clause)}`));
  };
  compare("in reverse order", await run({ reorder: (jobs) => jobs.toReversed() }));
  for (const seed of quick ? [] : [1, 2, 3]) {
    compare(`in shuffled order ${seed}`, await run({ reorder: (jobs) => new Random(seed).shuffled(jobs) }));
  }
  for (const { id } of usual.filter(({ id }) => isSelected(id, only))) {
    compare("alone", await run({ only: [id] }), [id]);
  }
  return problems;
}

/** Results follow from the stored trace alone, and not from the order of clauses. */
export function recomputationProbes(subject: Subject): Probe[] {
  return [
    { subject: "the stored trace", clauses: [], run: async () => ({ problems: await fromStoredLines(subject) }) },
    {
      subject: "other orders, and each clause alone",
      clauses: [],
      run: async () => ({ problems: await inOtherOrders(subject) }),
    },
  ];
}
