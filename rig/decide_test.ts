import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { decide } from "./decide.ts";
import { check, inconclusive, measure, note, notRun, required, worst } from "./findings.ts";
import { agreed, atLeast, atMost, below, between } from "./limits.ts";
import { derive } from "./quantity.ts";
import { thin } from "./thin.ts";

const verdict = (findings, rule = "guard-band") => decide(() => findings, rule).verdict;
const delay = (value, uncertainty = 0.1) => measure("delay", { value, uncertainty }, atMost(2, "s"));

Deno.test("a guard band is inconclusive within one uncertainty of the limit, on either side", () => {
  const values = [1.89, 1.9, 1.91, 2, 2.1, 2.11];
  assert.deepEqual(values.map((value) => verdict(delay(value))), [
    "pass",
    "pass",
    "inconclusive",
    "inconclusive",
    "inconclusive",
    "fail",
  ]);
  assert.deepEqual(values.map((value) => verdict(delay(value), "simple")), [
    "pass",
    "pass",
    "pass",
    "pass",
    "fail",
    "fail",
  ]);
});

Deno.test("exact values meet inclusive limits, whatever binary arithmetic does, but not exclusive ones", () => {
  assert.equal(verdict(measure("sum", 0.1 + 0.2, atMost(0.3))), "pass");
  assert.equal(verdict(measure("current", 0.5, below(0.5, "mA"))), "fail");
  assert.equal(verdict(measure("count", 10001, between(0, 10000))), "fail");
});

Deno.test("what was never measured cannot pass", () => {
  for (const findings of [[], note("fine"), check("seen", undefined), worst([]), delay(NaN), delay(1, NaN)]) {
    assert.equal(verdict(findings), "inconclusive");
  }
  assert.equal(verdict(measure("leak", Infinity, atLeast(1))), "inconclusive");
  assert.equal(verdict(measure("delay", Infinity, atMost(1))), "fail");
  assert.equal(verdict(measure("delay", 1, atMost(NaN))), "inconclusive");
  assert.equal(decide(() => delay(required(undefined, "no frame came")), "simple").reason, "no frame came");
});

Deno.test("a failure outranks every doubt, and any doubt outranks a pass", () => {
  assert.equal(verdict([delay(3), inconclusive("thin"), notRun("no meter")]), "fail");
  assert.equal(verdict([delay(1), inconclusive("thin")]), "inconclusive");
  assert.equal(verdict([delay(1), notRun("no meter")]), "not-run");
});

Deno.test("a judge that throws is the rig's error", () => {
  assert.equal(decide(() => [][0].t, "guard-band").verdict, "error");
});

Deno.test("a failure's reason has expected beside measured, and a limit says where it comes from", () => {
  const limits = agreed(atMost(2, "s"), "start_within");
  const found = measure("delay", { value: 2.5, uncertainty: 0.002 }, limits, { detail: "phase 3" });
  const { reason, measurements } = decide(() => [found, note("Try the other reading")], "guard-band");
  assert.equal(reason, "delay: 2.5 ± 0.002 s, expected at most 2 s (phase 3). Try the other reading");
  assert.equal(measurements[0].origin, "profile");
});

Deno.test("the worst test point gets the verdict that all of them together would, under either rule", () => {
  const tenths = (max) => fc.integer({ min: 0, max }).map((number) => number / 10);
  const point = fc.tuple(fc.oneof({ weight: 20, arbitrary: tenths(30) }, fc.constant(NaN)), tenths(8), fc.boolean())
    .map(([value, uncertainty, strict]) => measure("x", { value, uncertainty }, strict ? below(2) : atMost(2)));
  fc.assert(
    fc.property(
      fc.array(point, { minLength: 1, maxLength: 5 }),
      fc.constantFrom("guard-band", "simple"),
      (points, rule) => {
        assert.equal(verdict(worst(points), rule), verdict(points, rule));
      },
    ),
    { seed: 1, numRuns: 3000 },
  );
});

Deno.test("a formula carries its inputs' uncertainties through", () => {
  const ratio = derive([{ value: 1, uncertainty: 0.01 }, { value: 2, uncertainty: 0 }, 10], (a, b, c) => c * a / b);
  assert.deepEqual([ratio.value, +ratio.uncertainty.toFixed(9)], [5, 0.05]);
});

Deno.test("thinning keeps a one-sample spike", () => {
  const points = Array.from({ length: 100_000 }, (_, t) => [t, t === 54_321 ? 9 : Math.sin(t)]);
  const kept = thin(points);
  assert(kept.length < 450 && kept.some(([, value]) => value === 9));
});
