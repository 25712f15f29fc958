import { basename, join, resolve } from "node:path";
import { sha256 } from "../reports/hash.ts";
import type { StoredRun } from "../reports/run_folder.ts";
import { type Verification, verifyRun } from "../reports/verify.ts";
import { messageOf } from "../rig/errors.ts";
import type { Check, Damaged, PublishedRun, RunSummary } from "../site/_lib/model.ts";
import { DATA } from "../site/_lib/results.ts";
import { summarise } from "../site/_lib/summarise.ts";
import type { Devices } from "./devices.ts";
import { publishable } from "./site_publishable.ts";
import { benchAddresses, bounded, type Redact, redactor } from "./site_redact.ts";

const MOST_PROBLEMS = 20;

/** What runs are checked with. */
export interface CheckOptions {
  devices: Devices;
  /** The fingerprints of the trusted keys; with none, any signature that holds will do. */
  trusted: readonly string[];
  /** Whether raw evidence is published. */
  evidence: boolean;
  /** Runs that this process has just judged. */
  fresh: readonly StoredRun[];
}

/** Why a signature is not good enough, if it is not. */
export function distrust(signedBy: string | undefined, trusted: readonly string[]): string[] {
  if (trusted.length === 0 || trusted.includes(signedBy ?? "")) return [];
  return [signedBy ? `it was signed by ${signedBy}, which is not a trusted key` : "it has no valid signature"];
}

function hashesOnly(directory: string): Promise<Verification> {
  const unloaded = "its suite was not loaded, so its verdicts were not recomputed";
  return verifyRun(directory, { suiteOf: () => Promise.reject(new Error(unloaded)) });
}

async function verify(directory: string, { devices, fresh }: CheckOptions): Promise<Verification> {
  // What this process has just made of the evidence needs no second judging, which for a long capture takes as long.
  const judged = fresh.find((run) => resolve(run.directory) === resolve(directory))?.record;
  if (judged) {
    const found = await hashesOnly(directory);
    const same = !found.altered && JSON.stringify(found.stored) === JSON.stringify(judged);
    if (same) return { ...found, problems: [], recomputed: found.stored };
  }
  const suiteOf = (device: string): ReturnType<Devices["suite"]> => {
    if (devices.keys.includes(device.toLowerCase())) return devices.suite(device);
    throw new Error(`the suite of "${device}" was not loaded (--suite), so its verdicts were not recomputed`);
  };
  return await verifyRun(directory, { suiteOf });
}

function told(problems: string[], redact: Redact): string[] {
  const more = problems.length > MOST_PROBLEMS ? [`and ${problems.length - MOST_PROBLEMS} more`] : [];
  return [...problems.slice(0, MOST_PROBLEMS).map(redact), ...more];
}

async function checkRun(directory: string, options: CheckOptions): Promise<PublishedRun | Damaged> {
  const folder = basename(directory);
  const redact = redactor([directory, resolve(directory), ...benchAddresses(directory)]);
  const { altered, signedBy, manifestSha256, stored, recomputed, ...found } = await verify(directory, options);
  const problems = told([...found.problems, ...distrust(signedBy, options.trusted)], redact);
  if (!stored) return { name: bounded(folder), problems };
  const check: Check = {
    standing: altered ? "altered" : !recomputed ? "unchecked" : problems.length > 0 ? "unverified" : "verified",
    ...{ problems, signedBy, manifestSha256 },
    recomputed: recomputed !== undefined,
    keyKnown: options.trusted.includes(signedBy ?? ""),
  };
  // Two folders may hold runs of one id, and some disks do not tell upper case from lower.
  const usual = folder === stored.id && /^[a-z0-9-]+-\d{8}T\d{6}Z-[0-9a-f]+$/.test(folder);
  const slug = usual ? folder : `${stored.id}_${sha256(folder).slice(0, 10)}`;
  try {
    return { slug, check, record: publishable(recomputed ?? stored, redact), evidence: options.evidence };
  } catch (thrown) {
    return { name: bounded(folder), problems: [redact(messageOf(thrown)), ...problems] };
  }
}

/** Verifies a run and writes it, fit to publish, into the data folder; or says why it cannot be shown. */
export async function storeRun(directory: string, data: string, options: CheckOptions): Promise<RunSummary | Damaged> {
  const run = await checkRun(directory, options);
  if (!("slug" in run)) return run;
  Deno.writeTextFileSync(join(data, DATA.run(run.slug)), JSON.stringify(run));
  return summarise(run);
}
