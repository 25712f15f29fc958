import { setImmediate } from "node:timers";
import { BaseClock, type Cancel } from "./clock.ts";

interface Timer {
  time: number;
  order: number;
  callback: (() => void) | undefined;
}

// Yields now and then even when nobody wakes, so that a signal is heard.
const TIMERS_PER_TURN = 200_000;

function earlier(a: Timer, b: Timer): boolean {
  return a.time < b.time || (a.time === b.time && a.order < b.order);
}

/** A clock that jumps from timer to timer, and only while some task waits on it. */
export class VirtualClock extends BaseClock {
  readonly virtual = true;
  #now: number;
  #heap: Timer[] = [];
  #order = 0;
  #waiting = 0;
  #someoneWoke = false;
  #turnPlanned = false;

  constructor(startAt = 0) {
    super();
    this.#now = startAt;
  }

  now(): number {
    return this.#now;
  }

  at(time: number, callback: () => void): Cancel {
    if (Number.isNaN(time)) throw new RangeError("Cannot wait for a time that is not a number");
    const timer: Timer = { time: Math.max(time, this.#now), order: this.#order++, callback };
    const heap = this.#heap;
    let index = heap.length;
    while (index > 0 && earlier(timer, heap[(index - 1) >> 1])) {
      heap[index] = heap[(index - 1) >> 1];
      index = (index - 1) >> 1;
    }
    heap[index] = timer;
    return () => {
      timer.callback = undefined;
    };
  }

  protected override blocked(): void {
    this.#waiting++;
    this.#planTurn();
  }

  protected override woke(): void {
    this.#waiting--;
    this.#someoneWoke = true;
  }

  // A macrotask runs only after every woken task has gone as far as it can.
  #planTurn(): void {
    if (this.#turnPlanned || this.#waiting === 0) return;
    this.#turnPlanned = true;
    setImmediate(() => this.#turn());
  }

  #turn(): void {
    this.#someoneWoke = this.#waiting === 0;
    for (let count = 0; count < TIMERS_PER_TURN && !this.#someoneWoke; count++) {
      const { time, callback } = this.#pop();
      if (callback === undefined) continue;
      this.#now = time;
      callback();
    }
    this.#turnPlanned = false;
    this.#planTurn();
  }

  #pop(): Timer {
    const heap = this.#heap;
    const first = heap[0];
    const last = heap.pop()!;
    if (heap.length === 0) return first;
    let index = 0;
    for (let child = 1; child < heap.length; child = 2 * index + 1) {
      if (child + 1 < heap.length && earlier(heap[child + 1], heap[child])) child++;
      if (!earlier(heap[child], last)) break;
      heap[index] = heap[child];
      index = child;
    }
    heap[index] = last;
    return first;
  }
}
