/** What differs between discharge and charge. */
export const DISCHARGE = {
  name: "discharge",
  sign: 1,
  settings: "discharge_limit",
  limit: "Pack_DCL",
  reasons: "DCL",
  output: "dischargeEnable",
  enforcement: "P0A07",
  analog: "dischargeLimitVolts",
} as const;

/** Its counterpart. */
export const CHARGE = {
  name: "charge",
  sign: -1,
  settings: "charge_limit",
  limit: "Pack_CCL",
  reasons: "CCL",
  output: "chargeEnable",
  enforcement: "P0A06",
  analog: "chargeLimitVolts",
} as const;

export type Direction = typeof DISCHARGE | typeof CHARGE;

export const DIRECTIONS: readonly Direction[] = [DISCHARGE, CHARGE];

export function opposite(direction: Direction): Direction {
  return direction === DISCHARGE ? CHARGE : DISCHARGE;
}
