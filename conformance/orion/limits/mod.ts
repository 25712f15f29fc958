import type { Clause } from "../clause.ts";
import { lowestWins, reason } from "./causes.ts";
import { maximum, pulseTime, restTime } from "./ceiling.ts";
import { packResistance, weakestCell } from "./ohms_law.ts";
import { cellOutside, packOutside } from "./out_of_range.ts";
import { socDerating } from "./state_of_charge.ts";
import { temperatureCutOff, temperatureTable } from "./temperature.ts";

export const limitClauses: Clause[] = [
  maximum,
  temperatureTable,
  temperatureCutOff,
  socDerating,
  weakestCell,
  packResistance,
  cellOutside,
  packOutside,
  lowestWins,
  pulseTime,
  restTime,
  reason,
];
