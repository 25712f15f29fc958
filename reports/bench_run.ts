import { existsSync } from "node:fs";
import { join } from "node:path";
import { messageOf } from "../rig/errors.ts";
import { Judging, type Terms } from "../rig/judging.ts";
import type { OpenBench } from "../rig/ports.ts";
import { type Progress, runProcedures } from "../rig/runner.ts";
import { exportTraffic } from "./exports/traffic.ts";
import type { Signer } from "./keys.ts";
import { beginRun, finishRun, type RunOptions, saveResult, type StoredRun } from "./run_folder.ts";
import { FILES, type RunRecord } from "./run_record.ts";
import { TraceFile } from "./trace_file.ts";
import { writeWhole } from "./write_whole.ts";

/** What a run on a bench is driven by. */
export interface BenchControls {
  /** The bench. The caller closes it. */
  bench: OpenBench;
  /** Stops the run, makes the bench safe and keeps a partial run. */
  signal?: AbortSignal;
  /** Hears how it is going. */
  progress?: Progress;
}

/** What a run on a bench is made from. */
export interface BenchRunOptions extends RunOptions, BenchControls {
  /** Whether clauses that may harm the device run. */
  stress?: boolean;
}

/** Where a run's bench came from, for the record and for `--resume`. */
export interface BenchOrigin {
  file?: { path: string; bytes: Uint8Array };
  simulation?: RunRecord["simulation"];
}

/** Runs a suite on a bench, and stores the run. */
export function runSuite(options: BenchRunOptions): Promise<StoredRun> {
  return runFrom({}, options);
}

/** {@linkcode runSuite}, for a bench that a file or the simulator describes. */
export async function runFrom(origin: BenchOrigin, options: BenchRunOptions): Promise<StoredRun> {
  const { bench, stress = false } = options;
  const more = { stress, instruments: bench.instruments, simulation: origin.simulation };
  const { terms, ...run } = beginRun(options, bench.simulated ? "simulated" : "bench", more);
  storeBenchFile(run, origin);
  await carryOn(run, terms, new Judging(terms), options);
  return run;
}

/** Keeps the bench file with the run; one that differs on resuming is kept beside the first. */
export function storeBenchFile({ directory }: StoredRun, { file }: BenchOrigin): void {
  if (!file) return;
  const text = new TextDecoder().decode(file.bytes);
  for (let number = 1;; number++) {
    const path = join(directory, number === 1 ? FILES.bench : `bench-${number}.yaml`);
    if (!existsSync(path)) writeWhole(path, file.bytes);
    if (new TextDecoder().decode(Deno.readFileSync(path)) === text) break;
  }
  writeWhole(join(directory, FILES.resume), JSON.stringify({ version: 1, bench: file.path }) + "\n");
}

/** Runs the procedures that a stored run still lacks, and finishes it. */
export async function carryOn(
  run: StoredRun,
  terms: Terms,
  judging: Judging,
  { bench, signal, progress, signer }: BenchControls & { signer?: Signer },
): Promise<void> {
  const { directory, record } = run;
  const realTime = !bench.clock.virtual;
  const begin: Progress["begin"] = (...step) => {
    if (realTime) saveResult(run, judging.results());
    progress?.begin?.(...step);
  };
  let outcome;
  {
    using writer = new TraceFile(directory, realTime);
    const { stress } = record;
    outcome = await runProcedures({
      ...terms,
      bench,
      stress,
      signal,
      judging,
      writer,
      progress: { ...progress, begin },
    });
  }
  const { clauses, stopped, unsafe, duration } = outcome;
  Object.assign(record, {
    status: stopped ? "partial" : "complete",
    stopped,
    unsafe: unsafe.length > 0 ? unsafe : undefined,
    duration: +(record.duration + duration).toFixed(6),
  });
  try {
    const resume = join(directory, FILES.resume);
    if (!stopped && !clauses.some(({ verdict }) => verdict === "error") && existsSync(resume)) Deno.removeSync(resume);
    saveResult(run, clauses);
    exportTraffic(directory, new Date(record.started));
    finishRun(run, clauses, signer);
  } catch (thrown) {
    // The caller must still hear of the verdicts, and above all of outputs that are not safe.
    Object.assign(record, { status: "partial", stopped: stopped ?? `the run cannot be stored: ${messageOf(thrown)}` });
  }
}
