import { BaseClock, type Cancel, type Clock } from "./clock.ts";

/** Never settles. A procedure that outlives its clause is parked on this, and so cannot touch the bench again. */
export function never<T>(): Promise<T> {
  return new Promise(() => {});
}

/** One procedure's view of a clock: its timers and waits all end with it. */
export class ScopedClock extends BaseClock {
  readonly virtual: boolean;
  readonly #parent: Clock;
  readonly #onError: (thrown: unknown) => void;
  readonly #pending = new Set<Cancel>();
  #closed = false;

  constructor(parent: Clock, onError: (thrown: unknown) => void) {
    super();
    this.virtual = parent.virtual;
    this.#parent = parent;
    this.#onError = onError;
  }

  now(): number {
    return this.#parent.now();
  }

  at(time: number, callback: () => void): Cancel {
    if (this.#closed) return () => {};
    const cancel = this.#parent.at(time, () => {
      this.#pending.delete(cancel);
      try {
        callback();
      } catch (thrown) {
        this.#onError(thrown);
      }
    });
    this.#pending.add(cancel);
    return () => {
      this.#pending.delete(cancel);
      cancel();
    };
  }

  override async wait<T>(timeout: number, subscribe: (deliver: (value: T) => void) => Cancel): Promise<T | undefined> {
    if (this.#closed) return never();
    const value = await this.#parent.wait<T | undefined>(timeout, (deliver) => {
      const abandon = (): void => deliver(undefined);
      this.#pending.add(abandon);
      const unsubscribe = subscribe(deliver);
      return () => {
        this.#pending.delete(abandon);
        unsubscribe();
      };
    });
    return this.#closed ? never() : value;
  }

  close(): void {
    this.#closed = true;
    for (const cancel of [...this.#pending]) cancel();
  }
}
