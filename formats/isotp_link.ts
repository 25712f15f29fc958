import type { Cancel, Clock } from "../rig/clock.ts";
import type { Frame, OutgoingFrame } from "../rig/frame.ts";
import { type FlowControl, flowControlFrame, parseFlowControl, Reassembler, segment } from "./isotp.ts";

/** What a link needs of a bus. A procedure's CAN channel is one. */
export interface IsoTpBus {
  send(frame: OutgoingFrame): void | Promise<void>;
  listen(listener: (frame: Frame) => void): Cancel;
}

/** One end of a connection. */
export interface IsoTpOptions {
  /** The identifier that this end sends on. One above 0x7FF has 29 bits. */
  sendId: number;
  /** The identifier that it listens to. */
  receiveId: number;
  /** Frames that the peer may send for each flow control; 0, the default, for all. */
  blockSize?: number;
  /** The byte that fills frames; 0 by default. */
  padding?: number;
  /** Seconds to wait for the peer's next frame within a transfer; 1 by default. */
  patience?: number;
}

const MOST_WAITS = 16;
const MOST_QUEUED = 1024;

/** Sends and receives ISO-TP messages, one transfer at a time. Dispose of it to stop listening. */
export class IsoTpLink implements Disposable {
  readonly #bus: IsoTpBus;
  readonly #clock: Clock;
  readonly #options: Required<IsoTpOptions>;
  readonly #stop: Cancel;
  readonly #flow: Uint8Array[] = [];
  readonly #data: Uint8Array[] = [];
  #arrived?: (value: true) => void;

  constructor(bus: IsoTpBus, clock: Clock, options: IsoTpOptions) {
    this.#bus = bus;
    this.#clock = clock;
    this.#options = { blockSize: 0, padding: 0, patience: 1, ...options };
    const { receiveId } = options;
    this.#stop = bus.listen(({ id, extended, remote, data }) => {
      if (id !== receiveId || extended !== receiveId > 0x7FF || remote) return;
      const queue = parseFlowControl(data) ? this.#flow : this.#data;
      if (queue.length < MOST_QUEUED) queue.push(data.slice());
      this.#arrived?.(true);
    });
  }

  /** Sends a message; false when the peer refuses it or gives no flow control in time. */
  async send(message: Uint8Array): Promise<boolean> {
    const frames = segment(message, this.#options.padding);
    this.#flow.length = 0;
    await this.#transmit(frames[0]);
    for (let next = 1; next < frames.length;) {
      const flow = await this.#clearance();
      if (!flow) return false;
      const end = Math.min(frames.length, next + (flow.blockSize || Infinity));
      for (; next < end; next++) {
        if (flow.separation > 0 && next > 1) await this.#clock.sleep(flow.separation);
        await this.#transmit(frames[next]);
      }
    }
    return true;
  }

  /** The next whole message that begins within `timeout` seconds; `undefined` if none does. */
  async receive(timeout: number): Promise<Uint8Array | undefined> {
    const { blockSize, padding, patience } = this.#options;
    const reassembler = new Reassembler();
    const lastStart = this.#clock.now() + timeout;
    let [deadline, inBlock, underWay] = [lastStart, 0, false];
    for (let data; (data = await this.#take(this.#data, deadline));) {
      const result = reassembler.push(data);
      if (typeof result !== "string") return result;
      if (result === "ignored") continue;
      // A peer that starts over and over must not hold the caller for ever.
      if (result === "begun" && underWay && this.#clock.now() > lastStart) break;
      underWay = true;
      deadline = result === "broken" ? lastStart : this.#clock.now() + patience;
      if (result === "begun" || (result === "continued" && ++inBlock === blockSize)) {
        inBlock = 0;
        await this.#transmit(flowControlFrame(blockSize, padding));
      }
    }
    return undefined;
  }

  [Symbol.dispose](): void {
    this.#stop();
  }

  async #transmit(data: Uint8Array): Promise<void> {
    const id = this.#options.sendId;
    await this.#bus.send({ id, extended: id > 0x7FF, data });
  }

  async #clearance(): Promise<FlowControl | undefined> {
    for (let waits = 0; waits <= MOST_WAITS; waits++) {
      const data = await this.#take(this.#flow, this.#clock.now() + this.#options.patience);
      const flow = data && parseFlowControl(data);
      if (flow?.status !== "wait") return flow?.status === "continue" ? flow : undefined;
    }
    return undefined;
  }

  async #take(queue: Uint8Array[], deadline: number): Promise<Uint8Array | undefined> {
    while (queue.length === 0) {
      const arrived = await this.#clock.wait<true>(deadline - this.#clock.now(), (deliver) => {
        this.#arrived = deliver;
        return () => this.#arrived = undefined;
      });
      if (!arrived) break;
    }
    return queue.shift();
  }
}
