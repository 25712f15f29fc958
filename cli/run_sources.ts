// The four ways in which `run` gets its evidence.
import { join, resolve } from "node:path";
import { runSimulated } from "../api/run_simulated.ts";
import { simulatedBench } from "../drivers/simulated/bench.ts";
import { MAX_DBC_BYTES } from "../formats/dbc/mod.ts";
import { builtInProfile, loadProfile, profileDevice } from "../formats/profile.ts";
import { readInput } from "../formats/read_input.ts";
import { MOST_SETTINGS_BYTES } from "../formats/settings_file.ts";
import { type BenchControls, runFrom } from "../reports/bench_run.ts";
import { judgeCapture } from "../reports/capture_run.ts";
import { readSigner } from "../reports/keys.ts";
import { openForResume, resumeRun } from "../reports/resume.ts";
import type { RunOptions, StoredRun } from "../reports/run_folder.ts";
import { InputError } from "../rig/errors.ts";
import type { OpenBench } from "../rig/ports.ts";
import { SafeState, type UnsafeOutput } from "../rig/safe_state.ts";
import { clausesOf, type Suite } from "../rig/suite.ts";
import { VirtualClock } from "../rig/virtual_clock.ts";
import type { Devices } from "./devices.ts";
import { Interrupts } from "./interrupts.ts";
import { logMessages, logOptionsOf } from "./log_options.ts";
import { showProgress } from "./progress.ts";
import { identityOf, type RunFlags } from "./run_flags.ts";
import { findDefect, narrowedTo } from "./run_selection.ts";
import { stderr } from "./terminal.ts";

/** A run, and whether a person stopped it. */
export type FinishedRun = StoredRun & { interrupted?: boolean };

type Common = Omit<RunOptions, "suite">;

function commonOptions(flags: RunFlags): Common {
  const { out, only, decisionRule } = flags;
  return {
    out,
    only,
    decisionRule,
    identity: identityOf(flags),
    profile: flags.profile === undefined ? undefined : readInput(flags.profile, MOST_SETTINGS_BYTES),
    dbc: flags.dbc === undefined ? undefined : readInput(flags.dbc, MAX_DBC_BYTES),
    signer: flags.sign === undefined ? undefined : readSigner(flags.sign),
  };
}

/** The suites that the flags name, or that a file or defect implies. */
async function chooseSuites(devices: Devices, flags: RunFlags, common: Common, implied?: string): Promise<Suite[]> {
  const device = implied ?? (common.profile && profileDevice(common.profile));
  const keys = devices.chosen(flags.device ?? (device === undefined ? [] : [device]));
  return narrowedTo(await Promise.all(keys.map(devices.suite)), flags.only);
}

function oneOf(suites: Suite[], why: string): Suite {
  if (suites.length === 1) return suites[0];
  throw new InputError(`${why}. Name one with --device: ${suites.map(({ device }) => device).join(", ")}.`);
}

function warnOf(unsafe: UnsafeOutput[] = []): void {
  for (const { channel, safeValue, reason } of unsafe) {
    stderr.line(`NOT SAFE: ${channel} was not made safe (${reason}). Set it to ${safeValue} by hand.`, ["red", "bold"]);
  }
}

async function onBench(
  bench: OpenBench,
  suite: Suite,
  work: (controls: BenchControls) => Promise<StoredRun>,
): Promise<FinishedRun> {
  using interrupts = new Interrupts();
  const prompts = Object.values(bench.ports).some(({ kind, info }) => kind === "operator" || info.manual);
  try {
    const run = await work({ bench, signal: interrupts.signal, progress: showProgress({ prompts }) });
    warnOf(run.record.unsafe);
    return { ...run, interrupted: interrupts.interrupted || bench.emergencyStop?.aborted };
  } catch (thrown) {
    // The run never began, perhaps for the full disk that ended the last one with its outputs on.
    warnOf(await new SafeState(suite.channels, bench).restore({ all: true, urgent: true }));
    throw thrown;
  } finally {
    await bench.close();
  }
}

