import { simulatedBench } from "../drivers/simulated/bench.ts";
import type { Simulator } from "../drivers/simulated/simulator.ts";
import { suggest } from "../formats/nearest.ts";
import { builtInProfile, loadProfile } from "../formats/profile.ts";
import { runFrom } from "../reports/bench_run.ts";
import type { RunOptions, StoredRun } from "../reports/run_folder.ts";
import { InputError } from "../rig/errors.ts";
import type { Progress } from "../rig/runner.ts";
import { BUILT_IN } from "./built_in.ts";

/** What a run on the simulated bench is made from. */
export interface SimulatedRunOptions extends RunOptions {
  /** The simulated device; a built-in suite has its own. */
  simulator?: Simulator;
  /** Noise, jitter and tolerances are drawn from it; 1 by default. */
  seed?: number;
  /** The name of a defect to seed. */
  defect?: string;
  /** A variant of the built-in profile, where no `profile` is given. */
  variant?: string;
  /** Stops the run, and keeps it as a partial one. */
  signal?: AbortSignal;
  /** Hears how it is going. */
  progress?: Progress;
}

/**
 * Runs a suite against its simulated device in virtual time, stress clauses too, and stores the run.
 *
 * ```ts
 * import { builtInSuite, runSimulated } from "packproof";
 * const out = await Deno.makeTempDir();
 * const { record } = await runSimulated({ suite: await builtInSuite("bas"), only: ["BAS-MODE-01"], out });
 * if (record.counts.pass !== 1) throw new Error("the simulated sensor starts late");
 * await Deno.remove(out, { recursive: true });
 * ```
 */
export async function runSimulated(options: SimulatedRunOptions): Promise<StoredRun> {
  const { suite, seed = 1, simulator = await BUILT_IN.get(suite.device)?.simulator?.() } = options;
  if (!simulator) throw new InputError(`The ${suite.device} suite has no simulated device. Give --bench or --capture.`);
  const defect = simulator.defects.find(({ name }) => name === options.defect);
  if (options.defect !== undefined && !defect) {
    const remedy = suggest(options.defect, simulator.defects.map(({ name }) => name));
    throw new InputError(`There is no defect "${options.defect}" for ${suite.device}. ${remedy}`);
  }
  const profile = options.profile ?? builtInProfile(suite, options.variant ?? defect?.variant);
  const { settings } = loadProfile(suite, profile, { source: "simulated", dbc: options.dbc });
  const bench = simulatedBench(simulator, { settings, seed, flaws: defect?.flaws });
  try {
    return await runFrom({ simulation: { seed, defect: defect?.name } }, { ...options, bench, profile, stress: true });
  } finally {
    await bench.close();
  }
}
