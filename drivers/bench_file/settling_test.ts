import assert from "node:assert/strict";
import { drive } from "../../rig/outputs.ts";
import type { OpenBench } from "../../rig/ports.ts";
import { RealClock } from "../../rig/real_clock.ts";
import { SafeState } from "../../rig/safe_state.ts";
import { VirtualClock } from "../../rig/virtual_clock.ts";
import { settling } from "./settling.ts";

Deno.test("an output settles after a change, and only then", async () => {
  const clock = new VirtualClock();
  const port = settling({ kind: "analogOut", info: {}, set() {} }, 60, clock);
  for (const value of [5, 5, 0]) await drive(port, value);
  assert.equal(clock.now(), 120);
});

Deno.test("an hour of settling holds up no stop", async () => {
  const clock = new RealClock();
  const given: number[] = [];
  const heat = settling({ kind: "analogOut", info: {}, set: (value) => void given.push(value) }, 3600, clock);
  const bench: OpenBench = { clock, ports: { heat }, instruments: [], simulated: true, close() {} };
  const outputs = new SafeState({ heat: { kind: "analogOut", description: "", safe: 23 } }, bench);
  const cutShort = assert.rejects(outputs.set("heat", 85), /given up/);
  await clock.sleep(0.01);
  assert.deepEqual(await outputs.restore({ all: true, urgent: true }), []);
  assert.deepEqual(given, [85, 23]);
  await cutShort;
});
