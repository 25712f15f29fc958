import assert from "node:assert/strict";
import { celsiusOf, ohmsAt, ohmsOf, picofaradsOf } from "./physics.ts";

const exact = (value: number) => ({ value, uncertainty: 0 });
const near = (actual: number, expected: number, within: number) =>
  assert.ok(Math.abs(actual - expected) < within, `${actual} is not ${expected}`);

Deno.test("both kinds of curve go from degrees to ohms and back", () => {
  const [thermistor, platinum] = [{ ohms_at_25: 10_000, beta: 3435 }, {
    ohms_at_25: 1097.3,
    percent_per_kelvin: 0.351,
  }];
  near(ohmsAt(85, thermistor), 1451, 1);
  near(ohmsAt(60, platinum), 1232.4, 0.5);
  near(celsiusOf(exact(1451), thermistor).value, 85, 0.02);
  const { value, uncertainty } = celsiusOf({ value: 1232.4, uncertainty: 3.85 }, platinum);
  near(value, 60, 0.1);
  near(uncertainty, 1, 0.01);
});

Deno.test("the divider's ratio gives ohms less the multiplexers, or open", () => {
  const divider = { divider_ohms: 10_000, multiplexer_ohms: 3, curve: { ohms_at_25: 1 }, test_celsius: [] };
  const { value, uncertainty } = ohmsOf({ value: 0.5, uncertainty: 0.0005 }, divider)!;
  near(value, 9994, 1e-6);
  near(uncertainty, 20, 0.1);
  assert.equal(ohmsOf(exact(0.0001), divider), undefined);
});

Deno.test("stray capacitance cancels", () => {
  const timer = { ra_ohms: 1e4, rb_ohms: 1e5, switch_picofarads: 5, calibration_picofarads: 1, calibration_column: 0 };
  const hertz = (picofarads: number) => exact(1.4427 / (210_000 * picofarads * 1e-12));
  for (const stray of [20, 500]) near(picofaradsOf(hertz(stray + 45), hertz(stray + 4.5), timer).value, 45, 0.001);
});
