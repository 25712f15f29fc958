import { dirname, join } from "node:path";
import { parseDbc } from "../formats/dbc/mod.ts";
import { type LogOptions, type LogReport, readLog } from "../formats/logs/mod.ts";
import { unreadable } from "../formats/read_input.ts";
import { Judging, type Terms } from "../rig/judging.ts";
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
  terms: Terms,
  log: { path: string; name: string; options: LogOptions },
  dbc?: InputFile,
): Promise<{ judging: Judging; report: LogReport }> {
  const judging = new Judging(terms);
  const context = { name: log.name, messages: dbc && parseDbc(dbc.bytes, dbc.name).messages };
  let report: LogReport | undefined;
  await judging.capture(async (sink) => (report = await readLog(log.path, sink, log.options, context)).facts);
  return { judging, report: report! };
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

/** Tells one state of a plain file from another; `undefined` for a pipe, or what cannot be read. */
async function stampOf(path: string): Promise<string | undefined> {
  const info = await Deno.stat(path).catch(() => undefined);
  return info?.isFile ? [info.ino, info.size, info.mtime?.getTime(), info.ctime?.getTime()].join() : undefined;
}

/** Judges a file while another thread copies it. If it changed meanwhile, as a live log does, the copy is judged. */
async function judgeAndCopy<T>(
  source: CaptureRunOptions["capture"],
  copy: { name: string; path: string },
  judge: (path: string) => Promise<T>,
): Promise<T> {
  const before = typeof source === "string" ? await stampOf(source) : undefined;
  const copied = copyCapture(source, copy.name, copy.path);
  if (typeof source === "string" && before) {
    const judged = judge(source);
    await Promise.allSettled([copied, judged]);
    if (await stampOf(source) === before) return copied.then(() => judged);
  }
  await copied;
  return judge(copy.path);
}

/** Judges a CAN log in one pass, and stores the run with a copy of the log as its evidence. */
export async function judgeCapture(options: CaptureRunOptions): Promise<StoredRun> {
  const { capture: source, logOptions = {} } = options;
  const name = typeof source === "string" ? source : "standard input";
  const capture = { file: `capture/${plainFileName(name)}`, options: logOptions };
  const { terms, ...run } = beginRun(options, "capture", { capture });
  const { judging, report } = await judgeAndCopy(
    source,
    { name, path: join(run.directory, capture.file) },
    (path) => judgeLog(terms, { path, name, options: logOptions }, options.dbc),
  ).catch(async (thrown) => {
    // A log that cannot be read is bad input, not a run.
    await Deno.remove(run.directory, { recursive: true });
    throw thrown;
  });
  const duration = +(report.facts.end - report.facts.start).toFixed(6);
  Object.assign(run.record, { status: "complete", stopped: undefined, duration, capture: { ...capture, report } });
  finishRun(run, judging.results(), options.signer);
  return run;
}
