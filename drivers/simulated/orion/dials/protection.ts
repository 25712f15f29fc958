import type { OrionDial } from "../traits.ts";
import { bothWays, dial, SCAN_LAG } from "./dial.ts";

/** Dials of the relay outputs and the failsafes. */
export const protectionDials: OrionDial[] = [
  dial("ORI-RLY-02", "discharge enable off after a zero limit", (relayDelay) => ({ relayDelay })),
  dial("ORI-RLY-03", "charge enable off after a zero limit", (relayDelay) => ({ relayDelay })),
  dial("ORI-RLY-03", "charger safety off after a zero limit", (chargerSafetyDelay) => ({ chargerSafetyDelay })),
  ...["discharge enable", "charge enable", "charger safety"].map((output) =>
    dial("ORI-RLY-04", `${output} off after over-current`, (seconds) => ({ overCurrentTime: seconds - 0.008 }))
  ),
  ...bothWays((side) => [
    dial("ORI-RLY-05", `time ${side} enable stays off`, (seconds) => ({
      misread: (s) => s.relays[side].returns!.after_s = seconds,
    })),
    dial("ORI-SAFE-03", `${side} ramp time`, (seconds) => ({ misread: (s) => s.failsafe.voltage_ramp_s = seconds })),
    dial("ORI-SAFE-03", `${side} enable off after the ramp`, (relayDelay) => ({ relayDelay, side })),
  ]),
  dial("ORI-SAFE-03", "charger safety off after the ramp", (chargerSafetyDelay) => ({ chargerSafetyDelay })),
  dial("ORI-SAFE-01", "time to the voltage failsafe", (seconds) => ({ openWireTime: seconds - 2 * SCAN_LAG })),
  dial("ORI-SAFE-02", "time to the voltage failsafe", (seconds) => ({ implausibleTime: seconds - 2 * SCAN_LAG })),
  dial("ORI-SAFE-04", "time to the current failsafe", (sensorFaultTime) => ({ sensorFaultTime })),
  dial("ORI-SAFE-05", "open-circuit voltage less cell voltage", (openVoltsError) => ({ openVoltsError })),
  dial("ORI-SAFE-06", "enforcement time", (enforcementTime) => ({ enforcementTime })),
  dial("ORI-SAFE-08", "time to the supply failsafe", (seconds) => ({ lowSupplyTime: seconds - 2 * SCAN_LAG })),
  // Polls 0.4 s apart could not put the fault at any given time.
  dial(
    "ORI-SAFE-13",
    "time to the isolation fault",
    (seconds) => ({ isolationFaultTime: seconds, isolationPeriod: 0.05 }),
  ),
  dial("ORI-SAFE-14", "reading when sound", (millivolts) => ({ isolationSoundVolts: millivolts / 1000 })),
  dial("ORI-SAFE-14", "reading when shorted", (millivolts) => ({ isolationShortVolts: millivolts / 1000 })),
  dial("ORI-SAFE-14", "time between renewals", (isolationPeriod) => ({ isolationPeriod })),
];
