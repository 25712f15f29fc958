import assert from "node:assert/strict";
import { orionSimulator } from "../../../drivers/simulated/orion/simulator.ts";
import { builtInProfile, loadProfile } from "../../../formats/profile.ts";
import { simulatedBench } from "../../../drivers/simulated/bench.ts";
import { runProcedures } from "../../../rig/runner.ts";
import { simulate } from "../../../testing/simulate.ts";
import { orionSuite } from "../suite.ts";

/** Judges the built-in unit by a profile whose text was edited. */
async function run(id, edit, unit = {}) {
  const load = (file) => loadProfile(orionSuite, file, { source: "simulated" });
  const text = edit(new TextDecoder().decode(builtInProfile(orionSuite).bytes));
  const { profile } = load({ name: "edited", bytes: new TextEncoder().encode(text) });
  const bench = simulatedBench(orionSimulator, { settings: load(builtInProfile(orionSuite, unit)).settings });
  const { clauses } = await runProcedures({
    suite: orionSuite,
    profile,
    rule: "guard-band",
    bench,
    only: [id],
    stress: true,
  });
  await bench.close();
  return clauses.find((clause) => clause.id === id);
}

Deno.test("the operator reads the cycles where the profile has no identifier for them", async () => {
  const edit = (text) => text.replace(/ *Total_Pack_Cycles.*\n/, "");
  assert.equal((await run("ORI-STAT-02", edit)).verdict, "pass");
  assert.equal((await run("ORI-STAT-02", edit, { readings: { pack_cycles: "formula" } })).verdict, "fail");
});

Deno.test("a counter is read over OBD2 where the profile gives an identifier", async () => {
  // This identifier holds the number of cells, which no power-up changes.
  const edit = (text) => text.replace("counters: {}", "counters: { power_ups: { id: 0xF007, bytes: 1 } }");
  const { verdict, reason } = await run("ORI-STAT-01", edit);
  assert.equal(verdict, "fail");
  assert.match(reason, /^power-ups counted: 0, expected 2$/);
});

Deno.test("nothing is erased unless stress clauses are asked for", async () => {
  const only = ["ORI-SOC-08", "ORI-SOC-09", "ORI-STAT-01", "ORI-STAT-05", "ORI-STAT-06"];
  const { clauses } = await simulate(orionSuite, orionSimulator, { only, stress: false });
  assert.deepEqual(clauses.filter(({ reason }) => /--stress/.test(reason)).map(({ id }) => id), only);
});
