import type { Clock } from "../../../rig/clock.ts";
import type { Random } from "../random.ts";
import type { Traits } from "./traits.ts";

const TARGET_SCATTER = 3000;

/** The sensing chamber: what scatters light in it, and what the sensor makes of that. */
export class Optics {
  /** No light reaches the photodiode. */
  blocked = false;
  #aerosol = 0;
  #target = false;
  #history = [{ since: -Infinity, scatter: 0 }];

  constructor(readonly clock: Clock, readonly random: Random, readonly traits: Traits) {}

  /** The true concentration. */
  get aerosol(): number {
    return this.#aerosol;
  }

  set aerosol(concentration: number) {
    this.#aerosol = Math.max(0, concentration);
    this.#changed();
  }

  set target(inPath: boolean) {
    this.#target = inPath;
    this.#changed();
  }

  /** The concentration that the firmware has now. */
  reading(): number {
    const { gain, ceiling, responseTime, quirk } = this.traits;
    const then = this.clock.now() - responseTime;
    const scatter = this.blocked ? 0 : this.#history.findLast(({ since }) => since <= then)!.scatter;
    const raw = Math.round(gain * scatter + 12 + this.random.noise(12 + 0.004 * scatter));
    // In dense smoke the beam itself is dimmed, which sound firmware allows for.
    if (quirk === "folds-back" && raw > ceiling) return Math.max(0, ceiling - Math.round((raw - ceiling) / 3));
    return Math.min(ceiling, Math.max(0, raw));
  }

  #changed(): void {
    const now = this.clock.now();
    while (this.#history.length > 1 && this.#history[1].since < now - this.traits.responseTime) this.#history.shift();
    this.#history.push({ since: now, scatter: this.#aerosol + (this.#target ? TARGET_SCATTER : 0) });
  }
}
