import { BaseClock, type Cancel } from "./clock.ts";

// A longer delay overflows setTimeout, which then fires at once.
const LONGEST_DELAY_MS = 2 ** 30;

/** The computer's monotonic clock. */
export class RealClock extends BaseClock {
  readonly virtual = false;
  readonly #origin: number;

  /** A resumed run starts where its trace ended. */
  constructor(startAt = 0) {
    super();
    this.#origin = performance.now() / 1000 - startAt;
  }

  now(): number {
    return performance.now() / 1000 - this.#origin;
  }

  at(time: number, callback: () => void): Cancel {
    const delay = (): number => Math.min(LONGEST_DELAY_MS, Math.max(0, Math.ceil((time - this.now()) * 1000)));
    const fire = (): void => {
      if (this.now() >= time) callback();
      else timer = setTimeout(fire, delay());
    };
    let timer = setTimeout(fire, delay());
    return () => clearTimeout(timer);
  }
}
