import assert from "node:assert/strict";
import type { RunSummary } from "./model.ts";
import { spreadsOf } from "./spreads.ts";

function run(value: number, { source = "bench", standing = "verified" } = {}) {
  return { source, check: { standing }, values: [["X-01", "delay", value, "s", 4, 13]] } as unknown as RunSummary;
}

Deno.test("Cpk is the nearer limit's distance over three sample deviations, from 30 units up", () => {
  const units = Array.from({ length: 30 }, (_, index) => [run(index % 2 ? 9 : 11)]);
  const [{ mean, deviation, cpk }] = spreadsOf(units);
  assert.deepEqual([mean, deviation.toFixed(4), cpk!.toFixed(4)], [10, "1.0171", "0.9832"]);
  assert.equal(spreadsOf(units.slice(1))[0].cpk, undefined);
  assert.equal(spreadsOf(units.map(() => [run(0.1)]))[0].cpk, undefined);
});

Deno.test("a unit counts once, with its worst value; altered and simulated runs are not pooled with real ones", () => {
  const units = [[run(14), run(8)], [run(9)], [run(7, { standing: "altered" })], [run(6, { source: "simulated" })]];
  assert.deepEqual(spreadsOf(units).map(({ values }) => values), [[14, 9]]);
});
