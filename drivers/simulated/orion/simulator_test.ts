import assert from "node:assert/strict";
import { orionSuite } from "../../../conformance/orion/suite.ts";
import { builtInProfile, loadProfile } from "../../../formats/profile.ts";
import { frameText } from "../../../rig/frame.ts";
import type { CanPort, CellsPort, SupplyPort } from "../../../rig/ports.ts";
import { simulatedBench } from "../bench.ts";
import { orionSimulator } from "./simulator.ts";

async function poweredUnit(variant?: Record<string, unknown>) {
  const { settings } = loadProfile(orionSuite, builtInProfile(orionSuite, variant), { source: "simulated" });
  const { clock, ports } = simulatedBench(orionSimulator, { settings });
  const can = ports.can as CanPort;
  const cells = ports.cells as CellsPort;
  const frames: { t: number; text: string }[] = [];
  can.listen({ frame: (frame) => frames.push({ t: frame.t, text: frameText(frame) }), errorFrame: () => {} });
  cells.set(Array(cells.info.count).fill(3.3));
  (ports.readyPower as SupplyPort).on(12);
  await clock.sleep(1);
  const withId = (id: string) => frames.filter(({ text }) => text.startsWith(`${id}#`));
  const ask = async (hex: string, wait = 0.05) => {
    frames.length = 0;
    can.send({ id: 0x7E3, data: Uint8Array.fromHex(hex.padEnd(16, "0")) });
    await clock.sleep(wait);
    return withId("7EB").map(({ text }) => text.slice(4));
  };
  return { clock, cells, withId, ask };
}

Deno.test("a unit at rest sends the factory frames", async () => {
  const { withId } = await poweredUnit();
  // 0 A, 39.6 V, 50 %; both enables, READY, the idle output and the multi-purpose enable on.
  assert.equal(withId("6B0").at(-1)?.text, "6B0#0000018C6460434C");
  // The pulse limits of 150 A and 90 A, at 25 C.
  assert.equal(withId("6B1").at(-1)?.text, "6B1#0096005A191900DB");
});

Deno.test("the 8 ms message jitters as those of real units do", async () => {
  const { clock, withId } = await poweredUnit();
  await clock.sleep(60);
  const times = withId("6B0").map(({ t }) => t * 1000);
  const intervals = times.slice(1).map((t, index) => t - times[index]).sort((a, b) => a - b);
  assert.ok(Math.abs(intervals[intervals.length >> 1] - 8) < 0.02);
  assert.ok(intervals[0] >= 3.9 && intervals[0] < 4.5);
  assert.ok(intervals.at(-1)! <= 12.1 && intervals.at(-1)! > 11.5);
});

Deno.test("codes are read and cleared with the bytes that real units use", async () => {
  const { clock, cells, ask } = await poweredUnit();
  assert.deepEqual(await ask("0103"), ["0243000000000000"]);
  cells.openWire!(3, true);
  await clock.sleep(1);
  cells.openWire!(3, false);
  assert.deepEqual(await ask("0103"), ["0443010A04000000"]);
  assert.deepEqual(await ask("0104"), ["0144000000000000"]);
  assert.deepEqual(await ask("0103"), ["0243000000000000"]);
  assert.deepEqual(await ask("0322F0FF"), ["037F223100000000"]);
});

Deno.test("a long reply keeps to the block size, and is dropped after a second without flow control", async () => {
  const { ask } = await poweredUnit();
  assert.match((await ask("0322F100")).join(), /^101B62F10080E.{3}$/);
  assert.deepEqual((await ask("300200")).map((hex) => hex.slice(0, 2)), ["21", "22"]);
  assert.deepEqual((await ask("300200")).map((hex) => hex.slice(0, 2)), ["23"]);
  await ask("0322F100", 1.1);
  assert.deepEqual(await ask("300700"), []);
});

Deno.test("the largest pack has 180 cells", async () => {
  const { ask } = await poweredUnit({ cells: { count: 180 }, pack: { min_v: null, max_v: null }, chademo: null });
  assert.deepEqual(await ask("0322F007"), ["0462F007B4000000"]);
  assert.deepEqual(await ask("0322F00D"), ["0562F00D17340000"]);
});
