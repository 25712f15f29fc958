import assert from "node:assert/strict";
import { PacedClock } from "./paced_clock.ts";

Deno.test("after a stall, what fell due runs in order, each at its own time", async () => {
  const clock = new PacedClock();
  const start = clock.now();
  const seen: string[] = [];
  const note = (name: string) => () => void seen.push(`${name}${Math.round((clock.now() - start) * 1000)}`);
  clock.at(start + 0.01, () => clock.after(0.015, note("chained ")));
  clock.at(start + 0.02, note("first "));
  clock.at(start + 0.02, note("second "));
  clock.at(start + 0.03, note("cancelled "))();
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 60);
  await clock.sleep(0);
  assert.deepEqual(seen, ["first 20", "second 20", "chained 25"]);
  assert.ok(clock.now() - start >= 0.059);
});
