import assert from "node:assert/strict";
import { join } from "node:path";
import { parseBench } from "../drivers/bench_file/bench_file.ts";
import { planBench } from "../drivers/bench_file/plan.ts";
import { benchTemplate } from "../drivers/bench_file/template.ts";
import { loadProfile } from "../formats/profile.ts";
import { readPolicy } from "../reports/gate/policy.ts";
import { packproof, scratchFolder } from "../testing/packproof.ts";
import { exampleBench } from "../testing/simulated_lab.ts";
import { Devices } from "./devices.ts";

const devices = await Devices.load();

Deno.test("init writes files that load, and never over one that exists", async () => {
  using folder = scratchFolder();
  const init = (...args: string[]) => packproof(["init", ...args], { cwd: folder.path });
  const written = (name: string) => ({ name, bytes: Deno.readFileSync(join(folder.path, name)) });
  const bas = await devices.suite("bas");
  for (const kind of ["bench", "profile", "policy"]) assert.equal((await init(kind, "--device", "bas")).code, 0);
  await planBench(parseBench(written("bench.yaml").bytes, "bench.yaml"), bas);
  loadProfile(bas, written("profile.yaml"), { source: "bench" });
  assert.match(new TextDecoder().decode(written("policy.yaml").bytes), /^device: bas /m);
  readPolicy(written("policy.yaml"));

  const before = written("bench.yaml");
  const again = await init("bench", "--device", "orion");
  assert.deepEqual([again.code, written("bench.yaml")], [2, before]);
  assert.match((await init("profile", "-")).stderr, /--device/);
});

Deno.test("each bench template is for a real bench, and names every channel", async () => {
  for (const device of devices.keys) {
    const suite = await devices.suite(device);
    const text = benchTemplate(suite, exampleBench(`${device}-minimal`));
    const { file } = await planBench(parseBench(new TextEncoder().encode(text), "bench.yaml"), suite);
    assert.ok(!file.simulated && !text.includes("127.0.0.1"), device);
    for (const name of Object.keys(suite.channels)) assert.match(text, new RegExp(`^  (# )?${name}:`, "m"));
  }
});
