import type { Clause } from "../clause.ts";
import { degraded, sensorFault } from "./current_sensor.ts";
import { enforcement, unlatching } from "./enforcement.ts";
import { isolationReading, leakFault } from "./isolation.ts";
import { memoryFailure } from "./memory.ts";
import { cranking, recovery, undervoltage } from "./supply.ts";
import { faultyThermistor } from "./thermistor.ts";
import { implausibleCell, openTap, ramp } from "./voltage.ts";

export const failsafeClauses: Clause[] = [
  openTap,
  implausibleCell,
  ramp,
  sensorFault,
  degraded,
  enforcement,
  unlatching,
  undervoltage,
  recovery,
  cranking,
  memoryFailure,
  faultyThermistor,
  leakFault,
  isolationReading,
];
