import { basename, resolve } from "node:path";
import { InputError } from "../../rig/errors.ts";
import { clauseTexts, type InputFile, type Suite } from "../../rig/suite.ts";
import { sha256 } from "../hash.ts";
import { RELEASE } from "../release.ts";
import { uniqueId } from "../unique_id.ts";
import { type Verification, verifyRun } from "../verify.ts";
import { type Decision, DECISION_FORMAT, DECISION_VERSION, type LotDecision, type UnitDecision } from "./decision.ts";
import { decideLot } from "./lot.ts";
import { objectionsTo } from "./objections.ts";
import { type PolicySettings, readPolicy } from "./policy.ts";
import { checkNames, folded } from "./requirements.ts";
import { decideUnit, type Evidence } from "./unit.ts";

/** What the gate decides by. */
export interface GateOptions {
  /** The suites whose runs it can check. */
  suites: readonly Suite[];
  /** Without one, every applicable clause must pass. */
  policy?: InputFile;
  /** The day on which ages and waivers are weighed, as YYYY-MM-DD; today in UTC by default. */
  asOf?: string;
}

const UNKNOWN = "unknown";

function evidenceOf(verification: Verification, policy: PolicySettings, asOf: string): Evidence {
  const { directory, altered, signedBy, manifestSha256, evidenceSha256, problems, stored, recomputed } = verification;
  const { id = basename(resolve(directory)), device = UNKNOWN, source, status, started, identity, capture } =
    recomputed ??
      stored ?? {};
  const objections = [...objectionsTo(verification, policy, asOf)];
  const named = (text?: string): string | undefined => folded(text ?? "") ? text : undefined;
  return {
    run: { id, manifestSha256, source, status, started, signedBy, altered, objections },
    device,
    serial: named(identity?.serial),
    lot: named(identity?.lot),
    replaces: named(identity?.replaces),
    // The same seed gives the same simulated trace.
    recording: evidenceSha256 && source !== "simulated"
      ? { sha256: evidenceSha256, channel: capture?.options.channel }
      : undefined,
    differs: !altered && recomputed !== undefined && problems.length > 0,
    verdicts: new Map(recomputed?.clauses.map(({ id, verdict, reason }) => [id, { verdict, reason }])),
  };
}

// One run copied under several serial numbers would otherwise fill a sample.
function refuseCopies(evidence: Evidence[]): void {
  for (const copies of Map.groupBy(evidence, ({ run }) => run.id).values()) {
    if (copies.length === 1) continue;
    for (const { run } of copies) run.objections.push("another run has the same id and other content");
  }
  const named = evidence.filter(({ serial, recording }) => serial && recording);
  for (const copies of Map.groupBy(named, ({ device, recording }) => `${device} ${recording!.sha256}`).values()) {
    for (const { run, serial, recording } of copies) {
      const twin = copies.find((other) => {
        const buses = [recording!.channel, other.recording!.channel];
        return folded(other.serial!) !== folded(serial!) && (buses.includes(undefined) || buses[0] === buses[1]);
      });
      if (twin) run.objections.push(`its evidence is also that of unit ${twin.serial}, byte for byte`);
    }
  }
}

// The report that was replaced may hold a failure.
function askForReplaced(evidence: Evidence[]): void {
  const given = new Set(evidence.map(({ run }) => folded(run.id)));
  for (const { run, replaces } of evidence) {
    if (!replaces || given.has(folded(replaces))) continue;
    run.objections.push(`it replaces ${replaces}, which was not given to the gate`);
  }
}

// Nothing says whose run it was, so it may be the failure of any unit.
function doubtAllLots(lots: LotDecision[], evidence: Evidence[]): void {
  const unreadable = evidence.find(({ run }) => run.started === undefined);
  for (const lot of unreadable ? lots.filter(({ device }) => device !== UNKNOWN) : []) {
    lot.accepted = false;
    lot.reasons.push(`The run ${unreadable!.run.id} cannot be read, and may belong to this lot.`);
  }
}

// A unit is judged on all its runs, whatever lot each names, so that a retest under a new label hides nothing.
function decideLots(
  evidence: Evidence[],
  policy: PolicySettings,
  { suites }: GateOptions,
  asOf: string,
): LotDecision[] {
  const lots = new Map<string, { device: string; lot?: string; units: UnitDecision[] }>();
  const texts = new Map(suites.map((suite) => [suite.device, clauseTexts(suite)]));
  const unitOf = (each: Evidence): unknown => each.serial ? `${each.device} ${folded(each.serial)}` : each;
  for (const runs of Map.groupBy(evidence, unitOf).values()) {
    const [{ device }] = runs;
    const unit = decideUnit(runs, { policy, clauses: texts.get(device) ?? [], asOf });
    const labels = runs.flatMap(({ lot }) => lot ?? []);
    for (const lot of labels.length > 0 ? labels : [undefined]) {
      const key = `${device} ${folded(lot ?? "")}`;
      if (!lots.has(key)) lots.set(key, { device, lot, units: [] });
      if (lots.get(key)!.units.at(-1) !== unit) lots.get(key)!.units.push(unit);
    }
  }
  return [...lots.values()].map(({ device, lot, units }) => ({ device, lot, ...decideLot(units, policy) }));
}

/** Verifies each run, and accepts or rejects units and lots on the recomputed verdicts. */
export async function gate(directories: readonly string[], options: GateOptions): Promise<Decision> {
  const made = new Date().toISOString();
  const { suites, policy: file, asOf = made.slice(0, 10) } = options;
  const policy = readPolicy(file);
  const { settings } = policy;
  const suiteOf = (device: string): Suite => {
    const suite = suites.find((suite) => suite.device === device.toLowerCase());
    if (suite) return suite;
    throw new InputError(`there is no suite for the device "${device}"; load it with --suite`);
  };
  if (settings.device && !suites.some(({ device }) => device === settings.device!.toLowerCase())) {
    throw policy.file.error(["device"], `use one of ${suites.map(({ device }) => device).join(", ")}, or give --suite`);
  }
  checkNames(policy, (settings.device ? [suiteOf(settings.device)] : suites).flatMap(clauseTexts));
  if (directories.length === 0) throw new InputError("Cannot decide on no run at all");

  // The same run given twice counts once.
  const distinct = new Map<string, Evidence>();
  for (const directory of directories) {
    const each = evidenceOf(await verifyRun(directory, { suiteOf }), settings, asOf);
    distinct.set((!each.run.altered && each.run.manifestSha256) || directory, each);
  }
  const evidence = [...distinct.values()].sort((a, b) => (a.run.started ?? "") < (b.run.started ?? "") ? -1 : 1);
  refuseCopies(evidence);
  askForReplaced(evidence);
  const lots = decideLots(evidence, settings, options, asOf);
  doubtAllLots(lots, evidence);
  return {
    format: DECISION_FORMAT,
    version: DECISION_VERSION,
    id: uniqueId("decision", made),
    made,
    asOf,
    release: RELEASE,
    policy: file && { name: settings.name ?? basename(file.name), sha256: sha256(file.bytes), settings },
    accepted: lots.every(({ accepted }) => accepted),
    simulated: evidence.some(({ run }) => run.source === "simulated"),
    lots,
  };
}
