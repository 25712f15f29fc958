import { required } from "../../rig/findings.ts";
import type { Step } from "../../rig/trace.ts";
import type { BasBench, BasChannel, BasTrace, Window } from "./clause.ts";
import { reached } from "./evidence.ts";
import { STATUS } from "./message.ts";
import type { Profile } from "./profile.ts";
import { Sensor } from "./sensor.ts";
import { ECO_CYCLE, FIRST_FRAME, longestCycle, PERIOD, RESPONSE_TIME } from "./specified.ts";

/** Seconds for a relay and a meter to settle. */
const SETTLE = 0.2;

async function measureWake({ wakeVoltage, wakeLoad, wakeCurrent, clock, step, has }: BasBench): Promise<void> {
  if (has("wakeVoltage")) await step("high", null, () => wakeVoltage.read());
  if (!has("wakeLoad") || !has("wakeCurrent")) return;
  await step("loaded", null, async () => {
    await wakeLoad.set(true);
    await clock.sleep(SETTLE);
    await wakeCurrent.read();
  });
  await wakeLoad.set(false);
  await clock.sleep(SETTLE);
}

// What a BMS does once woken: it asks for frames, sees the air clear, and lets the sensor sleep.
async function release(bench: BasBench, sensor: Sensor): Promise<boolean> {
  const { aerosol, request, wake, profile, step } = bench;
  await sensor.proveAlive();
  await aerosol.set(0);
  await sensor.next(RESPONSE_TIME + 4 * PERIOD, ({ status }) => status === STATUS.normal);
  await step("held", null, () => sensor.skip(2));
  await sensor.beforeFrame(profile.seconds.eco_entry + 0.05);
  return await step("release", null, async () => {
    await request.set(false);
    const done = await Promise.all([wake.waitFor(false, profile.seconds.eco_entry + 4 * PERIOD), sensor.untilSilent()]);
    return done.every(Boolean);
  });
}

async function raiseAlarm(bench: BasBench, sensor: Sensor): Promise<boolean> {
  const { aerosol, wake, profile, step } = bench;
  return await step("alarm", null, async () => {
    await aerosol.set(sensor.air.above);
    if (!await step("smoke", null, () => wake.waitFor(true, 2 * longestCycle(profile) + 2 * RESPONSE_TIME))) {
      return false;
    }
    if (await sensor.next(2 * FIRST_FRAME)) await sensor.next();
    return true;
  });
}

/** From ECO mode: air just below the threshold (`near`), then above it (`alarm`), then the BMS's release (`release`). */
export const alarmWindow: Window = {
  needs: ["supply", "request", "can", "wake", "aerosol"],
  timeout: 4 * 3600,
  async procedure(bench): Promise<void> {
    const { aerosol, wake, clock, profile, step } = bench;
    const sensor = new Sensor(bench);
    // A chamber that cannot give the smoke ends the clauses here, as not run.
    if (!aerosol.canSet(sensor.air.above)) await aerosol.set(sensor.air.above);
    if (!await sensor.start() || !await sensor.enterEco() || !await wake.waitFor(false, PERIOD)) return;
    const woke = await step("near", sensor.air.below, async () => {
      await aerosol.set(sensor.air.below);
      return await wake.waitFor(true, 2 * longestCycle(profile) + RESPONSE_TIME);
    });
    if (woke && !await step("reset", null, () => release(bench, sensor))) return;
    // With no meter to show where the sleep begins, two trials half a cycle apart must do.
    for (const trial of sensor.metered ? [0] : [0, 1]) {
      if (sensor.metered) await sensor.untilPulse("ends");
      else await clock.sleep(trial * ECO_CYCLE / 2);
      if (!await raiseAlarm(bench, sensor)) return;
      if (trial === 0) await measureWake(bench);
      if (!await release(bench, sensor)) return;
    }
    await sensor.proveAlive();
  },
};

/** The trials of `alarmWindow`; with none, the clause is inconclusive. */
export function alarmsOf(trace: BasTrace, profile: Profile): Step<null, BasChannel>[] {
  reached(trace, "alarm", profile, "the sensor did not settle in ECO mode with WAKE low");
  return trace.steps<null>("alarm");
}

/** The trials in which WAKE rose; with none, the clause is inconclusive. */
export function wakingsOf(trace: BasTrace, profile: Profile): Step<null, BasChannel>[] {
  const wakings = alarmsOf(trace, profile).filter((alarm) => alarm.edges("wake", true).length > 0);
  required(wakings[0], "WAKE never rose");
  return wakings;
}