/** Each chosen suite, against its simulated device. */
export async function* simulatedRuns(devices: Devices, flags: RunFlags): AsyncGenerator<FinishedRun> {
  const common = commonOptions(flags);
  const { seed, variant } = flags;
  const defect = flags.defect === undefined
    ? undefined
    : await findDefect(devices, devices.chosen(flags.device), flags.defect);
  const suites = await chooseSuites(devices, flags, common, defect?.device);
  if (common.profile || common.dbc || variant) oneOf(suites, "A profile, variant or DBC file is for one device");
  for (const suite of suites) {
    const simulator = await devices.simulator(suite.device);
    const unit = { simulator, seed, variant, defect: defect?.device === suite.device ? defect.name : undefined };
    using interrupts = new Interrupts();
    const controls = { signal: interrupts.signal, progress: showProgress({ prompts: false }) };
    const run = await runSimulated({ ...common, ...unit, ...controls, suite });
    yield { ...run, interrupted: interrupts.interrupted };
  }
}

/** One suite, on the bench that a file describes. */
export async function* benchRun(devices: Devices, flags: RunFlags): AsyncGenerator<FinishedRun> {
  const { openBench, readBench } = await import("./open_bench.ts");
  const common = commonOptions(flags);
  const file = readBench(flags.bench!);
  const suite = oneOf(await chooseSuites(devices, flags, common, file.device), "A bench holds one device");
  const profile = common.profile ?? (file.simulated ? builtInProfile(suite) : undefined);
  // A bad profile is refused before any instrument is touched.
  loadProfile(suite, profile, { source: file.simulated ? "simulated" : "bench", dbc: common.dbc });
  const origin = { file: { path: resolve(flags.bench!), bytes: file.bytes } };
  yield await onBench(
    await openBench(file, suite, {}),
    suite,
    (controls) => runFrom(origin, { ...common, ...controls, suite, profile, stress: flags.stress }),
  );
}

/** A capture. With no device named, it is judged for those that it turns out to hold. */
export async function* captureRuns(devices: Devices, flags: RunFlags): AsyncGenerator<FinishedRun> {
  const common = commonOptions(flags);
  const chosen = await chooseSuites(devices, flags, common);
  const suites = chosen.filter((suite) => clausesOf(suite).some(({ watch }) => watch));
  if (suites.length === 0) {
    throw new InputError(
      `No clause of ${chosen[0].device} can be judged from a capture. Run it on a bench, with --bench.`,
    );
  }
  if (common.profile) oneOf(suites, "A profile is for one device");
  const runs: StoredRun[] = [];
  for (const suite of suites) {
    const copy = runs[0] && join(runs[0].directory, runs[0].record.capture!.file);
    const capture = flags.capture === "-" ? copy ?? Deno.stdin.readable : flags.capture!;
    runs.push(await judgeCapture({ ...common, suite, capture, logOptions: logOptionsOf(flags) }));
  }
  const name = flags.capture === "-" ? "standard input" : flags.capture!;
  for (const message of logMessages(name, runs[0].record.capture!.report!)) stderr.line(message);
  const holding = runs.filter(({ record: { counts } }) => counts.pass + counts.fail + counts.error > 0);
  for (const run of runs) {
    if (flags.device || holding.length === 0 || holding.includes(run)) yield run;
    else {
      stderr.line(`${name}: nothing in it can be judged for ${run.record.device}.`);
      await Deno.remove(run.directory, { recursive: true });
    }
  }
}

/** A run that was cut short, from its last finished clause. */
export async function* resumedRun(devices: Devices, flags: RunFlags): AsyncGenerator<FinishedRun> {
  const { signer } = commonOptions(flags);
  const run = await openForResume(flags.resume!, devices.suite);
  const { record: { simulation, device, status }, settings, startAt } = run;
  if (status === "complete" && run.record.counts.error === 0) {
    throw new InputError(`Cannot resume ${flags.resume}: it is complete, and no clause had a rig error.`);
  }
  const simulator = simulation && await devices.simulator(device);
  if (simulator) {
    const flaws = simulator.defects.find(({ name }) => name === simulation.defect)?.flaws;
    const bench = simulatedBench(simulator, {
      settings,
      seed: simulation.seed,
      flaws,
      clock: new VirtualClock(startAt),
    });
    return yield await onBench(bench, run.terms.suite, (controls) => resumeRun(run, {}, { ...controls, signer }));
  }
  const path = flags.bench ?? run.benchPath;
  if (!path) throw new InputError(`Cannot resume ${flags.resume}: its bench file was not found. Give it with --bench.`);
  const { openBench, readBench } = await import("./open_bench.ts");
  const file = readBench(path);
  const origin = { file: { path: resolve(path), bytes: file.bytes } };
  const bench = await openBench(file, run.terms.suite, { startAt });
  yield await onBench(bench, run.terms.suite, (controls) => resumeRun(run, origin, { ...controls, signer }));
}
