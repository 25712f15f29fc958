import assert from "node:assert/strict";
import { solve } from "./network.ts";

const equal = { elements: [[1e-4, 1e-4], [1e-4, 1e-4]], row: 0, column: 0, multiplexer: 1e4, divider: 1e-4 };

Deno.test("with the buffer, the divider sees the selected element alone", () => {
  const { outputVolts } = solve({ ...equal, buffer: { gain: 1, offset: 0 } });
  assert(Math.abs(outputVolts(4) - 2) < 1e-4);
});

Deno.test("without it, the path through the other three is in parallel", () => {
  const { outputVolts, cellAmps } = solve(equal);
  // 10 k beside 30 k is 7.5 k.
  assert(Math.abs(outputVolts(3.5) - 2) < 1e-4);
  assert(Math.abs(cellAmps(3.5) - 0.0002) < 1e-8);
});
