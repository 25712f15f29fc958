import type { Clock } from "../../rig/clock.ts";
import { libc } from "./libc.ts";

/** The kernel's clocks: sockets stamp by the first, GPIO lines by the second. */
export const CLOCKS = { CLOCK_REALTIME: 0, CLOCK_MONOTONIC: 1 } as const;

// Two readings this close were not parted by the scheduler or the garbage collector.
const TIGHT = 20e-6;
const MOST_TRIES = 20;

/** Brings the stamps of a kernel clock onto the bench clock. */
export class KernelClock {
  readonly #id: number;
  readonly #bench: Clock;
  readonly #timespec = new Uint32Array(4);
  // Counting from a recent second keeps nanoseconds within a double's precision.
  readonly #epoch: number;
  #offset = 0;
  #doubt = Infinity;

  constructor(id: number, bench: Clock) {
    this.#id = id;
    this.#bench = bench;
    libc().clock_gettime(id, this.#timespec);
    this.#epoch = this.#timespec[0];
    this.compare();
  }

  /** A stamp on the bench clock. */
  toBench(seconds: number, nanoseconds: number): number {
    return seconds - this.#epoch + nanoseconds * 1e-9 + this.#offset;
  }

  /**
   * Compares the clocks anew, and gives the seconds by which the kernel's was set forward since the last time. Both
   * run at one rate, even while NTP slews them, so the result is exactly 0 unless someone stepped the date.
   */
  compare(): number {
    let [offset, doubt] = [0, Infinity];
    for (let tries = 0; tries < MOST_TRIES && doubt > TIGHT; tries++) {
      const before = this.#bench.now();
      libc().clock_gettime(this.#id, this.#timespec);
      const spread = (this.#bench.now() - before) / 2;
      if (spread >= doubt) continue;
      doubt = spread;
      offset = before + spread - (this.#timespec[0] - this.#epoch + this.#timespec[2] * 1e-9);
      if (Math.abs(offset - this.#offset) <= doubt + this.#doubt && this.#doubt <= TIGHT) return 0;
    }
    const step = this.#offset - offset;
    const stepped = Math.abs(step) > doubt + this.#doubt + TIGHT;
    if (stepped || doubt < this.#doubt) [this.#offset, this.#doubt] = [offset, doubt];
    return stepped ? step : 0;
  }
}
