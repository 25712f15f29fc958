import type { Cancel, Clock } from "../../rig/clock.ts";
import { type Frame, type OutgoingFrame, stamped } from "../../rig/frame.ts";
import type { CanListener, CanPort, CanState, ChannelInfo } from "../../rig/ports.ts";

/** A bus with two nodes: the rig's adapter, and a simulated unit. */
export class SimulatedCanBus implements CanPort {
  readonly kind = "can";
  readonly info: ChannelInfo;
  /** The unit's bit rate. At any other than the adapter's, its frames arrive as errors and it hears nothing. */
  unitBitrate: number;
  /** Takes what the rig sends; the frame is only lent. */
  onReceive: (frame: Frame) => void = () => {};
  readonly #clock: Clock;
  #listeners: CanListener[] = [];
  #errorCount = 0;

  constructor(clock: Clock, bitrate: number) {
    this.#clock = clock;
    this.unitBitrate = bitrate;
    this.info = { instrument: "simulator", bitrate, timeUncertainty: 0.0001, clockTolerance: 0.0001 };
  }

  /** The unit sends a frame. It may reuse the bytes afterwards. */
  transmit(frame: OutgoingFrame): void {
    if (this.unitBitrate !== this.info.bitrate) return this.corrupt();
    if (this.#errorCount > 0) this.#errorCount--;
    const received = stamped(frame, this.#clock.now());
    for (const listener of this.#listeners) listener.frame(received);
  }

  /** The unit puts something on the bus that is no valid frame. */
  corrupt(): void {
    this.#errorCount = Math.min(255, this.#errorCount + 8);
    for (const listener of this.#listeners) listener.errorFrame(this.#clock.now(), "protocol violation");
  }

  send(frame: OutgoingFrame): void {
    if (this.unitBitrate === this.info.bitrate) this.onReceive(stamped(frame, this.#clock.now()));
  }

  listen(listener: CanListener): Cancel {
    this.#listeners = [...this.#listeners, listener];
    return () => this.#listeners = this.#listeners.filter((other) => other !== listener);
  }

  state(): CanState {
    return this.#errorCount >= 128 ? "error-passive" : this.#errorCount >= 96 ? "error-warning" : "error-active";
  }

  recover(): void {
    this.#errorCount = 0;
  }
}
