/** Stops a timer or a subscription. */
export type Cancel = () => void;

/** Time in seconds, real or virtual. Procedures and simulated devices use nothing else to wait. */
export interface Clock {
  /** Whether time passes only when everything waits. */
  readonly virtual: boolean;
  /** The present, on the trace's time base. */
  now(): number;
  /** Calls back once at `time`, never earlier. */
  at(time: number, callback: () => void): Cancel;
  /** Calls back once after `seconds`. */
  after(seconds: number, callback: () => void): Cancel;
  /** Calls back every `period`, the first time after `delay` (by default one period). Lateness does not add up. */
  every(period: number, callback: () => void, delay?: number): Cancel;
  /** Resolves after `seconds`. */
  sleep(seconds: number): Promise<void>;
  /** Resolves at `time`. */
  sleepUntil(time: number): Promise<void>;
  /** Resolves with what the subscription delivers first, or with `undefined` after `timeout` seconds. */
  wait<T>(timeout: number, subscribe: (deliver: (value: T) => void) => Cancel): Promise<T | undefined>;
}

/** All of a clock that follows from `now` and `at`. */
export abstract class BaseClock implements Clock {
  abstract readonly virtual: boolean;
  abstract now(): number;
  abstract at(time: number, callback: () => void): Cancel;

  after(seconds: number, callback: () => void): Cancel {
    return this.at(this.now() + seconds, callback);
  }

  every(period: number, callback: () => void, delay: number = period): Cancel {
    if (!(period > 0)) throw new RangeError(`Cannot repeat every ${period} s: the period must be positive`);
    const first = this.now() + delay;
    let count = 0;
    const tick = (): void => {
      cancel = this.at(first + ++count * period, tick);
      callback();
    };
    let cancel = this.at(first, tick);
    return () => cancel();
  }

  async sleep(seconds: number): Promise<void> {
    await this.wait(seconds, () => () => {});
  }

  sleepUntil(time: number): Promise<void> {
    return this.sleep(time - this.now());
  }

  wait<T>(timeout: number, subscribe: (deliver: (value: T) => void) => Cancel): Promise<T | undefined> {
    return new Promise((resolve) => {
      let settled = false;
      let unsubscribe: Cancel = () => {};
      const settle = (value?: T): void => {
        if (settled) return;
        settled = true;
        cancelTimeout();
        unsubscribe();
        this.woke();
        resolve(value);
      };
      const cancelTimeout = this.after(Math.max(0, timeout), settle);
      this.blocked();
      unsubscribe = subscribe(settle);
      if (settled) unsubscribe();
    });
  }

  /** A task has begun to wait. */
  protected blocked(): void {}

  /** A waiting task may go on. */
  protected woke(): void {}
}
