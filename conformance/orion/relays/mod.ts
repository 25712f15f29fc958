import type { Clause } from "../clause.ts";
import { chatter } from "./chatter.ts";
import { chargerReturns, fullCell } from "./full_charge.ts";
import { overCurrent } from "./over_current.ts";
import { returning } from "./returning.ts";
import { chargeEnable, chargerSafetyMode, dischargeEnable, needsReady, polarity } from "./switching.ts";

export const relayClauses: Clause[] = [
  polarity,
  dischargeEnable,
  chargeEnable,
  overCurrent,
  returning,
  chatter,
  chargerSafetyMode,
  fullCell,
  chargerReturns,
  needsReady,
];
