/**
 * Packproof as a library: run a suite, judge a capture, check a run, and write a suite or a driver of your own.
 * All that is exported here keeps working in later releases.
 *
 * @module
 */

// Running and checking
export { builtInSuite } from "./api/built_in.ts";
export { openBench } from "./api/open_bench.ts";
export { runSimulated, type SimulatedRunOptions } from "./api/run_simulated.ts";
export { type BenchControls, type BenchRunOptions, runSuite } from "./reports/bench_run.ts";
export { type CaptureRunOptions, judgeCapture } from "./reports/capture_run.ts";
export { type PublicKey, readPublicKey, readSigner, type Signer } from "./reports/keys.ts";
export { type Verification, type VerifyOptions, verifyRun } from "./reports/verify.ts";
export { InputError } from "./rig/errors.ts";
export type { ColumnRole, LogFormat, LogOptions, LogReport, TimeUnit } from "./formats/logs/types.ts";
export type { RunOptions, StoredRun } from "./reports/run_folder.ts";
export type { Identity, RunRecord, StoredInput } from "./reports/run_record.ts";
export type { Progress } from "./rig/runner.ts";
export type { UnsafeOutput } from "./rig/safe_state.ts";
export type {
  Action,
  Citation,
  ClauseResult,
  ClauseText,
  DecisionRule,
  Judgement,
  Measurement,
  Source,
  Verdict,
} from "./rig/result.ts";

// Writing a suite
export { clausesFor } from "./rig/clause.ts";
export { check, inconclusive, measure, notApplicable, note, notRun, required, worst } from "./rig/findings.ts";
export { copyFrame } from "./rig/frame.ts";
export { intervalUncertainty } from "./rig/frame_stream.ts";
export { above, agreed, atLeast, atMost, below, between, exactly, within } from "./rig/limits.ts";
export { derive, elapsed, mean } from "./rig/quantity.ts";
export { defineSuite } from "./rig/suite.ts";
export { timingFigure } from "./rig/timing_figure.ts";
export type * from "./rig/channels.ts";
export type * from "./rig/figures.ts";
export type * from "./rig/trace.ts";
export type { Bench, BenchTools, Clause, ClauseCore, NameOf, Stimulus, WatchContext, Watcher } from "./rig/clause.ts";
export type { Finding, Findings, Measured, Remark, Whereabouts } from "./rig/findings.ts";
export type { Frame, OutgoingFrame } from "./rig/frame.ts";
export type { FrameFilter } from "./rig/frame_store.ts";
export type { StreamFacts } from "./rig/frame_stream.ts";
export type { Json } from "./rig/json.ts";
export type { Limits } from "./rig/limits.ts";
export type { Moment, Quantity } from "./rig/quantity.ts";
export type { ChannelRecord, TraceEvent } from "./rig/segment.ts";
export type {
  Group,
  InputFile,
  ProfileInputs,
  ProfileSpec,
  Reading,
  Schema,
  Suite,
  SuiteDefinition,
} from "./rig/suite.ts";

// Writing a driver or a simulated device
export { realClock, virtualClock } from "./api/clocks.ts";
export { CannotRun } from "./rig/errors.ts";
export type { Random } from "./drivers/simulated/random.ts";
export type { Build, Defect, Dial, SimulatedUnit, Simulator } from "./drivers/simulated/simulator.ts";
export type { Cancel, Clock } from "./rig/clock.ts";
export type * from "./rig/ports.ts";
