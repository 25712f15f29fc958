// Moves that turn a relay off.
import { type Findings, inconclusive, notRun } from "../../../rig/findings.ts";
import {
  CHARGE,
  type Direction,
  DIRECTIONS,
  DISCHARGE,
  enabledRelays,
  OUTPUTS,
  type Pack,
  type Relay,
  type RunningMode,
  type Sight,
  waitOutput,
  zeroCauses,
  zeroLimit,
} from "../pack/mod.ts";
import type { Settings } from "../profile.ts";

/** The direction that a relay allows. */
export function directionOf(relay: Relay): Direction {
  return relay === "dischargeEnable" ? DISCHARGE : CHARGE;
}

/** The mode in which a relay is tested. */
export function modeOf(relay: Relay): RunningMode {
  return relay === "chargerSafety" ? "charge" : "ready";
}

/** The directions whose enable relay is in use. */
export function enabledDirections(settings: Settings): Direction[] {
  return DIRECTIONS.filter(({ name }) => settings.relays[name].enabled);
}

/** The modes in which every enabled relay is on at some time, as far as the bench can give them. */
export function relayModes(pack: Pack): RunningMode[] {
  return pack.settings.relays.charger_safety.enabled && pack.canPower("charge") ? ["ready", "charge"] : ["ready"];
}

/** Holds back a pass for each enabled relay that was on in none of the looks that began such runs. */
export function relaysUntried(befores: readonly Sight[], settings: Settings): Findings {
  const charged = befores.some(({ step }) => step.valueAt("chargePower")?.value);
  return enabledRelays(settings).filter((relay) => !befores.some((before) => before.isOn(relay))).map((relay) =>
    relay === "chargerSafety" && !charged
      ? notRun("the bench cannot give charge mode, for charger safety")
      : inconclusive(`${OUTPUTS[relay].label} was off before the test`)
  );
}

/** Whether the profile uses any of the three relays. */
export function hasRelay(settings: Settings): boolean {
  return enabledRelays(settings).length > 0;
}

/** Why a clause on the relays may not apply. */
export const NO_RELAY = "no relay under relays is enabled";

/** The longest time that a relay is set to stay off. */
export function longestReturn({ relays }: Settings): number {
  return Math.max(relays.discharge.returns?.after_s ?? 0, relays.charge.returns?.after_s ?? 0);
}

/** Takes a relay's limit to zero, and waits for it to go off. False if it stays on. */
export async function trip(pack: Pack, relay: Relay): Promise<boolean> {
  const direction = directionOf(relay);
  await zeroLimit(pack, direction, zeroCauses(pack, direction)[0]);
  return await waitOutput(pack.bench, relay, false, 2 * pack.settings.tolerances.response_s);
}
