import { BaseClock, type Cancel } from "../../rig/clock.ts";
import { RealClock } from "../../rig/real_clock.ts";

interface Timer {
  time: number;
  callback(): void;
}

/**
 * Real time for a simulated device. When the computer has held the process up, all that fell due meanwhile runs at
 * once, in order, and each callback sees its own time. So the device's timers keep their pace on a busy machine.
 */
export class PacedClock extends BaseClock {
  readonly virtual = false;
  readonly #real = new RealClock();
  /** The earliest last. */
  readonly #timers: Timer[] = [];
  #running?: number;
  #alarm?: { time: number; cancel: Cancel };

  now(): number {
    return this.#running ?? this.#real.now();
  }

  at(time: number, callback: () => void): Cancel {
    const timer = { time: Math.max(time, this.#running ?? -Infinity), callback };
    this.#timers.splice(this.#timers.findLastIndex((other) => other.time > timer.time) + 1, 0, timer);
    this.#arm();
    return () => {
      const index = this.#timers.lastIndexOf(timer);
      if (index >= 0) this.#timers.splice(index, 1);
      this.#arm();
    };
  }

  #arm(): void {
    const time = this.#timers.at(-1)?.time;
    if (this.#running !== undefined || time === this.#alarm?.time) return;
    this.#alarm?.cancel();
    this.#alarm = time === undefined ? undefined : { time, cancel: this.#real.at(time, () => this.#catchUp()) };
  }

  #catchUp(): void {
    const present = this.#real.now();
    this.#alarm = undefined;
    try {
      while ((this.#timers.at(-1)?.time ?? Infinity) <= present) {
        const { time, callback } = this.#timers.pop()!;
        this.#running = time;
        callback();
      }
    } finally {
      this.#running = undefined;
      this.#arm();
    }
  }
}
