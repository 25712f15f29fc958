import type { ChannelSpecs } from "./channels.ts";
import { type Stimulus, stimulusOf } from "./clause.ts";
import { InputError, messageOf } from "./errors.ts";
import { lacking } from "./handles/bench.ts";
import { asStored, stringify } from "./json.ts";
import { Judging, type Terms } from "./judging.ts";
import { flushPorts, perform, type Stage } from "./perform.ts";
import type { OpenBench } from "./ports.ts";
import type { ClauseResult } from "./result.ts";
import { SafeState, type UnsafeOutput } from "./safe_state.ts";
import { type ChannelRecord, Segment } from "./segment.ts";
import { Attempt, toMicrosecond } from "./attempt.ts";
import type { AnyClause, Suite } from "./suite.ts";
import { TRACE_VERSION, type TraceHeader, type TraceWriter } from "./trace_format.ts";

/** Hears how a run is going. */
export interface Progress {
  /** A procedure begins for these clauses; `done` of `total` clauses came before them. */
  begin?(ids: readonly string[], done: number, total: number): void;
  /** A clause was judged. */
  judged?(result: ClauseResult): void;
}

export interface RunnerOptions extends Terms {
  bench: OpenBench;
  /** Whether stress clauses may run. */
  stress?: boolean;
  /** Without one the evidence is judged and dropped. */
  writer?: TraceWriter;
  /** Stops the run; its reason is shown. */
  signal?: AbortSignal;
  progress?: Progress;
  /** For a resumed run: what its earlier parts gave. */
  judging?: Judging;
  /** Changes the order of the procedures. */
  reorder?<T>(procedures: T[]): T[];
}

export interface RunnerOutcome {
  clauses: ClauseResult[];
  /** Why the run ended early, if it did. */
  stopped?: string;
  /** Outputs that could not be made safe at the end. */
  unsafe: UnsafeOutput[];
  /** Bench time, in seconds. */
  duration: number;
}

type Job = [Stimulus<ChannelSpecs, unknown>, AnyClause[]];

/** A bench's channels as a trace records them. */
export function describeChannels(suite: Suite, { ports }: OpenBench): Record<string, ChannelRecord> {
  const records: Record<string, ChannelRecord> = {};
  for (const [name, { kind, unit }] of Object.entries(suite.channels)) {
    if (!(name in ports)) continue;
    if (ports[name].kind !== kind) {
      throw new InputError(`Cannot use the bench's ${name}: it is a ${ports[name].kind} channel, not a ${kind} one`);
    }
    records[name] = asStored({ ...ports[name].info, kind, unit });
  }
  return records;
}

/** Why a procedure cannot even begin on a bench. */
export function obstacle(
  stimulus: Stimulus<ChannelSpecs, unknown>,
  bench: Pick<OpenBench, "ports" | "unavailable">,
  stress: boolean,
): string | undefined {
  const missing = stimulus.needs.map((need) => [need].flat())
    .filter((choices) => !choices.some((name) => name in bench.ports));
  if (missing.length > 0) return `the bench lacks ${missing.map((choices) => lacking(choices, bench)).join(", ")}`;
  if (stimulus.stress && !stress) return "it is a stress test, which needs --stress";
}

function describeUnsafe(outputs: UnsafeOutput[]): string {
  return outputs.map(({ channel, reason }) => `${channel} could not be made safe: ${reason}`).join("; ");
}

/** Runs a suite's procedures on a bench and judges each. However it ends, the outputs are brought to their safe values. */
export async function runProcedures(options: RunnerOptions): Promise<RunnerOutcome> {
  const { suite, bench, writer, progress, judging = new Judging(options) } = options;
  const channels = describeChannels(suite, bench);
  const outputs = new SafeState(suite.channels, bench);
  const stage: Stage = { specs: suite.channels, open: bench, profile: options.profile, outputs };
  const signal = AbortSignal.any([options.signal, bench.emergencyStop].filter((signal) => signal !== undefined));
  const jobs: Job[] = [...Map.groupBy(judging.pending(), stimulusOf)];
  const ordered = (options.reorder?.(jobs) ?? jobs).sort(([a], [b]) => +!!a.stress - +!!b.stress);
  const [began, total] = [bench.clock.now(), judging.pending().length];
  const aborted = Promise.withResolvers<UnsafeOutput[]>();
  let attempt: Attempt | undefined;
  const abort = (): void => {
    attempt?.stop("interrupted", `the run was stopped: ${messageOf(signal.reason)}`);
    for (const port of Object.values(bench.ports)) port.cancel?.();
    aborted.resolve([]);
  };
  const restore = (all = false): Promise<UnsafeOutput[]> => Promise.race([outputs.restore({ all }), aborted.promise]);

  let stopped: string | undefined;
  let unsafe: UnsafeOutput[];
  signal.addEventListener("abort", abort);
  try {
    const { device } = suite;
    const header: TraceHeader = {
      format: "packproof-trace",
      version: TRACE_VERSION,
      device,
      simulated: bench.simulated,
      channels,
    };
    writer?.line(stringify(header));
    unsafe = signal.aborted ? [] : await restore(true);
    let done = 0;
    for (const [stimulus, clauses] of ordered) {
      // An instrument that was dead after the last clause may be back.
      if (unsafe.length > 0) unsafe = await restore();
      if (signal.aborted || stopped) break;
      const ids = clauses.map(({ id }) => id);
      progress?.begin?.(ids, done, total);
      using segment = new Segment(ids, channels, toMicrosecond(bench.clock.now()));
      attempt = new Attempt(segment, bench.clock, writer);
      const cannot = obstacle(stimulus, bench, options.stress ?? false);
      if (cannot) attempt.stop("not-run", cannot);
      // With an output in an unknown state, the device is not under the conditions that any clause assumes.
      else if (unsafe.length > 0) attempt.stop("error", describeUnsafe(unsafe));
      else await perform(stimulus, stage, attempt);
      // When stopped, safety comes before evidence.
      const madeSafe = signal.aborted || attempt.storageFailure ? outputs.restore({ urgent: true }) : undefined;
      await flushPorts(bench, attempt);
      attempt.close();
      stopped = attempt.storageFailure;
      await madeSafe;
      if (!signal.aborted && !stopped) unsafe = await restore();
      for (const result of judging.segment(segment)) progress?.judged?.(result);
      done += ids.length;
    }
  } catch (thrown) {
    stopped = messageOf(thrown);
  } finally {
    signal.removeEventListener("abort", abort);
    unsafe = await outputs.restore({ all: true, urgent: true });
  }
  if (signal.aborted) stopped = messageOf(signal.reason);
  return { clauses: judging.results(), stopped, unsafe, duration: toMicrosecond(bench.clock.now() - began) };
}
