import type { OrionDial } from "../traits.ts";
import { canDials } from "./can.ts";
import { chargingDials } from "./charging.ts";
import { ioDials } from "./io.ts";
import { limitDials } from "./limit.ts";
import { measurementDials } from "./measurement.ts";
import { protectionDials } from "./protection.ts";
import { recordDials } from "./record.ts";
import { stateOfChargeDials } from "./state_of_charge.ts";

/** One for each numeric limit of the suite. */
export const dials: OrionDial[] = [
  ...canDials,
  ...measurementDials,
  ...limitDials,
  ...stateOfChargeDials,
  ...protectionDials,
  ...ioDials,
  ...chargingDials,
  ...recordDials,
];
