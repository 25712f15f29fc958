import type { Firmware } from "./firmware.ts";
import { Hold } from "./hold.ts";
import { CODE } from "./trouble_codes.ts";

/** The source impedance of the test signal. */
const SOURCE_OHMS = 150_000;
/** The threshold lies at this multiple of the faintest leak that must be found. */
const MARGIN = 1.25;

/** The share of the test signal that a leak leaves. */
export function signalShare(leakOhms: number): number {
  return 1 / (1 + SOURCE_OHMS / leakOhms);
}

/** Measures how much a leak to ground weakens the test signal. */
export class Isolation {
  /** The "shortest wave". */
  volts = 0;
  readonly #weak = new Hold();

  constructor(readonly unit: Firmware) {}

  poll(dt: number): void {
    const { settings: { isolation }, pins, traits, random, codes, bug } = this.unit;
    pins.isolationDriven = isolation !== null || bug === "isolation-stays-connected";
    if (!isolation) return;
    const share = signalShare(pins.leakOhms);
    const { isolationShortVolts: short, isolationSoundVolts: sound } = traits;
    const before = this.volts;
    this.volts = short + (sound - short) * share + random.noise(0.012);
    // The converter's noise shows in every new reading.
    if (Math.abs(this.volts - before) < 0.001) this.volts = before + 0.002;
    const weak = share < signalShare(isolation.fault_ohm * MARGIN);
    if (this.#weak.lasted(traits.isolationFaultTime, weak, dt)) codes.set(CODE.isolation);
  }
}
