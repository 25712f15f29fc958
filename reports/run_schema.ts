import { z } from "npm:zod@4.6.7";
import { InputError } from "../rig/errors.ts";
import { VERDICTS } from "../rig/result.ts";
import { parseBoundedJson } from "./bounded_json.ts";
import { RUN_FORMAT, RUN_VERSION, type RunRecord } from "./run_record.ts";

// It stops at the first bad item, where zod would keep an issue for each of millions.
function listOf(item: z.ZodType): z.ZodType {
  return z.custom<unknown[]>(Array.isArray, "expected a list").superRefine((items, context) => {
    for (const [index, each] of items.entries()) {
      const [issue] = item.safeParse(each).error?.issues ?? [];
      if (issue) return context.addIssue({ code: "custom", message: issue.message, path: [index, ...issue.path] });
    }
  });
}

const text = z.string();
const word = z.string().regex(/^[A-Za-z0-9][A-Za-z0-9-]{0,99}$/);
const time = z.iso.datetime();
const verdict = z.enum(VERDICTS);
const stored = z.looseObject({ name: text, sha256: text });

// Each row of the CSV export repeats these.
const label = text.max(10_000).optional();

// Below zero, these would shrink the uncertainty of every time.
const logOptions = z.looseObject({
  channel: text.optional(),
  timeResolution: z.number().min(0).optional(),
  clockTolerance: z.number().min(0).optional(),
});

const measurement = z.looseObject({
  name: text,
  value: z.number().nullable(),
  unit: text,
  low: z.number().nullable(),
  high: z.number().nullable(),
  uncertainty: z.number(),
  verdict,
});

const clause = z.looseObject({
  id: word,
  title: text,
  group: text,
  requirement: text,
  method: text,
  basis: z.enum(["stated", "inferred"]),
  source: listOf(z.looseObject({ document: text, section: text })),
  verdict,
  reason: text,
  measurements: listOf(measurement),
  notes: listOf(text),
  figures: listOf(z.looseObject({ kind: text, title: text })),
});

const run = z.looseObject({
  id: word,
  device: word,
  title: text,
  source: z.enum(["bench", "capture", "simulated"]),
  status: z.enum(["complete", "partial"]),
  stopped: text.optional(),
  started: time,
  finished: time,
  resumed: listOf(time).optional(),
  duration: z.number(),
  release: text,
  suiteVersion: text,
  documents: z.record(text, text),
  decisionRule: z.enum(["guard-band", "simple"]),
  only: listOf(text),
  stress: z.boolean(),
  identity: z.object({ serial: label, lot: label, deviations: listOf(text).optional() }).catchall(text),
  profile: stored.extend({ settingsSha256: text }).optional(),
  dbc: stored.optional(),
  capture: z.looseObject({ file: text, options: logOptions }).optional(),
  simulation: z.looseObject({ seed: z.number(), defect: text.optional() }).optional(),
  instruments: listOf(
    z.looseObject({ name: text, driver: text, identity: text.optional(), calibrationDue: z.iso.date().optional() }),
  ),
  readings: listOf(z.looseObject({ subject: text, used: text })),
  notes: listOf(text),
  counts: z.record(verdict, z.number()),
  clauses: listOf(clause),
});

/** Reads a `result.json` that anyone may have written. */
export function parseRunRecord(json: string): RunRecord {
  const data = parseBoundedJson(json, "result.json");
  if (data === undefined) throw new InputError("result.json is not valid JSON");
  if (data?.format !== RUN_FORMAT) throw new InputError("result.json is not a Packproof result");
  if (data.version !== RUN_VERSION) {
    throw new InputError(`result.json has format version ${data.version}, which needs a newer Packproof`);
  }
  const [issue] = run.safeParse(data).error?.issues ?? [];
  if (issue) throw new InputError(`result.json is damaged at ${issue.path.join(".")}: ${issue.message}`);
  return data;
}
