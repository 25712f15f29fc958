import { required } from "../../rig/findings.ts";
import type { Step } from "../../rig/trace.ts";
import type { BasBench, BasChannel, BasTrace, Window } from "./clause.ts";
import { reached } from "./evidence.ts";
import { STATUS } from "./message.ts";
import type { Profile } from "./profile.ts";
import { Sensor } from "./sensor.ts";
import { FIRST_FRAME, longestCycle, PERIOD, RESPONSE_TIME } from "./specified.ts";

/** Seconds for a relay and a meter to settle. */
const SETTLE = 0.2;

/** One trial of `alarmWindow`. */
export interface Alarm {
  /** What takes the air above the threshold. */
  by: "aerosol" | "target";
  /** When: as an awake pulse ends, soon after ECO mode is entered, or at a phase that the rig cannot know. */
  phase: "pulse" | "entry" | "unknown";
}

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
  const { aerosol, target, request, wake, profile, step } = bench;
  await sensor.proveAlive();
  if (target.canSet(false)) await target.set(false);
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

/** Raises an alarm, as a sleep begins if the supply current shows that; `undefined` if WAKE stays low. */
async function raiseAlarm(
  bench: BasBench,
  sensor: Sensor,
  { by, phase }: Alarm,
): Promise<Alarm & { slow: boolean } | undefined> {
  const { aerosol, target, wake, clock, profile, step } = bench;
  if (phase !== "entry" && sensor.metered && await sensor.untilPulse("ends")) phase = "pulse";
  return await step("alarm", { by, phase }, async () => {
    const began = clock.now();
    await (by === "target" ? target.set(true) : aerosol.set(sensor.air.above));
    const slow = clock.now() - began > RESPONSE_TIME;
    if (!await step("smoke", null, () => wake.waitFor(true, 2 * longestCycle(profile) + 2 * RESPONSE_TIME))) return;
    if (await sensor.next(2 * FIRST_FRAME)) await sensor.next();
    return { by, phase, slow };
  });
}

// A slow chamber leaves open when the threshold was crossed. The target crosses it at once, from air just below it.
async function tryTarget(bench: BasBench, sensor: Sensor, phase: Alarm["phase"]): Promise<boolean> {
  await sensor.proveAlive();
  await bench.aerosol.set(sensor.air.below);
  if (!await sensor.enterEco()) return false;
  return await raiseAlarm(bench, sensor, { by: "target", phase }) !== undefined && await release(bench, sensor);
}

// Where only the BMS may end an alarm, clean air alone must not.
async function leaveUnreleased({ aerosol, wake, profile, step }: BasBench, sensor: Sensor): Promise<void> {
  await aerosol.set(sensor.air.above);
  if (!await wake.waitFor(true, 2 * sensor.patience)) return;
  await step("unreleased", null, async () => {
    await aerosol.set(0);
    await wake.waitFor(false, profile.seconds.self_release + PERIOD);
  });
}

/** From ECO mode: air just below the threshold (`near`), then above it (`alarm`), then the BMS's release (`release`). */
export const alarmWindow: Window = {
  needs: ["supply", "request", "can", "wake", "aerosol"],
  timeout: 4 * 3600,
  async procedure(bench): Promise<void> {
    const { aerosol, target, wake, profile, step } = bench;
    const sensor = new Sensor(bench);
    // A chamber that cannot give the smoke ends the clauses here, as not run.
    if (!aerosol.canSet(sensor.air.above)) await aerosol.set(sensor.air.above);
    if (!await sensor.start() || !await sensor.enterEco() || !await wake.waitFor(false, PERIOD)) return;
    const woke = await step("near", sensor.air.below, async () => {
      await aerosol.set(sensor.air.below);
      return await wake.waitFor(true, 2 * longestCycle(profile) + RESPONSE_TIME);
    });
    if (woke && !await step("reset", null, () => release(bench, sensor))) return;
    const first = await raiseAlarm(bench, sensor, { by: "aerosol", phase: "unknown" });
    if (!first) return;
    await measureWake(bench);
    if (!await release(bench, sensor)) return;
    const phase = first.phase === "pulse" ? "unknown" : "entry";
    if (first.slow && target.canSet(true) && !target.info.manual) {
      if (!await tryTarget(bench, sensor, phase)) return;
    } else if (phase === "entry") {
      if (!await raiseAlarm(bench, sensor, { by: "aerosol", phase }) || !await release(bench, sensor)) return;
    }
    if (!await sensor.proveAlive() || profile.alarm_release !== "bms" || !await sensor.enterEco()) return;
    await leaveUnreleased(bench, sensor);
  },
};

/** The trials of `alarmWindow`; with none, the clause is inconclusive. */
export function alarmsOf(trace: BasTrace, profile: Profile): Step<Alarm, BasChannel>[] {
  reached(trace, "alarm", profile, "the sensor did not settle in ECO mode with WAKE low");
  return trace.steps<Alarm>("alarm");
}

/** The trials in which WAKE rose; with none, the clause is inconclusive. */
export function wakingsOf(trace: BasTrace, profile: Profile): Step<Alarm, BasChannel>[] {
  const wakings = alarmsOf(trace, profile).filter((alarm) => alarm.edges("wake", true).length > 0);
  required(wakings[0], "WAKE never rose");
  return wakings;
}
