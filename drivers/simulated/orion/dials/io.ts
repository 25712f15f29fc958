import type { OrionDial } from "../traits.ts";
import { bothWays, dial, WHOLE } from "./dial.ts";

/** Dials of the analog outputs, the fan and the multi-purpose pins. */
export const ioDials: OrionDial[] = [
  ...bothWays((
    side,
  ) => [dial("ORI-IO-01", `${side} limit output error`, (limitOutputError) => ({ limitOutputError, side }))]),
  dial("ORI-IO-02", "state of charge output error", (socOutputError) => ({ socOutputError })),
  dial("ORI-IO-03", "duty cycle error", (fanDutyError) => ({ fanDutyError })),
  dial("ORI-IO-08", "limit error with the input energized", (amps) => ({
    misread: (s) => s.inputs.alternate_charge_limit_a! += amps,
  }), WHOLE),
  dial("ORI-IO-14", "time beyond a limit until the contactor opens", (contactorTime) => ({ contactorTime })),
  dial("ORI-IO-15", "idle time", (seconds) => ({ misread: (s) => s.outputs.idle!.after_s = seconds })),
];
