import { InputError } from "../rig/errors.ts";
import { Judging, type Terms } from "../rig/judging.ts";
import type { InputFile, Suite } from "../rig/suite.ts";
import { judgeLog } from "./capture_run.ts";
import type { Traffic } from "./exports/traffic.ts";
import type { RunFiles } from "./run_files.ts";
import { readTerms } from "./run_folder.ts";
import { countVerdicts, FILES, type RunRecord, type StoredInput } from "./run_record.ts";
import { readTraceFile } from "./trace_file.ts";
import { TraceRules } from "./trace_rules.ts";

function storedInput(files: RunFiles, stored: string, described?: StoredInput): InputFile | undefined {
  return described || files.has(stored) ? { name: described?.name ?? stored, bytes: files.read(stored) } : undefined;
}

/** The terms of a stored run, from the profile and DBC file in its folder. */
export function storedTerms(files: RunFiles, record: RunRecord, suite: Suite): ReturnType<typeof readTerms> {
  const profile = storedInput(files, FILES.profile, record.profile);
  const dbc = storedInput(files, FILES.dbc, record.dbc);
  return readTerms({ suite, profile, dbc, only: record.only, decisionRule: record.decisionRule }, record.source);
}

/** Judges a stored trace. */
export function judgeTrace(
  files: RunFiles,
  terms: Terms,
  { resumed = [] }: RunRecord,
  { mayBeEmpty = false, traffic }: { mayBeEmpty?: boolean; traffic?: Traffic<unknown> } = {},
): { judging: Judging; simulated: boolean; end: number } {
  const found = { judging: new Judging(terms), simulated: false, end: 0 };
  if (mayBeEmpty && (!files.has(FILES.trace) || Deno.statSync(files.pathOf(FILES.trace)).size === 0)) return found;
  const rules = new TraceRules(resumed.length);
  readTraceFile(files.pathOf(FILES.trace), {
    frame: traffic?.frame,
    header({ device, simulated }): void {
      if (device !== terms.suite.device) throw new InputError(`${FILES.trace} is the trace of another device`);
      rules.header();
      found.simulated ||= simulated;
    },
    segment(segment): void {
      rules.segment(segment);
      found.judging.segment(segment);
      found.end = Math.max(found.end, segment.end);
    },
  });
  return found;
}

/** The record that a run's evidence gives: its own, with all that can be derived worked out again. */
export async function recompute(
  files: RunFiles,
  record: RunRecord,
  suite: Suite,
  traffic?: Traffic<unknown>,
): Promise<RunRecord> {
  const { terms, described } = storedTerms(files, record, suite);
  const derived: Partial<RunRecord> = {
    ...described,
    device: suite.device,
    title: suite.title,
    documents: suite.documents,
  };
  let judging: Judging;
  if (record.capture) {
    if (files.has(FILES.trace) || record.simulation) {
      throw new InputError(`${FILES.result} names a capture, ${record.capture.file}, but the run was made on a bench`);
    }
    const { file, options } = record.capture;
    const dbc = storedInput(files, FILES.dbc, record.dbc);
    const found = await judgeLog(terms, { path: files.pathOf(file), name: file, options }, dbc);
    judging = found.judging;
    Object.assign(derived, { source: "capture", capture: { file, options, report: found.report } });
  } else {
    const found = judgeTrace(files, terms, record, { traffic });
    judging = found.judging;
    derived.source = found.simulated || record.simulation ? "simulated" : "bench";
    if (judging.wasCutShort()) derived.status = "partial";
  }
  const clauses = judging.results();
  return JSON.parse(JSON.stringify({ ...record, ...derived, counts: countVerdicts(clauses), clauses }));
}
