import assert from "node:assert/strict";
import { runOnBench } from "./bench_run.ts";

Deno.test("a sensor that starts 2.5 s late fails BAS-MODE-01", async () => {
  const { code, clauses, outputs } = await runOnBench({
    bench: "bas-gpio.yaml",
    only: ["BAS-MODE-01"],
    defect: "bas-starts-late",
  });
  assert.deepEqual([code, clauses[0].verdict], [1, "fail"]);
  const delay = clauses[0].measurements.find(({ high }) => high === 2)!;
  assert.ok(Math.abs(Number(delay.value) - 2.5) < 0.1, JSON.stringify(delay));
  assert.deepEqual([outputs.supply, outputs.request], ["off", false]);
});

Deno.test("the BAS suite passes through SCPI and Modbus instruments, with CAN controllers and GPIO", async () => {
  const { clauses, others, outputs } = await runOnBench({
    bench: "bas-rack.yaml",
    profile: "seconds: { climate_soak: 5 }",
    flags: ["--stress"],
  });
  // Nobody is there to inspect the sensor, or to block its light path.
  assert.deepEqual(others.filter((line) => !/not-run: .*operator/.test(line)), []);
  assert.deepEqual([clauses.length, others.length], [43, 4]);
  assert.equal(outputs.supply, "off");
});
