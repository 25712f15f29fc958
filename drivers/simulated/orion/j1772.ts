import type { Firmware } from "./firmware.ts";
import type { Pins } from "./pins.ts";
import type { Settings } from "./settings.ts";

/** Between these the proximity resistor is that of a latched plug; up to the last, of one whose button is pressed. */
const LEAST_OHMS = 100;
const LATCHED_OHMS = 300;
const PRESSED_OHMS = 1000;

/** Whether the unit senses a plug in the inlet. */
export function pluggedIn(settings: Settings, { proximityOhms }: Pins): boolean {
  return settings.j1772 !== null && proximityOhms >= LEAST_OHMS && proximityOhms <= PRESSED_OHMS;
}

function offeredAmps(duty: number): number {
  if (duty < 9.5 || duty > 96.5) return 0;
  return duty <= 85 ? 0.6 * duty : 2.5 * (Math.min(96, duty) - 64);
}

/** Talks to an AC charging station through the pilot and proximity pins. */
export class J1772 {
  plugged = false;
  /** 0 without a plug, 1 with its button pressed, 2 latched, 3 with the station on. */
  plugState = 0;
  mainsAmps = 0;
  /** The charge current that the station allows. */
  packAmps = Infinity;
  stationOn = false;

  constructor(readonly unit: Firmware) {}

  update(): void {
    const { settings, pins, cells, chargeMode, traits, bug } = this.unit;
    if (!settings.j1772) return;
    const { mode, mains_v, efficiency_pct, charger_needs_a } = settings.j1772;
    this.plugged = pluggedIn(settings, pins);
    const latched = this.plugged && pins.proximityOhms <= LATCHED_OHMS;
    this.mainsAmps = latched ? offeredAmps(pins.pilotDuty) : 0;
    if (bug === "high-duty-overread" && pins.pilotDuty > 85) this.mainsAmps *= 1.2;
    const accepted = this.mainsAmps > 0 && (mode === "limit" || this.mainsAmps >= (charger_needs_a ?? 0));
    const watts = this.mainsAmps * mains_v * efficiency_pct / 100;
    if (!this.plugged) this.packAmps = Infinity;
    else if (!accepted) this.packAmps = 0;
    else this.packAmps = mode === "limit" ? Math.floor(watts / Math.max(1, cells.sum)) + traits.stationError : Infinity;
    pins.stationRequest.set(accepted);
    this.stationOn = accepted && (chargeMode || bug === "station-shown-on-without-power");
    this.plugState = this.stationOn ? 3 : latched ? 2 : +this.plugged;
  }
}
