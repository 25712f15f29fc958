import { existsSync } from "node:fs";
import { join } from "node:path";
import { z } from "npm:zod@4.6.7";
import { checkDecisionFile } from "../reports/gate/decision_file.ts";
import { CLASSES } from "../reports/gate/policy.ts";
import { VERDICTS } from "../rig/result.ts";
import type { Damaged, Ruling, RunSummary, UnitRuling } from "../site/_lib/model.ts";
import { lotSlug } from "../site/_lib/paths.ts";
import { plural, unitName } from "../site/_lib/words.ts";
import { distrust } from "./site_check.ts";
import type { LotOfRuns } from "./site_lots.ts";
import { bounded, type Redact, redactor } from "./site_redact.ts";

const MOST_REASONS = 50;

const text = z.string().transform((text) => bounded(text));
const reasons = z.array(text).transform((all) => all.slice(0, MOST_REASONS));
const waiver = z.object({ clause: text, reason: text, approver: text, expires: text }).optional();
const severity = z.enum(CLASSES);
const count = z.number();

const UNIT = z.object({
  serial: text.optional(),
  ...{ accepted: z.boolean(), reasons, notes: reasons.default([]), required: count, passed: count },
  shortfalls: z.array(z.object({
    ...{ clause: text, title: text, class: severity, verdict: z.enum(VERDICTS), reason: text, run: text },
    ...{ waiver, expiredWaiver: waiver, allowed: z.boolean().optional() },
  })).max(2000),
  runs: z.array(z.object({ id: text, manifestSha256: text.optional(), altered: z.boolean() })),
});

const LOT = z.object({
  ...{ device: text, lot: text.optional(), accepted: z.boolean(), reasons, units: z.array(UNIT) },
  sampling: z.array(z.object({
    ...{ class: severity, sampleSize: count, accept: count, tested: count, failed: count },
    chances: z.array(z.object({ badShare: count, chance: count })).max(10),
  })).max(CLASSES.length),
});

const DECISION = z.object({
  ...{ id: text, made: z.iso.datetime(), asOf: z.iso.date(), lots: z.array(LOT) },
  policy: z.object({ name: text, sha256: text }).optional(),
});

/** What one decision file says of one lot. */
export interface Candidate {
  decision: z.infer<typeof DECISION>;
  lot: z.infer<typeof LOT>;
  /** What is wrong with the file's signature. */
  problems: string[];
  signedBy?: string;
}

/** Reads `out/decisions/`: for each lot's slug what was said of it, the latest first. */
export function readDecisions(
  out: string,
  trusted: readonly string[],
): { candidates: Map<string, Candidate[]>; damaged: Damaged[] } {
  const folder = join(out, "decisions");
  const names = (existsSync(folder) ? [...Deno.readDirSync(folder)] : [])
    .filter(({ name, isFile }) => isFile && name.endsWith(".json")).map(({ name }) => name).sort();
  const redact = redactor([folder]);
  const damaged: Damaged[] = [];
  const all = names.flatMap((name) => {
    const { decision: stated, signedBy, ...found } = checkDecisionFile(join(folder, name));
    const { data: decision } = DECISION.safeParse(stated);
    const problems = found.problems.map(redact);
    if (decision) {
      if (problems.length === 0) problems.push(...distrust(signedBy, trusted));
      return decision.lots.map((lot) => ({ decision, lot, problems, signedBy }));
    }
    damaged.push({
      name: bounded(name),
      problems: stated ? ["it is not a well-formed decision", ...problems] : problems,
    });
    return [];
  });
  all.sort((a, b) => Date.parse(b.decision.made) - Date.parse(a.decision.made));
  return { candidates: Map.groupBy(all, ({ lot }) => lotSlug(lot.device, lot.lot)), damaged };
}

type GatedRun = z.infer<typeof UNIT>["runs"][number];

function gatedKey({ id, manifestSha256, altered }: GatedRun): string {
  return `${id} ${manifestSha256} ${altered}`;
}

function presentKey({ id, check }: RunSummary): string {
  return gatedKey({ id, manifestSha256: check.manifestSha256, altered: check.standing === "altered" });
}

function differences({ lot }: Candidate, present: ReadonlySet<string>): string[] {
  const gated = new Set(lot.units.flatMap(({ runs }) => runs.map(gatedKey)));
  const [added, gone] = [present.difference(gated).size, gated.difference(present).size];
  return [
    ...added > 0 ? [`it does not cover ${plural(added, "run")} that the lot now has`] : [],
    ...gone > 0 ? [`it rests on ${plural(gone, "run")} since changed or removed`] : [],
  ];
}

/** What a site may tell of a decision. */
export interface Audience {
  /** The runs that it shows. */
  shown: readonly RunSummary[];
  /** Whether it is limited, so that others' runs must not show through. */
  limited: boolean;
  /** Clears a text that quotes these runs. */
  redactFor(ids: readonly string[]): Redact;
}

/** Gives for a lot the latest decision on exactly its present runs, or failing that the latest of all. */
export function rulings(
  candidates: ReadonlyMap<string, Candidate[]>,
  { shown, limited, redactFor }: Audience,
): (lot: LotOfRuns) => Ruling | undefined {
  const shownIds = new Set(shown.map(({ id }) => id));
  const isShown = ({ id }: { id: string }): boolean => !limited || shownIds.has(id);
  const allShown = ({ units }: Candidate["lot"]): boolean => units.every(({ runs }) => runs.every(isShown));
  const unitRuling = (unit: z.infer<typeof UNIT>): UnitRuling => {
    const { accepted, required, passed, runs } = unit;
    const redact = redactFor(accepted && unit.shortfalls.length === 0 ? [] : runs.map(({ id }) => id));
    const shortfalls = unit.shortfalls.filter(({ run }) => isShown({ id: run }))
      .map((shortfall) => ({ ...shortfall, reason: redact(shortfall.reason) }));
    const [reasons, notes] = [unit.reasons, unit.notes].map((texts) => runs.every(isShown) ? texts.map(redact) : []);
    return { name: unitName(unit), accepted, required, passed, shortfalls, reasons, notes };
  };
  return ({ slug, units }) => {
    const present = new Set(units.flat().map(presentKey));
    const all = candidates.get(slug) ?? [];
    const chosen = all.find((candidate) => differences(candidate, present).length === 0) ?? all.at(0);
    if (!chosen) return undefined;
    const { decision: { id, made, asOf, policy, lots }, lot, signedBy } = chosen;
    const outdated = differences(chosen, present);
    const state = chosen.problems.length > 0 ? "untrusted" : outdated.length > 0 ? "outdated" : "current";
    const abridged = !allShown(lot);
    const whole = state === "current" && !abridged;
    return {
      ...{ id, made, asOf, state, signedBy, abridged, accepted: lot.accepted },
      problems: [...chosen.problems, ...outdated],
      // A policy that served several customers may be named after any of them.
      policy: policy && { name: lots.every(allShown) ? policy.name : undefined, sha256: policy.sha256 },
      reasons: whole ? lot.reasons.map(redactFor([])) : [],
      sampling: whole ? lot.sampling : [],
      units: state === "current" ? lot.units.filter(({ runs }) => runs.some(isShown)).map(unitRuling) : [],
    };
  };
}
