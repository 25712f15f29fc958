import type { Cancel } from "../../rig/clock.ts";

/** Subscribers that may come and go while they are being called. */
export class Listeners<T> {
  /** Replaced on each change, never altered, so that a loop over it is safe. */
  all: readonly T[] = [];

  add(listener: T): Cancel {
    this.all = [...this.all, listener];
    return () => this.all = this.all.filter((other) => other !== listener);
  }
}
