// Runs for the site's tests.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { builtInSuite } from "../api/built_in.ts";
import { runSimulated, type SimulatedRunOptions } from "../api/run_simulated.ts";
import { buildSite, type SiteOptions } from "../cli/build_site.ts";
import { Devices } from "../cli/devices.ts";
import { basSimulator } from "../drivers/simulated/bas/simulator.ts";
import { simulatedBench } from "../drivers/simulated/bench.ts";
import { builtInProfile, loadProfile } from "../formats/profile.ts";
import { runFrom } from "../reports/bench_run.ts";
import { writeDecision } from "../reports/gate/decision_file.ts";
import { gate } from "../reports/gate/gate.ts";
import { readSigner, type Signer, writeKeyPair } from "../reports/keys.ts";
import { seal } from "../reports/manifest.ts";
import type { StoredRun } from "../reports/run_folder.ts";
import type { RunRecord } from "../reports/run_record.ts";
import type { OpenBench } from "../rig/ports.ts";
import { packproof } from "./packproof.ts";

const bas = await builtInSuite("bas");

export function newSigner(path: string): Signer {
  writeKeyPair(path);
  return readSigner(path);
}

export function basRun(out: string, options: Partial<SimulatedRunOptions> = {}): Promise<StoredRun> {
  return runSimulated({ suite: bas, out, ...options });
}

/** A run on a bench that does not say that it is simulated, and that `alter` may break. */
export function benchRun(
  out: string,
  alter: (bench: OpenBench) => void,
  { benchFile = "", ...options }: Partial<SimulatedRunOptions> & { benchFile?: string } = {},
): Promise<StoredRun> {
  const profile = builtInProfile(bas);
  const { settings } = loadProfile(bas, profile, { source: "simulated" });
  const bench = { ...simulatedBench(basSimulator, { settings, seed: 1 }), simulated: false };
  alter(bench);
  const file = { path: join(out, "bench.yaml"), bytes: new TextEncoder().encode(benchFile) };
  return runFrom({ file }, { suite: bas, out, bench, profile, stress: true, ...options });
}

/** Edits a run's result; with `reseal`, as someone would who covers their tracks. */
export function rewrite({ directory, record }: StoredRun, edit: (record: RunRecord) => void, reseal = false): void {
  const edited = structuredClone(record);
  edit(edited);
  Deno.writeTextFileSync(join(directory, "result.json"), JSON.stringify(edited));
  if (reseal) seal(directory, edited.id);
}

/** Gates some runs, and gives the decision's path. */
export async function decide(out: string, runs: StoredRun[], policy: string, signer?: Signer): Promise<string> {
  const file = { name: "policy.yaml", bytes: new TextEncoder().encode(`allow: { simulated: true }\n${policy}`) };
  return writeDecision(
    await gate(runs.map(({ directory }) => directory), { suites: [bas], policy: file }),
    out,
    signer,
  );
}

/** Every file under a folder, by its path from there. */
export function filesOf(folder: string): Map<string, string> {
  const names = readdirSync(folder, { recursive: true }).map(String).sort()
    .filter((name) => Deno.statSync(join(folder, name)).isFile);
  return new Map(names.map((name) => [name, Deno.readTextFileSync(join(folder, name))]));
}

/** Builds a site, and gives its files. */
export async function built(out: string, options: Partial<SiteOptions> = {}): Promise<Map<string, string>> {
  return filesOf(join(await buildSite({ out, devices: new Devices(), ...options }), ".."));
}

/** Text that must stay text. */
export const HOSTILE = `传感器 <script>alert(1)</script> "{{ 7 * 7 }}" & <img src=x onerror=alert(2)>`;

/** Fills `out` so that its site has every kind of page, figure and warning. */
export async function sampleRuns(out: string): Promise<Record<"late" | "swapped" | "altered" | "matrix", StoredRun>> {
  const signer = newSigner(join(out, "lab.key"));
  const unit = (serial: string, lot: string, defect?: string, seed = 1): Promise<StoredRun> =>
    basRun(out, { signer, defect, seed, identity: { serial, lot, customer: "Example Packs" } });
  const late = await unit("A-1", "L1", "bas-starts-late");
  const accepted = [late, await unit("A-1", "L1", undefined, 2), await unit("A-2", "L1", undefined, 3)];
  const swapped = await unit("B-1", "L2", "bas-swapped-bytes");
  const altered = await unit("C-1", "L3");
  rewrite(altered, (record) => record.identity.serial = "C-2");
  await basRun(out, { only: ["BAS-CAN"], identity: { serial: HOSTILE, lot: HOSTILE, deviations: [HOSTILE] } });
  const sensibat = { suite: await builtInSuite("sensibat"), defect: "sensibat-element-reads-high" };
  const matrix = await basRun(out, { ...sensibat, only: ["SEN-TEMP-01"] });
  const waiver = "{ clause: BAS-MODE-01, scope: all, reason: Agreed, approver: Quality, expires: 2999-01-01 }";
  await decide(out, [...accepted, swapped], `waivers: [${waiver}]\nsampling: { major: { sample_size: 2, accept: 0 } }`);
  Deno.mkdirSync(join(out, "runs", "torn"));
  await packproof(["selftest", "--device", "bas", "--only", "BAS-MODE-01", "--seeds", "1", "--no-site", "--out", out]);
  return { late, swapped, altered, matrix };
}
