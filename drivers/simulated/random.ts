/** Seeded random numbers (mulberry32), so that a simulated run can be repeated exactly. */
export class Random {
  #state: number;

  /** The same seed gives the same numbers. */
  constructor(seed: number) {
    this.#state = Math.imul(seed ^ 0x9e3779b9, 0x85ebca6b) ^ Math.floor(seed / 2 ** 32);
  }

  /** From 0 up to, but not including, 1. */
  next(): number {
    let mixed = this.#state = (this.#state + 0x6d2b79f5) | 0;
    mixed = Math.imul(mixed ^ (mixed >>> 15), mixed | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  }

  /** Evenly spread between two values. */
  between(low: number, high: number): number {
    return low + (high - low) * this.next();
  }

  /** Most often near zero, and never beyond `bound`, as an instrument's noise stays inside its uncertainty. */
  noise(bound: number): number {
    return bound * (this.next() - this.next());
  }

  /** The items in a random order. */
  shuffled<T>(items: readonly T[]): T[] {
    return items.map((item) => ({ item, key: this.next() })).sort((a, b) => a.key - b.key).map(({ item }) => item);
  }
}
