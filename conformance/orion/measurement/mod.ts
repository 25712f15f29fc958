import type { Clause } from "../clause.ts";
import { busbars, current, openCircuitVoltage } from "./current.ts";
import { cellLatency, currentLatency } from "./latency.ts";
import { measuredResistance, nominalResistance } from "./resistance.ts";
import { moduleTemperatures, ownTemperatures } from "./temperatures.ts";
import { cellVoltages, packVoltage, unpopulated } from "./voltages.ts";

export const measurementClauses: Clause[] = [
  cellVoltages,
  cellLatency,
  unpopulated,
  packVoltage,
  current,
  currentLatency,
  ownTemperatures,
  moduleTemperatures,
  busbars,
  nominalResistance,
  measuredResistance,
  openCircuitVoltage,
];
