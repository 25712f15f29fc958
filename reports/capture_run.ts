import { dirname, join } from "node:path";
import { parseDbc } from "../formats/dbc/mod.ts";
import { type LogOptions, type LogReport, readLog } from "../formats/logs/mod.ts";
import { unreadable } from "../formats/read_input.ts";
import { Judging } from "../rig/judging.ts";
import type { InputFile } from "../rig/suite.ts";
import { beginRun, finishRun, type RunOptions, type StoredRun } from "./run_folder.ts";
import { plainFileName } from "./trace_file.ts";

/** What a run on a capture is made from. */
export interface CaptureRunOptions extends RunOptions {
  /** The log's path, or its bytes. */
  capture: string | ReadableStream<Uint8Array>;
  /** What the log leaves open. */
  logOptions?: LogOptions;
}

/** Feeds a log to the watchers. */
export async function judgeLog(
  judging: Judging,
  log: { path: string; name: string; options: LogOptions },
  dbc?: InputFile,
): Promise<LogReport> {
  const context = { name: log.name, messages: dbc && parseDbc(dbc.bytes, dbc.name).messages };
  let report: LogReport | undefined;
  await judging.capture(async (sink) => (report = await readLog(log.path, sink, log.options, context)).facts);
  return report!;
}

async function copyCapture(source: CaptureRunOptions["capture"], name: string, path: string): Promise<void> {
  await Deno.mkdir(dirname(path));
  try {
    if (typeof source !== "string") await Deno.writeFile(path, source);
    else if ((await Deno.stat(source)).isFile) await Deno.copyFile(source, path);
    else await Deno.writeFile(path, (await Deno.open(source)).readable);
  } catch (thrown) {
    throw unreadable(name, thrown);
  }
}

/** Judges a CAN log in one pass, and stores the run. The evidence is a copy of the log, and it is the copy that is judged. */
export async function judgeCapture(options: CaptureRunOptions): Promise<StoredRun> {
  const { capture: source, logOptions = {} } = options;
  const name = typeof source === "string" ? source : "standard input";
  const capture = { file: `capture/${plainFileName(name)}`, options: logOptions };
  const { terms, ...run } = beginRun(options, "capture", { capture });
  const path = join(run.directory, capture.file);
  const judging = new Judging(terms);
  try {
    await copyCapture(source, name, path);
    const report = await judgeLog(judging, { path, name, options: logOptions }, options.dbc);
    const duration = +(report.facts.end - report.facts.start).toFixed(6);
    Object.assign(run.record, { status: "complete", stopped: undefined, duration, capture: { ...capture, report } });
  } catch (thrown) {
    // A log that cannot be read is bad input, not a run.
    await Deno.remove(run.directory, { recursive: true });
    throw thrown;
  }
  finishRun(run, judging.results(), options.signer);
  return run;
}
