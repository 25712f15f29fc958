import { isDeepStrictEqual } from "node:util";
import { messageOf } from "../rig/errors.ts";
import type { ClauseResult } from "../rig/result.ts";
import type { Suite } from "../rig/suite.ts";
import { EXPORTS } from "./exports/mod.ts";
import { trafficHashes } from "./exports/traffic.ts";
import { sha256 } from "./hash.ts";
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
  /** The hash of its trace or capture, as the manifest has it. */
  evidenceSha256?: string;
  /** What could not be compared, in words. */
  unchecked?: string;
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

// Another release may word things differently, so only the same one compares words and figures.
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

function recordDifferences(stored: RunRecord, recomputed: RunRecord, fields: (keyof RunRecord)[]): string[] {
  return fields.filter((field) => !sameJson(stored[field], recomputed[field]))
    .map((field) => `the ${field} in result.json is not what the evidence gives`);
}

function exportDifferences(sealed: Record<string, string>, stored: RunRecord, traffic: Map<string, string>): string[] {
  const rendered = Object.entries(EXPORTS).map(([name, render]) => [name, sha256(render(stored).toWellFormed())]);
  const strays = Object.keys(sealed).filter((name) => /^[^/]*\.(log|asc)$/.test(name) && !traffic.has(name));
  return [...rendered, ...traffic, ...strays.map((name) => [name, ""])].flatMap(([name, hash]) => {
    if (!Object.hasOwn(sealed, name)) return `${name} was removed before the run was sealed`;
    const origin = name in EXPORTS ? FILES.result : FILES.trace;
    return sealed[name] === hash ? [] : `${name} does not say what ${origin} says`;
  });
}

async function judgeAgain(files: RunFiles, found: Verification, suite: Suite, { hashes }: Integrity): Promise<void> {
  const stored = found.stored!;
  const traffic = trafficHashes(new Date(stored.started));
  const recomputed = found.recomputed = await recompute(files, stored, suite, traffic);
  const sameClauses = stored.suiteVersion === suite.version;
  const sameRelease = sameClauses && stored.release === RELEASE;
  const judged = clauseDifferences(stored, recomputed, sameRelease);
  if (judged.length === 0 && !sameJson(stored.counts, recomputed.counts)) {
    judged.push("the counts in result.json are wrong");
  }
  const exported = hashes && judged.length === 0 ? exportDifferences(hashes, stored, traffic.end()) : [];
  // A clause that was added later makes a whole run look cut short.
  judged.push(...recordDifferences(stored, recomputed, ["status"]));
  const worded = sameRelease ? ["title", "documents", "readings", "notes", "capture"] as const : [];
  const described = recordDifferences(stored, recomputed, ["device", "source", "profile", "dbc", ...worded]);
  found.altered ||= described.length > 0 || (judged.length > 0 && sameClauses) ||
    (exported.length > 0 && stored.release === RELEASE);
  found.problems.push(...judged, ...described, ...exported);
  const maker = `version ${stored.suiteVersion} of the clauses (Packproof ${stored.release})`;
  if ((judged.length > 0 && !sameClauses) || (exported.length > 0 && stored.release !== RELEASE)) {
    found.problems.push(
      `a possible cause: the run was judged by ${maker}, and this is version ${suite.version} (Packproof ${RELEASE})`,
    );
  }
  if (!sameRelease) found.unchecked = `It names ${maker}, so its words and figures were not compared.`;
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
  const integrity: Integrity = await attempt(() => checkIntegrity(files)) ?? { problems: [] };
  const { problems, signedBy, run, hashes, manifestSha256 } = integrity;
  found.problems.push(...problems);
  const stored = found.stored = await attempt(() => parseRunRecord(files.readText(FILES.result)));
  if (stored && run !== undefined && run !== stored.id) found.problems.push(`${FILES.manifest} is that of another run`);
  found.altered = found.problems.length > 0;
  found.manifestSha256 = manifestSha256;
  found.evidenceSha256 = hashes?.[stored?.capture?.file ?? FILES.trace];
  found.signedBy = signedBy && fingerprint(signedBy);
  if (key && signedBy !== key) {
    found.problems.push(signedBy ? `it was signed by another key, ${found.signedBy}` : "it has no valid signature");
  }
  const suite = stored && await attempt(() => suiteOf(stored.device), false);
  if (suite) await attempt(() => judgeAgain(files, found, suite, integrity));
  return found;
}
