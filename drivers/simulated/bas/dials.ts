import type { Dial } from "../simulator.ts";
import type { Traits } from "./traits.ts";

function dial(clause: string, measurement: string, flaws: Dial<Traits>["flaws"]): Dial<Traits> {
  return { clause: `BAS-${clause}`, measurement, flaws };
}

/** The trait behind each numeric limit. */
export const dials: Dial<Traits>[] = [
  { ...dial("CAN-04", "shortest period", (period) => ({ period })), sides: ["low"] },
  { ...dial("CAN-04", "longest period", (period) => ({ period })), sides: ["high"] },
  dial("MODE-01", "delay to the first frame", (startDelay) => ({ startDelay })),
  dial("MODE-03", "time to the last frame", (ecoEntry) => ({ ecoEntry })),
  dial("MODE-04", "ECO cycle", (ecoCycle) => ({ ecoCycle })),
  dial("MODE-04", "time awake", (ecoAwake) => ({ ecoAwake })),
  // Smoke that just misses a pulse waits a whole cycle for the next.
  dial("WAKE-01", "delay to WAKE", (delay) => ({ ecoCycle: 12.2, wakeDelay: delay - 12.2 })),
  dial("WAKE-02", "delay to the first frame", (alarmDelay) => ({ alarmDelay })),
  dial("WAKE-04", "time until WAKE is low", (ecoEntry) => ({ ecoEntry })),
  dial("WAKE-04", "time to the last frame", (ecoEntry) => ({ ecoEntry })),
  // The first reading that shows the cleared air comes about a period after it.
  dial("WAKE-05", "time until WAKE is low", (delay) => ({ period: 1, selfRelease: delay - 1.05 })),
  dial("WAKE-05", "time to the last frame", (delay) => ({ period: 1, selfRelease: delay - 1.05 })),
  dial("MEAS-01", "error at the threshold", (percent) => ({ gain: 1 + percent / 100 })),
  dial("MEAS-03", "response time", (responseTime) => ({ responseTime })),
  ...["DIAG-01", "DIAG-02", "DIAG-03"].map((id) => dial(id, "delay to the report", (faultDelay) => ({ faultDelay }))),
  // The fault comes once the sensor has been silent for 2.2 s, which is 10 s before its next pulse.
  dial("DIAG-04", "delay to the report", (delay) => ({ ecoCycle: 12.2, alarmDelay: delay - 10 })),
  dial("ELEC-02", "mean current in ECO mode", (milliamperes) => ({ ecoCurrent: milliamperes / 1000 })),
  dial("ELEC-03", "mean current in continuous mode", (milliamperes) => ({ continuousCurrent: milliamperes / 1000 })),
  dial("ELEC-04", "WAKE high", (volts) => ({ wakeDrop: 12 - volts })),
  dial("ELEC-05", "WAKE low", (wakeLowVolts) => ({ wakeLowVolts })),
  dial("ELEC-06", "WAKE current", (milliamperes) => ({ wakeCurrent: milliamperes / 1000 })),
];
