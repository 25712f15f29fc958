import { simulatedBench } from "../drivers/simulated/bench.ts";
import type { Simulator } from "../drivers/simulated/simulator.ts";
import { builtInProfile, loadProfile } from "../formats/profile.ts";
import type { OpenBench } from "../rig/ports.ts";
import type { ClauseResult, Verdict } from "../rig/result.ts";
import { type RunnerOptions, type RunnerOutcome, runProcedures } from "../rig/runner.ts";
import type { InputFile, Suite } from "../rig/suite.ts";

/** How to vary a simulated run. */
export interface Trial extends Pick<RunnerOptions, "only" | "reorder" | "writer" | "stress"> {
  seed?: number;
  /** A defect's name; it brings its flaws and its variant. */
  defect?: string;
  flaws?: object;
  dead?: boolean;
  /** A variant's name, or the settings that differ from the built-in profile. */
  variant?: string | Record<string, unknown>;
  /** What the unit is programmed with, where that is not the profile that judges it. */
  unitVariant?: string | Record<string, unknown>;
  dbc?: InputFile;
  /** Changes the bench before the run, as by removing a port. */
  alter?(bench: OpenBench): void;
}

/** Runs a suite against its simulated device, in memory. */
export async function simulate(suite: Suite, simulator: Simulator, trial: Trial = {}): Promise<RunnerOutcome> {
  const defect = simulator.defects.find(({ name }) => name === trial.defect);
  if (trial.defect && !defect) throw new Error(`There is no defect ${trial.defect}`);
  const load = (variant: Trial["variant"]): ReturnType<typeof loadProfile> =>
    loadProfile(suite, builtInProfile(suite, variant), { source: "simulated", dbc: trial.dbc });
  const loaded = load(trial.variant ?? defect?.variant);
  const { settings } = trial.unitVariant ? load(trial.unitVariant) : loaded;
  const bench = simulatedBench(simulator, { ...trial, settings, flaws: trial.flaws ?? defect?.flaws });
  trial.alter?.(bench);
  try {
    return await runProcedures({ stress: true, ...trial, suite, profile: loaded.profile, rule: "guard-band", bench });
  } finally {
    await bench.close();
  }
}

/** The ids of the clauses that got a verdict. */
export function idsWith(verdict: Verdict, { clauses }: { clauses: ClauseResult[] }): string[] {
  return clauses.filter((clause) => clause.verdict === verdict).map(({ id }) => id);
}
