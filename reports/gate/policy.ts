import { dirname, resolve } from "node:path";
import { z } from "npm:zod@4.6.7";
import { SettingsFile } from "../../formats/settings_file.ts";
import { messageOf } from "../../rig/errors.ts";
import type { InputFile } from "../../rig/suite.ts";
import { fingerprint, readPublicKey } from "../keys.ts";

export const POLICY_FORMAT = "packproof-policy";
export const POLICY_VERSION = 1;

/** The classes of a nonconformity, the gravest first. */
export const CLASSES = ["critical", "major", "minor"] as const;

/** How grave a clause's failure is. */
export type SeverityClass = typeof CLASSES[number];

// YAML reads 0017 as the number 17, which would silently name another unit.
const text = z.string({ error: "expected text; put a number in quotes" }).trim().min(1);
const texts = z.array(text).min(1);
const hash = z.string().regex(/^[0-9a-fA-F]{64}$/, "expected a SHA-256 of 64 hex digits");
const hashes = z.union([hash, z.array(hash).min(1)]);
const undecided = z.enum(["not-run", "inconclusive", "error"]);

const plan = z.strictObject({ sample_size: z.int().min(1).max(100_000), accept: z.int().min(0) })
  .refine(
    ({ sample_size, accept }) => accept < sample_size,
    "accept must be less than sample_size, or every lot passes",
  );

/** The settings of a policy file, less `format` and `version`. */
export const policySchema = z.strictObject({
  name: text.optional(),
  device: text.optional(),
  require: z.array(z.strictObject({
    clauses: texts.optional(),
    groups: texts.optional(),
    basis: z.enum(["stated", "inferred"]).optional(),
    class: z.enum(CLASSES).default("major"),
  })).min(1).default([{ class: "major" }]),
  profile_sha256: hashes.optional(),
  dbc_sha256: hashes.optional(),
  decision_rule: z.enum(["guard-band", "simple"]).optional(),
  trusted_keys: texts.optional(),
  max_age_days: z.number().positive().optional(),
  calibration: z.strictObject({ required: z.boolean(), exempt: z.array(text).default([]) }).optional(),
  waivers: z.array(z.strictObject({
    clause: text,
    scope: z.union([
      z.literal("all"),
      z.strictObject({ lots: texts.optional(), serials: texts.optional() })
        .refine(({ lots, serials }) => lots || serials, "name lots or serials, or write: scope: all"),
    ]),
    reason: text,
    approver: text,
    expires: z.iso.date({ error: "expected a date as YYYY-MM-DD" }),
    verdicts: z.array(z.enum(["fail", ...undecided.options])).min(1).default(["fail"]),
  })).default([]),
  sampling: z.strictObject({ critical: plan.optional(), major: plan.optional(), minor: plan.optional() }).default({}),
  combine: z.enum(["add-up", "single-run"]).default("add-up"),
  allow: z.strictObject({
    simulated: z.boolean().default(false),
    partial: z.boolean().default(false),
    verdicts: z.array(undecided).default([]),
  }).prefault({}),
});

/** A policy's settings, with their defaults. */
export type PolicySettings = z.infer<typeof policySchema>;

/** A policy, read and checked. Its `trusted_keys` are fingerprints. */
export interface Policy {
  settings: PolicySettings;
  /** Its file, for errors that only the suites can reveal. */
  file: SettingsFile;
}

/** Reads a policy. With no file: every applicable clause must pass. */
export function readPolicy(input?: InputFile): Policy {
  const file = new SettingsFile(input?.bytes ?? "", input?.name ?? "the default policy");
  // A file that lost its content would silently drop the trusted keys and the agreed profile.
  if (input && Object.keys(file.data).length === 0) {
    throw file.error([], "the policy is empty; `packproof init policy` writes one");
  }
  const settings = file.check(policySchema, file.body(POLICY_FORMAT, POLICY_VERSION));
  settings.trusted_keys = settings.trusted_keys?.map((key, index) => {
    if (/^sha256:[0-9a-f]{64}$/i.test(key)) return key.toLowerCase();
    try {
      return fingerprint(readPublicKey(resolve(dirname(file.name), key)));
    } catch (thrown) {
      throw file.error(["trusted_keys", index], messageOf(thrown));
    }
  });
  return { settings, file };
}
