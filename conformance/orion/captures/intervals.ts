import { intervalUncertainty, type StreamFacts } from "../../../rig/frame_stream.ts";
import type { Quantity } from "../../../rig/quantity.ts";

/** How far one interval of a sound unit strays from its period, in seconds: real units show 3.9 to 12.1 ms for 8. */
export const JITTER = 0.0043;

/** Bins of the histogram of intervals, which reaches to two periods. */
export const BINS = 32;

/** What the intervals between one message's frames show, kept in constant memory. */
export class Intervals {
  /** Intervals, but for silences and backward steps. */
  count = 0;
  /** Backward steps, frames with no time, and intervals long enough for a frame to be missing. */
  breaks = 0;
  longest = 0;
  longestAt = NaN;
  first = NaN;
  last = NaN;
  readonly histogram: Float64Array = new Float64Array(BINS + 1);
  #sum = 0;
  #squares = 0;
  #stretches = 0;
  #singles = 0;
  #singlesSum = 0;
  #singleRuns = 0;
  #wasSingle = false;
  #wasCounted = false;
  readonly #binsPerSecond: number;
  readonly #window: number;
  readonly #silence: number;

  /** `gap` is the interval past which a frame is missing; with `pauses`, the message may stop for a while. */
  constructor(readonly period: number, readonly gap: number, readonly pauses: boolean) {
    this.#binsPerSecond = BINS / 2 / period;
    this.#window = Math.max(JITTER, 0.15 * period);
    this.#silence = Math.max(1, (pauses ? 3 : 20) * period);
  }

  add(t: number): void {
    const interval = t - this.last;
    this.last = t;
    if (!(interval >= 0 && interval < this.#silence)) return this.#interrupt(t, interval);
    if (interval > this.longest) this.#lengthen(t, interval);
    if (interval > this.gap) this.breaks++;
    if (!this.#wasCounted) this.#stretches++;
    this.#wasCounted = true;
    this.count++;
    this.#sum += interval;
    this.#squares += interval * interval;
    this.histogram[Math.min(BINS, interval * this.#binsPerSecond | 0)]++;
    const single = Math.abs(interval - this.period) <= this.#window;
    if (single) {
      this.#singles++;
      this.#singlesSum += interval;
      if (!this.#wasSingle) this.#singleRuns++;
    }
    this.#wasSingle = single;
  }

  /** The mean interval. Jitter cancels within a stretch, so only its ends count. */
  mean(stream: StreamFacts): Quantity {
    const value = this.#sum / this.count;
    const ends = (JITTER + stream.resolution) * Math.sqrt(this.#stretches) / this.count;
    return { value, uncertainty: ends + stream.clockTolerance * value };
  }

  /** The mean of the intervals that are about one period long, which lost and repeated frames leave alone. */
  meanOfSingles(stream: StreamFacts): Quantity | undefined {
    if (this.#singles < Math.max(1, 0.05 * this.count)) return undefined;
    const value = this.#singlesSum / this.#singles;
    const ends = (this.#window + stream.resolution) * Math.sqrt(this.#singleRuns) / this.#singles;
    // Where jitter is half a period, the interval across a lost frame can pass for a single one.
    const mistaken = 4 * JITTER > this.period ? 0.1 * (1 - this.#singles / this.count) * this.period : 0;
    return { value, uncertainty: ends + mistaken + intervalUncertainty({ ...stream, resolution: 0 }, value) };
  }

  /** Whether the frames come at an even pace, as they do not when a logger drops them. */
  get even(): boolean {
    const mean = this.#sum / this.count;
    const deviation = Math.sqrt(Math.max(0, this.#squares / this.count - mean * mean));
    return this.count >= 2 && deviation <= 0.1 * mean + Math.min(0.25 * mean, 2 * JITTER);
  }

  #lengthen(t: number, interval: number): void {
    this.longest = interval;
    this.longestAt = t;
  }

  #interrupt(t: number, interval: number): void {
    this.#wasCounted = this.#wasSingle = false;
    if (Number.isNaN(this.first) && !Number.isNaN(t)) return void (this.first = t);
    if (this.pauses && interval > 0) return;
    if (interval > this.longest) this.#lengthen(t, interval);
    this.breaks++;
  }
}
