import type { Clause } from "../clause.ts";
import { limitOutputs, socOutput } from "./analog.ts";
import { contactor } from "./contactor.ts";
import { fanMonitor, fanSpeed, intakeAir } from "./fan.ts";
import { alternateLimit, alternateMinimum, clearingInput, keepAwake, pluggedIn } from "./inputs.ts";
import { canControlled, idle, statusOutputs } from "./status_outputs.ts";
import { thresholdOutputs } from "./threshold_outputs.ts";
import { watchdog } from "./watchdog.ts";

export const ioClauses: Clause[] = [
  limitOutputs,
  socOutput,
  fanSpeed,
  intakeAir,
  fanMonitor,
  keepAwake,
  clearingInput,
  alternateLimit,
  alternateMinimum,
  pluggedIn,
  statusOutputs,
  thresholdOutputs,
  canControlled,
  contactor,
  idle,
  watchdog,
];
