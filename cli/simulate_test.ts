import assert from "node:assert/strict";
import { join } from "node:path";
import { packproof, scratchFolder } from "../testing/packproof.ts";
import { exampleBench, SimulatedLab } from "../testing/simulated_lab.ts";

Deno.test("simulate serves loopback only", async () => {
  using folder = scratchFolder();
  const bench = join(folder.path, "bench.yaml");
  Deno.writeTextFileSync(bench, exampleBench("bas-minimal").replace("127.0.0.1", "192.0.2.1"));
  const { code, stderr } = await packproof(["simulate", "--bench", bench]);
  assert.equal(code, 2);
  assert.match(stderr, /line 8: instruments.adapter: only loopback/);
});

Deno.test("simulate gives the unit the fixed values, and refuses a fault that it does not know", async () => {
  await using lab = await SimulatedLab.start(exampleBench("bas-minimal"));
  assert.deepEqual(lab.outputs, { supply: 12, request: true, aerosol: 0 });
  await assert.rejects(lab.control("mute adaptor"), /Did you mean/);
});
