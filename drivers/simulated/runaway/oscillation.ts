import type { Bug } from "./flaws.ts";
import { SENSORS } from "./inputs.ts";

const LONGEST_WINDOW = 100;

/** Remembers in which of the last CAN cycles each of 16 flags changed. */
export class OscillationMonitor {
  /** A bit for each flag that changed; the newest cycle first. */
  readonly #changes: number[] = [];
  #last?: number;

  constructor(readonly bug?: Bug) {}

  /** One CAN cycle's flags. */
  take(flags: number): void {
    const changed = flags ^ (this.#last ?? flags);
    this.#last = flags;
    this.#changes.unshift(this.bug === "counts-rises-only" ? changed & flags : changed);
    if (this.#changes.length > (this.bug === "short-history" ? 64 : LONGEST_WINDOW)) this.#changes.pop();
  }

  /** Whether any flag changed in more than `ratio` of the last `cycles` cycles. */
  oscillates(cycles: number, ratio: number): boolean {
    const window = this.#changes.filter((changed, age) => changed !== 0 && age < cycles);
    if (window.length === 0) return false;
    const counts = Array.from({ length: SENSORS }, (_, flag) => window.filter((changed) => changed >> flag & 1).length);
    const most = this.bug === "pools-oscillations" ? counts.reduce((sum, count) => sum + count) : Math.max(...counts);
    return Math.fround(most / cycles) > ratio;
  }
}
