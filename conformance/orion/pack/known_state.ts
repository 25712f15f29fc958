import { clearCodes, periodOf, read, readCodes, waitAwake, waitUntil } from "../wire/mod.ts";
import { CHARGE, DIRECTIONS, DISCHARGE } from "./directions.ts";
import type { Pack, PowerMode } from "./pack.ts";

/** A mode in which the unit runs. */
export type RunningMode = Exclude<PowerMode, "sleep" | "off">;

// Clear of the limit, so that a limit that falls with the state of charge trips no output.
const SHARE_OF_LIMIT = 0.85;

/** Waits the agreed response time, and long enough for the limits to be sent after it. */
export function settle({ bench, settings }: Pack, seconds: number = settings.tolerances.response_s): Promise<void> {
  return bench.clock.sleep(seconds + Math.max(...DIRECTIONS.map(({ limit }) => periodOf(bench.profile, limit))));
}

/** Switches on and waits for the limits and outputs, leaving codes as they are. False if the unit never speaks. */
export async function powerUp(pack: Pack, mode: RunningMode = "ready", volts?: number): Promise<boolean> {
  const { bench, settings: { tolerances } } = pack;
  await pack.power(mode, volts);
  if (!await waitAwake(bench, 2 * tolerances.start_up_s)) return false;
  await waitUntil(bench, DISCHARGE.limit, (amps) => amps > 0, tolerances.start_up_s);
  await bench.clock.sleep(tolerances.response_s);
  return true;
}

/** Takes all three supplies away for long enough. On a bench that cannot, the clause is not run. */
export async function powerDown(pack: Pack): Promise<void> {
  await pack.power("off");
  await pack.bench.clock.sleep(pack.settings.test.power_off_s);
}

/** Moves the state of charge to `target` with a current inside the limit. False if it does not get there. */
export async function moveSoc(pack: Pack, target: number): Promise<boolean> {
  const { bench, settings } = pack;
  let soc = await read(bench, "Pack_SOC");
  if (soc === undefined) return false;
  const { sign, limit, settings: key } = soc > target ? DISCHARGE : CHARGE;
  const most = Math.min(
    settings[key].continuous_a,
    (settings.current_sensor?.rating_a ?? 0) * (settings.current_sensor?.count ?? 1),
  );
  const reached = (value: number, goal: number): boolean => sign * (value - goal) <= 0;
  let flowing = 0;
  for (let percent = 0; percent <= 100 && soc !== undefined && !reached(soc, target); percent++) {
    const amps = SHARE_OF_LIMIT * Math.min(most, await read(bench, limit) ?? 0);
    if (amps < 1) break;
    if (amps !== flowing) await pack.setCurrent(sign * (flowing = amps));
    const goal: number = reached(soc - sign, target) ? target : soc - sign;
    const secondsPerPercent = 36 * settings.state_of_charge.capacity_ah / amps;
    if (!await waitUntil(bench, "Pack_SOC", (value) => reached(value, goal), 3 * secondsPerPercent + 1)) break;
    soc = await read(bench, "Pack_SOC");
  }
  await pack.setCurrent(0);
  return soc !== undefined && reached(soc, target);
}

/** The states of charge at which no limit derates and every output may return. */
function neutralSoc({ settings }: Pack): [low: number, high: number] {
  const { discharge_limit, charge_limit, relays } = settings;
  return [
    Math.max(discharge_limit.by_soc?.threshold_pct ?? 0, relays.discharge.returns?.soc_pct ?? 0, 20) + 5,
    Math.min(charge_limit.by_soc?.threshold_pct ?? 100, relays.charge.returns?.soc_pct ?? 100, 80) - 5,
  ];
}

/** Whether the bench has any means to end a latch. */
export function canUnlatch(pack: Pack): boolean {
  return pack.canPower("off") || pack.canPower("sleep") || pack.bench.has("operator");
}

/** Ends the latches by the best means that the bench has: losing power, sleeping, or the operator. */
async function unlatch(pack: Pack): Promise<void> {
  const { bench, settings: { test, tolerances } } = pack;
  if (pack.canPower("off")) return await powerDown(pack);
  if (pack.canPower("sleep")) {
    await pack.power("sleep");
    return await bench.clock.sleep(tolerances.sleep_s + test.power_off_s);
  }
  if (bench.has("operator")) await bench.operator.instruct("reset-unit", "Reset the unit from the vendor's utility.");
}

/**
 * Brings the unit into the known state, whatever latched: the pack at rest, no codes, a state of charge at which
 * nothing derates. False if the unit never speaks.
 */
export async function restart(pack: Pack, mode: RunningMode = "ready"): Promise<boolean> {
  const { bench } = pack;
  await pack.rest();
  await unlatch(pack);
  // Discharge may be forbidden in charge mode, and the state of charge may have to fall.
  const first = pack.canPower("ready") && !pack.canPower("off") ? "ready" : mode;
  if (!await powerUp(pack, first)) return false;
  if ((await readCodes(bench))?.length) {
    await clearCodes(bench);
    await settle(pack);
  }
  const [low, high] = neutralSoc(pack);
  const soc = await read(bench, "Pack_SOC");
  if (pack.canSetCurrent && soc !== undefined && low < high && (soc < low || soc > high)) {
    if (pack.mode !== "ready" && pack.canPower("ready")) await powerUp(pack, "ready");
    await moveSoc(pack, soc < low ? low : high);
    await settle(pack);
  }
  return pack.mode === mode || await powerUp(pack, mode);
}

/** Leaves the pack at rest and the unit without the codes that the clause provoked. */
export async function leave(pack: Pack): Promise<void> {
  await pack.rest();
  if (pack.mode === "off" || pack.mode === "sleep" || !(await readCodes(pack.bench))?.length) return;
  await settle(pack);
  await clearCodes(pack.bench);
}
