import type { Flaws, OrionDial } from "../traits.ts";
import { dial } from "./dial.ts";

const HALVES = { resolution: 0.5 };
/** How far the suite moves the state of charge, and the adaptive one, in the built-in profile. */
const MOVED_PERCENT = 15;
const ADAPTIVE_MOVED_PERCENT = 21.6;

function miscounted(percent: number): Partial<Flaws> {
  return { countingGain: 1 + percent / MOVED_PERCENT };
}

function chargedAt(percent: number): Partial<Flaws> {
  return { misread: (s) => s.state_of_charge.charged_pct = percent };
}

/** Dials of the state of charge. */
export const stateOfChargeDials: OrionDial[] = [
  dial("ORI-SOC-01", "error of the state of charge", miscounted),
  dial("ORI-SOC-02", "state of charge after a reset", (startSoc) => ({ startSoc }), HALVES),
  dial("ORI-SOC-03", "error of the value drifted to", (percent) => ({
    misread: (s) => s.state_of_charge.drift_points.forEach((point) => point.soc_pct += percent),
  }), HALVES),
  dial("ORI-SOC-03", "drift delay", (seconds) => ({ misread: (s) => s.state_of_charge.drift_delay_s = seconds })),
  dial("ORI-SOC-03", "drift rate", (rate) => ({ misread: (s) => s.state_of_charge.drift_pct_per_s = rate })),
  dial("ORI-SOC-05", "highest state of charge", chargedAt, HALVES),
  dial("ORI-SOC-06", "state of charge after a full charge", chargedAt, HALVES),
  dial("ORI-SOC-07", "error of the state of charge in the cold", miscounted),
  dial("ORI-SOC-07", "error of the state of charge once warm again", miscounted),
  dial("ORI-SOC-08", "error of the adaptive state of charge", (percent) => ({
    adaptiveGain: 1 + percent / ADAPTIVE_MOVED_PERCENT,
  })),
];
