import type { Dial } from "../simulator.ts";
import type { Traits } from "./traits.ts";

function dial(clause: string, measurement: string, flaws: Dial<Traits>["flaws"]): Dial<Traits> {
  return { clause: `BAS-${clause}`, measurement, flaws };
}

/** The trait behind each numeric limit. */
export const dials: Dial<Traits>[] = [
  dial("CAN-04", "period", (period) => ({ period })),
  dial("MODE-01", "start-up delay", (startDelay) => ({ startDelay })),
  dial("MODE-04", "ECO cycle", (ecoCycle) => ({ ecoCycle })),
  dial("MODE-04", "time awake", (ecoAwake) => ({ ecoAwake })),
  dial("WAKE-02", "delay from WAKE to the first frame", (alarmDelay) => ({ alarmDelay })),
  dial("MEAS-01", "reading error", (percent) => ({ gain: 1 + percent / 100 })),
  dial("MEAS-03", "response time", (responseTime) => ({ responseTime })),
  dial("ELEC-02", "mean current", (milliamperes) => ({ ecoCurrent: milliamperes / 1000 })),
  dial("ELEC-03", "mean current", (milliamperes) => ({ continuousCurrent: milliamperes / 1000 })),
  dial("ELEC-04", "WAKE high", (volts) => ({ wakeDrop: 12 - volts })),
  dial("ELEC-05", "WAKE low", (wakeLowVolts) => ({ wakeLowVolts })),
  dial("ELEC-06", "WAKE current", (milliamperes) => ({ wakeCurrent: milliamperes / 1000 })),
];
