import { z } from "npm:zod@4.6.7";
import { InputError } from "../rig/errors.ts";
import { VERDICTS } from "../rig/result.ts";
import { RUN_FORMAT, RUN_VERSION, type RunRecord } from "./run_record.ts";

const text = z.string();
const word = z.string().regex(/^[A-Za-z0-9][A-Za-z0-9-]{0,99}$/);
const time = z.iso.datetime();
const verdict = z.enum(VERDICTS);
const stored = z.looseObject({ name: text, sha256: text });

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
  source: z.array(z.looseObject({ document: text, section: text })),
  verdict,
  reason: text,
  measurements: z.array(measurement),
  notes: z.array(text),
  figures: z.array(z.looseObject({ kind: text, title: text })),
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
  resumed: z.array(time).optional(),
  duration: z.number(),
  release: text,
  suiteVersion: text,
  documents: z.record(text, text),
  decisionRule: z.enum(["guard-band", "simple"]),
  only: z.array(text),
  stress: z.boolean(),
  identity: z.object({ deviations: z.array(text).optional() }).catchall(text),
  profile: stored.extend({ settingsSha256: text }).optional(),
  dbc: stored.optional(),
  capture: z.looseObject({ file: text, options: z.looseObject({}) }).optional(),
  simulation: z.looseObject({ seed: z.number(), defect: text.optional() }).optional(),
  instruments: z.array(
    z.looseObject({ name: text, driver: text, identity: text.optional(), calibrationDue: z.iso.date().optional() }),
  ),
  readings: z.array(z.looseObject({ subject: text, used: text })),
  notes: z.array(text),
  counts: z.record(verdict, z.number()),
  clauses: z.array(clause),
});

/** Reads a `result.json` that anyone may have written. */
export function parseRunRecord(json: string): RunRecord {
  let data;
  try {
    data = JSON.parse(json);
  } catch {
    throw new InputError("result.json is not valid JSON");
  }
  if (data?.format !== RUN_FORMAT) throw new InputError("result.json is not a Packproof result");
  if (data.version !== RUN_VERSION) {
    throw new InputError(`result.json has format version ${data.version}, which needs a newer Packproof`);
  }
  const [issue] = run.safeParse(data).error?.issues ?? [];
  if (issue) throw new InputError(`result.json is damaged at ${issue.path.join(".")}: ${issue.message}`);
  return data;
}
