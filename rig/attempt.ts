import type { Cancel, Clock } from "./clock.ts";
import { CannotRun, messageOf } from "./errors.ts";
import type { Frame } from "./frame.ts";
import { asStored, type Json, stringify } from "./json.ts";
import type { Eventually } from "./ports.ts";
import { never, ScopedClock } from "./scoped_clock.ts";
import type { Outcome, Segment, TraceEvent } from "./segment.ts";
import { beginLine, endLine, frameLine, type TraceWriter } from "./trace_format.ts";

/** A trace keeps time to the microsecond. */
export function toMicrosecond(t: number): number {
  return Math.round(t * 1e6) / 1e6;
}

/** A port's answer, and the span of time in which it was given. */
export interface Timed<T> {
  value: T;
  t: number;
  spread: number;
}

/** One procedure while it runs: records what happens, and ends at the first fault, whatever the procedure catches. */
export class Attempt {
  readonly clock: ScopedClock;
  /** Resolves when the procedure has ended, for whatever reason. */
  readonly ended: Promise<void>;
  /** Set when the evidence can no longer be stored. */
  storageFailure?: string;
  /** Seconds spent waiting for a person, and how many such waits are under way. */
  readonly operator = { seconds: 0, waiting: 0 };
  readonly #segment: Segment;
  readonly #writer?: TraceWriter;
  readonly #cleanups: Cancel[] = [];
  readonly #end: () => void;
  #running = true;
  #recording = true;

  constructor(segment: Segment, clock: Clock, writer?: TraceWriter) {
    this.#segment = segment;
    this.#writer = writer;
    this.clock = new ScopedClock(clock, (thrown) => this.fail(thrown));
    const { promise, resolve } = Promise.withResolvers<void>();
    [this.ended, this.#end] = [promise, resolve];
    this.#store((writer) => writer.line(beginLine(segment)));
  }

  /** Ends the procedure. The first outcome stands, but that a fault found while flushing spoils a `done`. */
  stop(outcome: Outcome, reason: string): void {
    if (this.#running || (this.#recording && outcome === "error" && this.#segment.outcome === "done")) {
      Object.assign(this.#segment, { outcome, reason });
    }
    if (!this.#running) return;
    this.#running = false;
    this.#segment.end = toMicrosecond(this.clock.now());
    this.clock.close();
    this.#end();
  }

  fail(thrown: unknown, channel?: string): void {
    if (thrown instanceof CannotRun) this.stop("not-run", thrown.message);
    else this.stop("error", channel ? `${channel}: ${messageOf(thrown)}` : messageOf(thrown));
  }

  /** Calls a port. After a fault, or once the procedure has ended, it never returns. */
  async call<T>(channel: string, work: () => Eventually<T>, manual = false): Promise<Timed<T>> {
    if (!this.#running) return never();
    const began = this.clock.now();
    try {
      this.operator.waiting += +manual;
      const value = await work();
      const spread = (this.clock.now() - began) / 2;
      if (manual) this.operator.seconds += 2 * spread;
      if (this.#running) return { value, t: began + spread, spread };
    } catch (thrown) {
      this.fail(thrown, channel);
    } finally {
      this.operator.waiting -= +manual;
    }
    return never();
  }

  record(on: string, type: string, value: unknown, when?: { t: number; spread?: number }): void {
    if (!this.#recording) return;
    const t = Math.max(this.#segment.start, toMicrosecond(when?.t ?? this.clock.now()));
    const event: TraceEvent = { t, on, type, value: asStored(value ?? null) as Json };
    if (when?.spread) event.spread = Math.ceil(when.spread * 1e6) / 1e6;
    this.#segment.events.push(event);
    if (this.#writer) this.#store((writer) => writer.line(stringify(event)));
  }

  /** Gives what records a channel's frames; it says whether the frame belongs to this procedure. */
  frameRecorder(channel: string): (frame: Frame, sent: boolean) => boolean {
    const store = this.#segment.store(channel);
    return (frame, sent) => {
      const t = toMicrosecond(frame.t);
      if (!this.#recording || t < this.#segment.start) return false;
      try {
        store.add(frame, t, sent);
        this.#writer?.line(frameLine(channel, frame, t, sent));
      } catch (thrown) {
        this.#storageFailed(thrown);
      }
      return this.#running;
    };
  }

  attach(name: string, bytes: Uint8Array): string | undefined {
    return this.#store((writer) => writer.attach(name, bytes));
  }

  /** Registers a subscription to end with the recording. */
  untilClosed(cancel: Cancel | undefined): void {
    if (cancel && this.#recording) this.#cleanups.push(cancel);
    else cancel?.();
  }

  close(): void {
    for (const cancel of this.#cleanups) cancel();
    this.#store((writer) => {
      writer.line(endLine(this.#segment));
      writer.sync();
    });
    this.#recording = false;
  }

  #store<T>(work: (writer: TraceWriter) => T): T | undefined {
    try {
      return this.#writer && work(this.#writer);
    } catch (thrown) {
      this.#storageFailed(thrown);
    }
  }

  #storageFailed(thrown: unknown): void {
    this.storageFailure ??= `the evidence cannot be stored: ${messageOf(thrown)}`;
    this.stop("error", this.storageFailure);
  }
}
