import type { OrionDefect } from "../traits.ts";
import { balancingDefects } from "./balancing.ts";
import { canDefects } from "./can.ts";
import { failsafeDefects } from "./failsafe.ts";
import { ioDefects } from "./io.ts";
import { limitDefects } from "./limit.ts";
import { measurementDefects } from "./measurement.ts";
import { modeDefects } from "./mode.ts";
import { recordDefects } from "./record.ts";
import { relayDefects } from "./relay.ts";
import { stateOfChargeDefects } from "./state_of_charge.ts";
import { stationDefects } from "./station.ts";

/** The seeded defects, in the order of the suite's groups. */
export const defects: OrionDefect[] = [
  ...canDefects,
  ...measurementDefects,
  ...modeDefects,
  ...limitDefects,
  ...stateOfChargeDefects,
  ...relayDefects,
  ...failsafeDefects,
  ...balancingDefects,
  ...ioDefects,
  ...stationDefects,
  ...recordDefects,
];
