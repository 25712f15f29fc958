import { isAbsolute, join, relative } from "node:path";
import { InputError, messageOf } from "../rig/errors.ts";
import type { Judging, Terms } from "../rig/judging.ts";
import type { Suite } from "../rig/suite.ts";
import { type BenchControls, type BenchOrigin, carryOn, storeBenchFile } from "./bench_run.ts";
import type { Signer } from "./keys.ts";
import { checkIntegrity } from "./manifest.ts";
import { judgeTrace, storedTerms } from "./recompute.ts";
import { RunFiles } from "./run_files.ts";
import { saveResult, type StoredRun } from "./run_folder.ts";
import { FILES } from "./run_record.ts";
import { parseRunRecord } from "./run_schema.ts";

/** A stored run, read back so that it can go on. */
export interface Resumable extends StoredRun {
  terms: Terms;
  judging: Judging;
  /** The profile's validated settings, for a simulated unit. */
  settings: unknown;
  /** Where the trace ended. */
  startAt: number;
  /** The bench file that it ran on. */
  benchPath?: string;
}

// A folder from outside must not bring its own bench file, which could name a library to load.
function benchPathOf(files: RunFiles): string | undefined {
  if (!files.has(FILES.resume)) return undefined;
  const { bench } = JSON.parse(files.readText(FILES.resume));
  if (typeof bench !== "string" || !isAbsolute(bench)) return undefined;
  try {
    const fromRun = relative(Deno.realPathSync(files.directory), Deno.realPathSync(bench));
    return fromRun.startsWith("..") || isAbsolute(fromRun) ? bench : undefined;
  } catch {
    return undefined;
  }
}

/** Reads a run back, and judges the evidence that it has so far. */
export async function openForResume(
  directory: string,
  suiteOf: (device: string) => Promise<Suite>,
): Promise<Resumable> {
  try {
    const files = new RunFiles(directory);
    const record = parseRunRecord(files.readText(FILES.result));
    const suite = await suiteOf(record.device);
    const [problem] = files.has(FILES.manifest) ? checkIntegrity(files).problems : files.irregular;
    if (problem) throw new InputError(`it was altered (${problem}). Start a new run.`);
    if (record.source === "capture") throw new InputError("it judged a capture. Judge the capture again.");
    if (record.suiteVersion !== suite.version) {
      throw new InputError(`it was begun with version ${record.suiteVersion} of the clauses. Start a new run.`);
    }
    const { terms, settings } = storedTerms(files, record, suite);
    const { judging, end } = judgeTrace(files, terms, record, { mayBeEmpty: true });
    return { directory, record, terms, settings, judging, startAt: Math.ceil(end) + 1, benchPath: benchPathOf(files) };
  } catch (thrown) {
    throw new InputError(`Cannot resume ${directory}: ${messageOf(thrown)}`);
  }
}

/** Runs what a stored run still lacks. Its earlier attempts stay in the trace and in the result. */
export async function resumeRun(
  run: Resumable,
  origin: BenchOrigin,
  controls: BenchControls & { signer?: Signer },
): Promise<StoredRun> {
  const { directory, record } = run;
  const { instruments, simulated } = controls.bench;
  if (simulated !== (record.source === "simulated")) {
    throw new InputError(`Cannot resume ${directory}: a simulated and a real bench cannot share a run`);
  }
  const stale = new RunFiles(directory).names
    .filter((name) => name === FILES.manifest || name === FILES.signature || name.endsWith(".draft"));
  for (const name of stale) Deno.removeSync(join(directory, name));
  const known = new Set(record.instruments.map((instrument) => JSON.stringify(instrument)));
  record.instruments.push(...instruments.filter((instrument) => !known.has(JSON.stringify(instrument))));
  record.resumed = [...record.resumed ?? [], new Date().toISOString()];
  Object.assign(record, { status: "partial", stopped: "the run was cut off" });
  storeBenchFile(run, origin);
  saveResult(run, run.judging.results());
  await carryOn(run, run.terms, run.judging, controls);
  return { directory, record };
}
