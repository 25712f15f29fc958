import assert from "node:assert/strict";
import type { Settings } from "../profile.ts";
import { sensorAmps, sensorVolts, tableAt, thermistorCelsius, thermistorOhms } from "./curves.ts";
import { claimFrame, moduleFrame } from "./thermistors.ts";

const near = (actual: number, expected: number, tolerance = 1e-9) =>
  assert.ok(Math.abs(actual - expected) <= tolerance, `${actual} is not ${expected}`);

Deno.test("a table gives its nearest row, and its end rows beyond the ends", () => {
  const table: [number, number][] = [[-5, 1], [0, 2], [5, 3]];
  assert.deepEqual([-40, -3, -2, 2, 3, 80].map((celsius) => tableAt(table, celsius)), [1, 1, 2, 2, 3, 3]);
});

Deno.test("a thermistor follows the beta equation both ways", () => {
  const settings = { thermistors: { ohms_at_25c: 10_000, beta_k: 3380 } } as Settings;
  near(thermistorOhms(settings, 25), 10_000, 1e-6);
  near(thermistorOhms(settings, 50), 4160, 1);
  near(thermistorCelsius(settings, thermistorOhms(settings, -20)), -20);
});

Deno.test("the sensor's low range saturates while its high range goes on", () => {
  const sensor = { rating_a: 200, low_range_a: 20, zero_v: 2.5, span_v: 2, inverted: false, count: 1 };
  assert.deepEqual(sensorVolts(sensor, 10), { low: 3.5, high: 2.6 });
  near(sensorVolts(sensor, 100).low, 4.95);
  assert.equal(sensorVolts({ ...sensor, inverted: true }, 100).high, 1.5);
  near(sensorAmps(sensor, "high", sensorVolts(sensor, -150).high), -150);
});

Deno.test("the played module's frames are laid out as a real one's", () => {
  assert.equal(claimFrame(0).data.toHex(), "f30080f300401e90");
  const { id, data } = moduleFrame(1, -10, 30);
  assert.equal(id, 0x1839F381);
  assert.equal(data.toHex(), "01f61e0a02010063");
});
