import { isDeepStrictEqual } from "node:util";
import { messageOf } from "../rig/errors.ts";
import type { ClauseResult } from "../rig/result.ts";
import type { Suite } from "../rig/suite.ts";
import { EXPORTS } from "./exports/mod.ts";
import { fingerprint, type PublicKey } from "./keys.ts";
import { checkIntegrity, type Integrity } from "./manifest.ts";
import { recompute } from "./recompute.ts";
import { RELEASE } from "./release.ts";
import { RunFiles } from "./run_files.ts";
import { FILES, type RunRecord } from "./run_record.ts";
import { parseRunRecord } from "./run_schema.ts";

/** What checking a run found. */
export interface Verification {
  /** The run's folder. */
  directory: string;
  /** Every mismatch, in words. The run is verified when there is none. */
  problems: string[];
  /** Whether its files are not what was sealed, or its result is not what the same clauses make of its evidence. */
  altered: boolean;
  /** The fingerprint of the key whose signature holds; absent for an unsigned run. */
  signedBy?: string;
  /** The hash of its manifest, which stands for all of its files. */
  manifestSha256?: string;
  /** The run as its `result.json` has it, where that can be read. */
  stored?: RunRecord;
  /** The run as this release judges its evidence, where it can. */
  recomputed?: RunRecord;
}

/** What a run is checked with. */
export interface VerifyOptions {
  /** Finds the suite of a device. It throws when there is none. */
  suiteOf(device: string): Suite | Promise<Suite>;
  /** The key that must have signed it. */
  key?: PublicKey;
}

function numbersOf({ measurements }: ClauseResult): unknown {
  return measurements.map(({ name, value, unit, low, high, uncertainty, verdict }) => {
    return [name, value, unit, low, high, uncertainty, verdict];
  });
}

function sameJson(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b) || isDeepStrictEqual(a, b);
}

// Another release may word things differently, so only the same one compares words, figures and exports.
function clauseDifferences(stored: RunRecord, recomputed: RunRecord, sameRelease: boolean): string[] {
  const extra = stored.clauses.length > recomputed.clauses.length
    ? ["result.json has clauses that the suite lacks"]
    : [];
  return extra.concat(recomputed.clauses.flatMap((clause) => {
    const claimed = stored.clauses.find(({ id }) => id === clause.id);
    if (!claimed) return `${clause.id} is missing from result.json`;
    if (claimed.verdict !== clause.verdict) {
      return `${clause.id} is ${claimed.verdict} in result.json, but the evidence gives ${clause.verdict}`;
    }
    if (!sameJson(numbersOf(claimed), numbersOf(clause))) {
      return `${clause.id} has measurements that the evidence does not give`;
    }
    return sameRelease && !sameJson(claimed, clause)
      ? `${clause.id} has words or figures that the evidence does not give`
      : [];
  }));
}

function recordDifferences(files: RunFiles, stored: RunRecord, recomputed: RunRecord, sameRelease: boolean): string[] {
  const fields: (keyof RunRecord)[] = ["source", "status", "profile", "dbc"];
  if (sameRelease) fields.push("title", "documents", "readings", "notes", "capture");
  const problems = fields.filter((field) => !sameJson(stored[field], recomputed[field]))
    .map((field) => `the ${field} in result.json is not what the evidence gives`);
  for (const [name, render] of sameRelease ? Object.entries(EXPORTS) : []) {
    if (files.has(name) && files.readText(name) !== render(stored).toWellFormed()) {
      problems.push(`${name} does not say what result.json says`);
    }
  }
  return problems;
}

async function judgeAgain(files: RunFiles, found: Verification, suite: Suite): Promise<void> {
  const stored = found.stored!;
  const recomputed = found.recomputed = await recompute(files, stored, suite);
  const sameClauses = stored.suiteVersion === suite.version;
  const sameRelease = sameClauses && stored.release === RELEASE;
  const judged = clauseDifferences(stored, recomputed, sameRelease);
  if (judged.length === 0 && !sameJson(stored.counts, recomputed.counts)) {
    judged.push("the counts in result.json are wrong");
  }
  const described = recordDifferences(files, stored, recomputed, sameRelease);
  found.altered ||= described.length > 0 || (judged.length > 0 && sameClauses);
  found.problems.push(...judged, ...described);
  if (judged.length > 0 && !sameClauses) {
    found.problems.push(
      `a possible cause: the run was judged by version ${stored.suiteVersion} of the clauses (Packproof ` +
        `${stored.release}), and this release has version ${suite.version}`,
    );
  }
}

/** Checks a run's hashes and signature, then judges its evidence again. It works offline and runs nothing of the run's. */
export async function verifyRun(directory: string, { suiteOf, key }: VerifyOptions): Promise<Verification> {
  const found: Verification = { directory, problems: [], altered: false };
  const attempt = async <T>(work: () => T | Promise<T>, alters = true): Promise<T | undefined> => {
    try {
      return await work();
    } catch (thrown) {
      found.problems.push(messageOf(thrown));
      found.altered ||= alters;
    }
  };
  const files = await attempt(() => new RunFiles(directory));
  if (!files) return found;
  const { problems, signedBy, run, manifestSha256 }: Integrity = await attempt(() => checkIntegrity(files)) ??
    { problems: [] };
  found.problems.push(...problems);
  const stored = found.stored = await attempt(() => parseRunRecord(files.readText(FILES.result)));
  if (stored && run !== undefined && run !== stored.id) found.problems.push(`${FILES.manifest} is that of another run`);
  found.altered = found.problems.length > 0;
  found.manifestSha256 = manifestSha256;
  found.signedBy = signedBy && fingerprint(signedBy);
  if (key && signedBy !== key) {
    found.problems.push(signedBy ? `it was signed by another key, ${found.signedBy}` : "it has no valid signature");
  }
  const suite = stored && await attempt(() => suiteOf(stored.device), false);
  if (suite) await attempt(() => judgeAgain(files, found, suite));
  return found;
}
