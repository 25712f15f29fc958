import { mean, type Quantity } from "../../rig/quantity.ts";
import type { BasTrace, Window } from "./clause.ts";
import { messagesOf } from "./evidence.ts";
import type { Profile } from "./profile.ts";
import { Sensor } from "./sensor.ts";
import { FULL_SCALE, PERIOD, RESPONSE_TIME, THRESHOLD } from "./specified.ts";

const LEVELS = [200, 500, 2000, THRESHOLD, 7500, 9000, FULL_SCALE, 12_000, 15_000];

/** In continuous mode, takes the air up through the range and past it (each a `level`), and back to clean. */
export const sweepWindow: Window = {
  needs: ["supply", "request", "can", "aerosol"],
  timeout: 4 * 3600,
  async procedure(bench): Promise<void> {
    const { aerosol, aerosolReference, clock, step, has } = bench;
    const sensor = new Sensor(bench);
    // A chamber that cannot give the threshold ends the clauses here, as not run.
    if (!aerosol.canSet(THRESHOLD)) await aerosol.set(THRESHOLD);
    if (!await sensor.start()) return;
    await step("sweep", null, async () => {
      for (const level of LEVELS.filter((level) => aerosol.canSet(level))) {
        await aerosol.set(level);
        await clock.sleep(1.7 * RESPONSE_TIME);
        await step("level", level, async () => {
          if (has("aerosolReference")) await aerosolReference.read();
          await sensor.skip(level === THRESHOLD ? 4 : 1);
        });
      }
      await aerosol.set(0);
      await clock.sleep(RESPONSE_TIME + 4 * PERIOD);
    });
  },
};

/** What the sensor read at one level. */
export interface Point {
  /** What the chamber was set to. */
  level: number;
  /** The concentration by the reference instrument, or else by the chamber. */
  truth: Quantity;
  /** The mean of the readings, with their scatter. */
  reading: Quantity;
  at: number;
}

/** The levels at which the sensor sent something. */
export function pointsOf(trace: BasTrace, profile: Profile): Point[] {
  return trace.steps<number>("level").flatMap((step) => {
    const readings = messagesOf(step, profile).map(({ concentration }) => concentration);
    const truth = step.samples("aerosolReference")[0] ?? step.valueAt("aerosol");
    if (readings.length === 0 || !truth) return [];
    const scatter = (Math.max(...readings) - Math.min(...readings)) / 2 / Math.sqrt(readings.length);
    const reading = mean(readings.map((value) => ({ value, uncertainty: scatter })));
    return [{ level: step.data, truth, reading, at: step.end }];
  });
}
