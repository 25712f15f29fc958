import { join } from "node:path";
import { builtInSuite, readSigner, runSimulated } from "../mod.ts";
import { writeKeyPair } from "../reports/keys.ts";
import { scratchFolder } from "../testing/packproof.ts";
import { ROOT } from "../testing/prerequisites.ts";
import { type Cost, costOf } from "./cost.ts";

const RUNS = 1000;
const UNITS_IN_A_LOT = 50;

function packproof(...args: string[]): Promise<Cost> {
  return costOf([Deno.execPath(), "run", "-A", join(ROOT, "cli/main.ts"), ...args], { discardOutput: true });
}

/** Times the gate and the site on 1,000 signed BAS runs, beside `sha256sum` reading the same files. */
export async function benchManyRuns(): Promise<void> {
  using folder = scratchFolder();
  const [out, key, policy] = ["out", "lab.key", "policy.yaml"].map((name) => join(folder.path, name));
  writeKeyPair(key);
  Deno.writeTextFileSync(policy, "trusted_keys: [lab.key.pub]\nallow: { simulated: true }\n");
  const terms = { suite: await builtInSuite("bas"), out, signer: readSigner(key) };
  const addRun = (seed: number): Promise<unknown> =>
    runSimulated({ ...terms, seed, identity: { serial: `SN-${seed}`, lot: `L${Math.ceil(seed / UNITS_IN_A_LOT)}` } });
  for (let seed = 1; seed <= RUNS; seed++) await addRun(seed);

  const peer = await costOf(["find", out, "-type", "f", "-exec", "sha256sum", "{}", "+"], { discardOutput: true });
  const report = (what: string, { seconds, peakMegabytes }: Cost): void =>
    console.log(
      `  ${what}: ${seconds.toFixed(1)} s, ${(seconds / peer.seconds).toFixed(1)}x the peer's time, ${
        peakMegabytes.toFixed(0)
      } MB`,
    );
  console.log(`${RUNS} signed BAS runs; sha256sum reads them in ${peer.seconds.toFixed(2)} s`);
  report("gate, verifying each (goal 60 s)", await packproof("gate", out, "--policy", policy, "--out", out));
  report("site (goal 60 s)", await packproof("site", "--out", out));
  await addRun(RUNS + 1);
  report("site, with one run more", await packproof("site", "--out", out));
}
