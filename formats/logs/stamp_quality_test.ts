import assert from "node:assert/strict";
import { readAll } from "../../testing/logs.ts";

/** The resolution found for a message of this period, with jitter, stamped by `clock`; all in microseconds. */
async function resolutionOf(period: number, clock: (micros: number) => number) {
  const stamps = Array.from({ length: 500 }, (_, i) => clock(i * period + i * i * 37 % 300));
  return (await readAll(stamps.map((stamp) => `(${(stamp / 1e6).toFixed(6)}) can0 6B0#00\n`).join(""))).facts
    .resolution;
}
const ticking = (tick: number) => (micros: number) => Math.floor(micros / tick) * tick;

Deno.test("the resolution is the clock's, not that of the six decimals", async () => {
  for (const tick of [1, 50, 1000, 10_000, 1e6]) assert.equal(await resolutionOf(8000, ticking(tick)), tick / 1e6);
  assert.equal(await resolutionOf(8000, (micros) => ticking(1000)(micros) + micros % 2), 0.001);
});

Deno.test("a fine clock stays fine at round periods", async () => {
  for (const period of [16_000, 125_000, 1e6]) assert.equal(await resolutionOf(period, ticking(1)), 0.000001);
});

Deno.test("the timer of Windows and stamps given in bursts are coarse", async () => {
  assert.equal(await resolutionOf(100_000, (micros) => ticking(1000)(ticking(15_625)(micros))), 0.016);
  const polled = await resolutionOf(8000, (micros) => ticking(47_111)(micros) + Math.floor(micros % 47_111 / 1000));
  assert.ok(polled >= 0.047 && polled < 0.05, String(polled));
});

Deno.test("steps that are all the same show the sender's period, and not the clock's", async () => {
  const resolutionOf = async (fraction: string, options = {}, perSecond = 1) => {
    const lines = Array.from(
      { length: 30 },
      (_, i) => `(${1e9 + Math.floor(i / perSecond)}.${fraction}) can0 6B0#00\n`,
    );
    return (await readAll(lines.join(""), options)).facts.resolution;
  };
  assert.equal(await resolutionOf("250123"), 0.001);
  assert.equal(await resolutionOf("000000"), 1);
  assert.equal(await resolutionOf("000000", { timeResolution: 0.0001 }), 0.0001);
  assert.equal(await resolutionOf("250123", { timeResolution: 0.0001 }, 3), 1);
});
