import type { Cancel, Clock } from "../../rig/clock.ts";

const RETRY = 0.001;
// The longest frame at 10 kbit/s takes 16 ms, so a queue that stands this long is not being acknowledged.
const STALL = 0.2;
const OLDEST = 1;

/**
 * Holds what the kernel's short queue (10 frames by default) refuses. If that queue stands still on a silent bus, the
 * device is off and acknowledges nothing: the frames are dropped, as no one is there to miss them.
 */
export class TransmitQueue<T> {
  readonly #clock: Clock;
  readonly #write: (frame: T) => boolean;
  readonly #fault: (problem: string) => void;
  #waiting: { frame: T; since: number }[] = [];
  #cancel?: Cancel;
  #stuck?: { since: number; firstHeard?: number };

  constructor(clock: Clock, write: (frame: T) => boolean, fault: (problem: string) => void) {
    this.#clock = clock;
    this.#write = write;
    this.#fault = fault;
  }

  get length(): number {
    return this.#waiting.length;
  }

  add(frame: T): void {
    this.#waiting.push({ frame, since: this.#clock.now() });
    if (this.#waiting.length === 1) this.#push();
  }

  /** Another node sent a frame at `t`, so someone is there to acknowledge. */
  heard(t: number): void {
    if (this.#stuck && t > this.#stuck.since) this.#stuck.firstHeard ??= t;
  }

  clear(): void {
    this.#cancel?.();
    [this.#waiting, this.#stuck] = [[], undefined];
  }

  #push(): void {
    const now = this.#clock.now();
    if (this.#waiting.length > 0 && now - this.#waiting[0].since > OLDEST) {
      this.clear();
      return this.#fault(`fell ${OLDEST} s behind in sending`);
    }
    while (this.#waiting.length > 0 && this.#write(this.#waiting[0].frame)) {
      this.#waiting.shift();
      this.#stuck = undefined;
    }
    if (this.#waiting.length === 0) return;
    const { since, firstHeard } = this.#stuck ??= { since: now };
    if (now - (firstHeard ?? since) < STALL) this.#cancel = this.#clock.after(RETRY, () => this.#push());
    else if (firstHeard === undefined) this.#waiting = [];
    else {
      this.clear();
      this.#fault("cannot send, though another node is active. Check the bus load, wiring and termination.");
    }
  }
}
