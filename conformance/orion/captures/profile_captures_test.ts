// The watchers that need the unit's settings, on what the simulated unit sends while clauses exercise it.
import assert from "node:assert/strict";
import { orionSimulator } from "../../../drivers/simulated/orion/simulator.ts";
import { builtInProfile, loadProfile } from "../../../formats/profile.ts";
import { copyFrame } from "../../../rig/frame.ts";
import { Judging } from "../../../rig/judging.ts";
import { simulate } from "../../../testing/simulate.ts";
import { orionSuite } from "../suite.ts";

const FACTS = { origin: "capture", errorFrames: 0, untimed: 0, backwardSteps: 0, largestBackwardStep: 0, skipped: 0 };

async function record(id) {
  const frames = [];
  const alter = ({ ports }) => ports.can.listen({ frame: (frame) => frames.push(copyFrame(frame)), errorFrame() {} });
  await simulate(orionSuite, orionSimulator, { only: [id], alter });
  return frames;
}

async function verdictOf(id, frames, variant) {
  const { profile } = loadProfile(orionSuite, builtInProfile(orionSuite, variant), { source: "capture" });
  const judging = new Judging({ suite: orionSuite, profile, rule: "guard-band", only: [id] });
  await judging.capture((sink) => {
    frames.forEach((frame) => sink.frame(frame));
    const span = { frames: frames.length, start: frames[0].t, end: frames.at(-1).t };
    return { ...FACTS, ...span, resolution: 1e-6, clockTolerance: 0.001 };
  });
  return judging.results().find((result) => result.id === id).verdict;
}

const flat = (from, amps) => amps.map((value, row) => [from + 5 * row, value]);

// Each clause, and settings that the recorded unit does not keep to.
const STRICTER = {
  "ORI-LIM-01": { discharge_limit: { continuous_a: 99 } },
  "ORI-LIM-02": { charge_limit: { by_temperature_a: flat(0, [0, 15, 30, 70, 100, 100, 100, 100, 80, 45, 20, 0]) } },
  "ORI-LIM-03": { discharge_limit: { cut_offs: { min_c: -40, max_c: 45 } } },
  "ORI-LIM-04": { charge_limit: { by_soc: { threshold_pct: 77 } } },
  "ORI-SOC-01": { state_of_charge: { capacity_ah: 4.5 } },
  "ORI-MEAS-04": { cells: { count: 13 }, pack: { min_v: null, max_v: null } },
};

for (const [id, stricter] of Object.entries(STRICTER)) {
  Deno.test(`${id} passes a capture under its own profile, and fails it under another`, async () => {
    const frames = await record(id);
    assert.deepEqual([await verdictOf(id, frames), await verdictOf(id, frames, stricter)], ["pass", "fail"]);
  });
}

Deno.test("ORI-LIM-07 fails a capture in which a cell stays too high with a charge limit", async () => {
  const frames = await record("ORI-BAL-01");
  const lower = {
    cells: { max_v: 3.5, max_while_charging_v: 3.5 },
    balancing: null,
    state_of_charge: { drift_points: [] },
  };
  assert.equal(await verdictOf("ORI-LIM-07", frames), "inconclusive");
  assert.equal(await verdictOf("ORI-LIM-07", frames, { ...lower, pack: { max_v: null } }), "fail");
  assert.equal(await verdictOf("ORI-LIM-07", await record("ORI-LIM-07")), "pass");
});

Deno.test("ORI-SOC-01 sets drift corrections and the current failsafe aside", async () => {
  for (const id of ["ORI-SOC-03", "ORI-SAFE-05"]) {
    assert.notEqual(await verdictOf("ORI-SOC-01", await record(id)), "fail");
  }
});

Deno.test("ORI-CAN-04 needs whole rounds before it misses a cell", async () => {
  const frames = await record("ORI-CAN-04");
  const more = { cells: { count: 13 }, pack: { min_v: null, max_v: null } };
  assert.equal(await verdictOf("ORI-CAN-04", frames), "pass");
  assert.equal(await verdictOf("ORI-CAN-04", frames, more), "fail");
  assert.equal(await verdictOf("ORI-CAN-04", frames.slice(0, 60)), "inconclusive");
  const skipping = frames.filter(({ id, data }) => id !== 0x36 || data[0] !== 7);
  assert.equal(await verdictOf("ORI-CAN-04", skipping), "fail");
});
