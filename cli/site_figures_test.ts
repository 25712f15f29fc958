import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import type { CurveFigure, Figure } from "../rig/figures.ts";
import { FILTERS } from "../site/_lib/filters.ts";
import { drawableFigures } from "./site_figures.ts";

const drawable = (figure: unknown) => drawableFigures([JSON.parse(JSON.stringify(figure))], (text) => text).figures;
const drawn = (figure: Figure) => String(FILTERS.plot(figure));
const axis = { label: "x", unit: "" };

Deno.test("one spike in 100,000 points survives thinning, and one count in a million stays visible", () => {
  const points = Array.from({ length: 100_000 }, (_, x) => [x, x === 61_803 ? 99 : x % 3]);
  const [curve] = drawable({
    kind: "curve",
    title: "",
    x: axis,
    y: axis,
    series: [{ label: "", role: "measured", points }],
  });
  const [{ points: kept }] = (curve as CurveFigure).series;
  assert(kept.length <= 601);
  assert.deepEqual(kept.filter(([, y]) => y > 2), [[61_803, 99]]);
  const histogram = drawn({
    kind: "histogram",
    title: "",
    unit: "s",
    start: 0,
    width: 1,
    counts: [1e6, 0, 1],
    high: 2,
  });
  assert.match(histogram, /<rect class="bin out"[^>]* height="4"/);
});

Deno.test("whatever its numbers, a figure is left out or drawn with valid coordinates", async () => {
  const number = fc.oneof(fc.double(), fc.integer({ min: -3, max: 3 }), fc.constantFrom(1e-300, 1e17, 0.1));
  const limit = fc.option(number, { nil: undefined });
  const points = fc.array(fc.tuple(number, number), { maxLength: 4 });
  const few = <T>(item: fc.Arbitrary<T>) => fc.array(item, { maxLength: 3 });
  const named = (kind: string, fields: Record<string, fc.Arbitrary<unknown>>) =>
    fc.record(fields).map((rest) => ({ kind, title: "t", label: "l", unit: "V", x: axis, y: axis, ...rest }));
  const lane = fc.oneof(
    named("level", { points }),
    named("value", { points }),
    named("events", { times: few(number) }),
  );
  const figure = fc.oneof(
    named("timing", {
      from: number,
      to: number,
      lanes: few(lane),
      spans: few(named("", { from: number, to: number })),
    }),
    named("curve", { series: few(named("", { role: fc.constantFrom("measured", "expected", "limit"), points })) }),
    named("heatMap", { values: few(few(number)), low: limit, high: limit }),
    named("histogram", { start: number, width: number, counts: few(number), low: limit, high: limit }),
  );
  let shown = 0;
  await fc.assert(
    fc.property(figure, (figure) => {
      for (const svg of drawable(figure).map(drawn)) {
        shown++;
        assert.doesNotMatch(svg, /NaN|Infinity|undefined|(width|height)="-/);
      }
    }),
    { seed: 1, numRuns: 1500 },
  );
  assert(shown > 500);
});
