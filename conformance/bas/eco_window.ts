import { type Finding, notRun, required } from "../../rig/findings.ts";
import { elapsed, type Moment, type Quantity } from "../../rig/quantity.ts";
import type { Sample } from "../../rig/trace.ts";
import type { BasTrace, Window } from "./clause.ts";
import { lacking } from "./evidence.ts";
import { Sensor } from "./sensor.ts";
import { ECO_AWAKE, longestCycle, PERIOD } from "./specified.ts";

/** Resolves the awake pulse to 2.5 %. */
const ECO_INTERVAL = ECO_AWAKE / 40;

/** Two ECO cycles from power-up (`eco`), continuous mode (`continuous`), and the way back (`leave`, `asleep`). */
export const ecoWindow: Window = {
  needs: ["supply", "request", "can", "aerosol"],
  uses: ["wake"],
  async procedure(bench): Promise<void> {
    const { request, supplyCurrent, wakeVoltage, clock, profile, step, has } = bench;
    const sensor = new Sensor(bench);
    const observe = (seconds: number, interval: number): Promise<unknown> =>
      sensor.metered ? supplyCurrent.sample(seconds, interval) : clock.sleep(seconds);
    sensor.requireCleanAir();
    await request.set(false);
    await sensor.powerUp();
    await clock.sleep(Math.max(profile.seconds.start_up, profile.seconds.eco_entry));
    await step("eco", null, async () => {
      await observe(2 * longestCycle(profile) + 3 * ECO_AWAKE, ECO_INTERVAL);
      if (has("wakeVoltage")) await wakeVoltage.read();
    });
    if (!await sensor.proveAlive()) return;
    await step("continuous", null, async () => {
      await observe(2 * PERIOD, 2 * ECO_INTERVAL);
      if (has("supplyCurrent") && !sensor.metered) await supplyCurrent.read();
      if (has("wakeVoltage")) await wakeVoltage.read();
    });
    await sensor.beforeFrame(profile.seconds.eco_entry + 0.05);
    if (!await sensor.enterEco()) return;
    if (sensor.metered) await step("asleep", null, () => supplyCurrent.sample(PERIOD, 0.1));
    await sensor.proveAlive();
  },
};

/** Why the bench cannot show the awake pulses, if it cannot. */
export function unsampled(trace: BasTrace): Finding | undefined {
  if (trace.channel("supplyCurrent")?.manual) return notRun("supplyCurrent is read by hand, so it cannot be sampled");
  return lacking(trace, "supplyCurrent");
}

/** One time awake. An end that the samples do not hold is absent. */
export interface Pulse {
  rise?: Moment;
  fall?: Moment;
}

/** The supply current in ECO mode. */
export interface EcoCurrent {
  samples: Sample[];
  pulses: Pulse[];
  /** The times at which it woke. */
  rises: Moment[];
  /** The time from each of those to the next. */
  cycles: Quantity[];
  /** What it draws while awake. */
  peak: number;
}

/** Finds the awake pulses in the step `eco`. */
export function ecoCurrent(eco: BasTrace): EcoCurrent {
  const samples = eco.samples("supplyCurrent");
  required(samples[2], "the supply current was not sampled");
  const sorted = Float64Array.from(samples.map(({ value }) => value)).sort();
  // Not the very highest, which may be an inrush spike.
  const [floor, peak] = [sorted[sorted.length >> 1], sorted[Math.floor(0.998 * (sorted.length - 1))]];
  const level = peak > 2 * Math.abs(floor) + samples[0].uncertainty ? floor + (peak - floor) / 4 : Infinity;
  const edge = (index: number): Moment | undefined => {
    const [before, after] = [samples[index - 1], samples[index]];
    // The stamps of one run of samples share their offset, but those of separate reads do not.
    const own = eco.events("supplyCurrent", "samples").length > 0 ? 0 : after?.timeUncertainty;
    return before && after && { t: (before.t + after.t) / 2, timeUncertainty: (after.t - before.t) / 2 + own };
  };
  const runs: [first: number, last: number][] = [];
  samples.forEach(({ value, t }, index) => {
    if (value <= level) return;
    const run = runs.at(-1);
    // A light source that flashes while the sensor is awake makes one pulse, not many.
    if (run && t - samples[run[1]].t < ECO_AWAKE) run[1] = index;
    else runs.push([index, index]);
  });
  const pulses = runs.map(([first, last]) => ({ rise: edge(first), fall: edge(last + 1) }));
  const rises = pulses.flatMap(({ rise }) => rise ?? []);
  return { samples, pulses, rises, cycles: rises.slice(1).map((rise, index) => elapsed(rises[index], rise)), peak };
}
