import assert from "node:assert/strict";
import { ArrivalTimes } from "./arrival_times.ts";

function timesOf(...frames: [number, number | undefined][]) {
  const times = new ArrivalTimes();
  return frames.map(([arrival, stamp]) => +times.timeOf(arrival, stamp).toFixed(3));
}

Deno.test("frames that a busy computer reads late keep the adapter's spacing", () => {
  assert.deepEqual(timesOf([10, 500], [12, 600], [12, 700], [12.001, 2500]), [10, 10.102, 10.203, 12.001]);
});

Deno.test("a slow adapter clock does not drag the times along", () => {
  const frames = Array.from({ length: 50 }, (_, second): [number, number] => [second, 1 + 995 * second]);
  assert.equal(timesOf(...frames).at(-1), 49);
});

Deno.test("across a wrap, a long silence, or with no usable stamp, a frame has its time of arrival", () => {
  assert.deepEqual(timesOf([1, 59900], [1.2, 100], [61.3, 200], [62, undefined], [63, 0], [64, 0]), [
    ...[1, 1.2, 61.3, 62, 63, 64],
  ]);
});
