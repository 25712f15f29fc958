import type { LimitSettings } from "./settings.ts";

/** The most that the cells can take under ideal conditions: continuous, on offer as a pulse, or resting after one. */
export class Pulse {
  #used = 0;
  #restLeft = 0;

  constructor(readonly settings: LimitSettings) {}

  /** `amps` is positive in this limit's direction. */
  ceiling(amps: number, dt: number): number {
    const { continuous_a, pulse } = this.settings;
    if (!pulse) return continuous_a;
    if (this.#restLeft > 0) this.#restLeft -= dt;
    else {
      // The margin keeps the sensor's error from making a pulse of the continuous current.
      const pulsing = amps > continuous_a * 1.005 + 0.3;
      if (pulsing) this.#used += dt;
      if (this.#used >= pulse.time_s || (!pulsing && this.#used > 0)) {
        this.#used = 0;
        this.#restLeft = pulse.rest_s;
      }
    }
    return continuous_a * (this.#restLeft > 0 ? pulse.rest_pct : pulse.limit_pct) / 100;
  }
}
