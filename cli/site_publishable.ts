// A run's record as it may be published. Each field is copied by name, so nothing unknown gets through.
import { z } from "npm:zod@4.6.7";
import { countVerdicts, type Identity, type RunRecord } from "../reports/run_record.ts";
import { type ClauseResult, type Measurement, VERDICTS } from "../rig/result.ts";
import { drawableFigures } from "./site_figures.ts";
import { bounded, type Redact } from "./site_redact.ts";

const MOST_CLAUSES = 2000;
const MOST_ITEMS = 500;
const MOST_NAME = 300;
const NAMES = ["serial", "lot", "item", "supplier", "customer", "lab", "operator", "authorisedBy", "replaces"] as const;

const ACTION = z.object({ t: z.number(), text: z.string(), photo: z.string().optional() });
const ATTEMPT = z.object({ verdict: z.enum(VERDICTS), reason: z.string(), start: z.number().optional() });
const UNSAFE = z.object({ channel: z.string(), safeValue: z.string(), reason: z.string() });
const count = z.number();
const REPORT = z.object({
  format: z.enum(["candump", "asc", "blf", "trc", "mdf4", "slcan", "busmaster", "csv"]),
  facts: z.object({
    origin: z.enum(["capture", "rig"]),
    ...{ frames: count, errorFrames: count, start: count, end: count, untimed: count, backwardSteps: count },
    ...{ largestBackwardStep: count, resolution: count, clockTolerance: count, skipped: count },
  }),
  truncated: z.boolean(),
  notes: z.array(z.string()),
});

function each<T>(schema: z.ZodType<T>, list: unknown): T[] {
  return Array.isArray(list) ? list.slice(0, MOST_ITEMS).flatMap((item) => schema.safeParse(item).data ?? []) : [];
}

function name(text: string): string {
  return bounded(text, MOST_NAME);
}

function optional(text: unknown, clean: Redact): string | undefined {
  return typeof text === "string" ? clean(text) : undefined;
}

function time(value: unknown): number | undefined {
  return typeof value === "number" ? value : undefined;
}

function fileName(path: string): string {
  return name(path.slice(Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\")) + 1));
}

function measurementOf(stored: Measurement, redact: Redact): Measurement {
  const { value, low, high, uncertainty, verdict } = stored;
  return {
    ...{ name: name(stored.name), value, unit: name(stored.unit), low, high, uncertainty, verdict },
    origin: stored.origin === "profile" ? "profile" : "specified",
    setting: optional(stored.setting, name),
    exclusive: stored.exclusive === true || undefined,
    flag: stored.flag === true || undefined,
    at: time(stored.at),
    detail: optional(stored.detail, redact),
  };
}

function clauseOf(clause: ClauseResult, redact: Redact): ClauseResult {
  const { id, basis, verdict } = clause;
  const { figures, notes } = drawableFigures(clause.figures, redact);
  let { measurements } = clause;
  if (measurements.length > MOST_ITEMS) {
    notes.push(`Of ${measurements.length} measurements, the ${MOST_ITEMS} with the gravest verdicts are shown`);
    measurements = measurements.toSorted((a, b) => VERDICTS.indexOf(a.verdict) - VERDICTS.indexOf(b.verdict));
  }
  return {
    ...{ id, title: name(clause.title), group: name(clause.group), basis, verdict, figures },
    requirement: bounded(clause.requirement),
    method: bounded(clause.method),
    source: clause.source.slice(0, 20).map(({ document, section }) => ({
      document: name(document),
      section: name(section),
    })),
    reason: redact(clause.reason),
    measurements: measurements.slice(0, MOST_ITEMS).map((measurement) => measurementOf(measurement, redact)),
    notes: [...clause.notes.slice(0, MOST_ITEMS).map(redact), ...notes],
    start: time(clause.start),
    end: time(clause.end),
    actions: each(ACTION, clause.actions).map(({ t, text, photo }) => (
      { t, text: redact(text), photo: optional(photo, fileName) }
    )),
    otherAttempts: each(ATTEMPT, clause.otherAttempts).map((attempt) => ({
      ...attempt,
      reason: redact(attempt.reason),
    })),
  };
}

function identityOf(identity: Identity, redact: Redact): Identity {
  return {
    ...Object.fromEntries(NAMES.map((key) => [key, optional(identity[key], name)])),
    ambient: optional(identity.ambient, redact),
    deviations: identity.deviations?.slice(0, MOST_ITEMS).map(redact),
  };
}

function captureOf({ file, report: stored }: NonNullable<RunRecord["capture"]>, redact: Redact): RunRecord["capture"] {
  const { data } = REPORT.safeParse(stored);
  const report = data && { ...data, notes: data.notes.slice(0, MOST_ITEMS).map(redact), skipped: [], channels: [] };
  return { file: fileName(file), options: {}, report };
}

/** The record less its addresses and paths, with every field of the type and size that the pages count on. */
export function publishable(run: RunRecord, redact: Redact): RunRecord {
  const { format, version, id, device, source, status, started, finished, duration, decisionRule, stress } = run;
  const { profile, dbc, simulation } = run;
  if (run.clauses.length > MOST_CLAUSES) throw new Error(`it has more than the limit of ${MOST_CLAUSES} clauses`);
  if (new Set(run.clauses.map(({ id }) => id.toUpperCase())).size < run.clauses.length) {
    throw new Error("two of its clauses have one id");
  }
  const clauses = run.clauses.map((clause) => clauseOf(clause, redact));
  // A list that cannot be read still says that the bench was not safe.
  const unsafe = each(UNSAFE.catch({ channel: "unknown", safeValue: "unknown", reason: "unknown" }), run.unsafe);
  return {
    ...{ format, version, id, device, title: name(run.title), source, status, started, finished, duration },
    ...{ decisionRule, stress, release: name(run.release), suiteVersion: name(run.suiteVersion) },
    stopped: optional(run.stopped, redact),
    unsafe: unsafe.length > 0
      ? unsafe.map((it) => ({ channel: name(it.channel), safeValue: name(it.safeValue), reason: redact(it.reason) }))
      : undefined,
    resumed: run.resumed?.slice(0, MOST_ITEMS),
    documents: Object.fromEntries(Object.entries(run.documents).slice(0, 20).map((entry) => entry.map(name))),
    only: run.only.slice(0, MOST_ITEMS).map(name),
    identity: identityOf(run.identity, redact),
    profile: profile &&
      { name: fileName(profile.name), sha256: name(profile.sha256), settingsSha256: name(profile.settingsSha256) },
    dbc: dbc && { name: fileName(dbc.name), sha256: name(dbc.sha256) },
    capture: run.capture && captureOf(run.capture, redact),
    simulation: simulation && { seed: simulation.seed, defect: optional(simulation.defect, name) },
    instruments: run.instruments.slice(0, MOST_ITEMS).map(({ name: called, driver, identity, calibrationDue }) => (
      { name: name(redact(called)), driver: name(driver), identity: optional(identity, redact), calibrationDue }
    )),
    readings: run.readings.slice(0, MOST_ITEMS).map((reading) => ({
      subject: bounded(reading.subject),
      used: bounded(reading.used),
      other: optional(reading.other, bounded),
      setting: optional(reading.setting, name),
      clauses: each(z.string(), reading.clauses).map(name),
    })),
    notes: run.notes.slice(0, MOST_ITEMS).map(redact),
    counts: countVerdicts(clauses),
    clauses,
  };
}
