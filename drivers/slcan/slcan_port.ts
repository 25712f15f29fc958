import type { Cancel, Clock } from "../../rig/clock.ts";
import { CannotRun, messageOf } from "../../rig/errors.ts";
import type { OutgoingFrame } from "../../rig/frame.ts";
import type { CanListener, CanPort, CanState, ChannelInfo } from "../../rig/ports.ts";
import { connect, type Link } from "../link.ts";
import { Listeners } from "../linux/listeners.ts";
import { checkFrame } from "../socketcan/check_frame.ts";
import { Adapter, type AdapterEvents } from "./adapter.ts";
import { frameLine, type Model } from "./protocol.ts";

// The flags of Lawicel's F command.
const [QUEUE_FULL, WARNING, OVERRUN, PASSIVE, BUS_ERROR] = [0x01, 0x04, 0x08, 0x20, 0x80];
// An adapter that refuses frames for this long on a silent bus has nobody to acknowledge them.
const STALL = 0.2;

/** A serial CAN adapter as a port. It connects with the first `recover`. */
export class SlcanPort implements CanPort {
  readonly kind = "can";
  readonly info: ChannelInfo;
  readonly #link: Link;
  readonly #model: Model;
  readonly #clock: Clock;
  readonly #listeners = new Listeners<CanListener>();
  readonly #faultListeners = new Listeners<(error: Error) => void>();
  #adapter?: Adapter;
  #broken?: Error;
  #state: CanState = "unknown";
  #hasSent = false;
  #refusing?: { since: number; firstHeard?: number };

  constructor(link: Link, model: Model, bitrate: number, clock: Clock) {
    [this.#link, this.#model, this.#clock] = [link, model, clock];
    // USB serial converters hold bytes back for up to 16 ms.
    this.info = { bitrate, timeUncertainty: 0.025, clockTolerance: 0.0005 };
  }

  get identity(): string {
    const version = this.#adapter?.version.replace(/[^ -~]/g, "") ?? "";
    return `${this.#model === "candapter" ? "CANdapter" : "SLCAN adapter"} ${version}`.trim();
  }

  send(frame: OutgoingFrame): Promise<void> {
    checkFrame(frame);
    if (frame.fd) throw new CannotRun("an SLCAN adapter cannot send CAN FD frames");
    const candapter = this.#model === "candapter";
    if (candapter && frame.remote) throw new CannotRun("a CANdapter cannot send remote frames");
    const line = frameLine(frame, this.#model);
    this.#hasSent = true;
    return this.#use((adapter) => adapter.write(candapter ? line.toUpperCase() : line));
  }

  listen(listener: CanListener): Cancel {
    return this.#listeners.add(listener);
  }

  onFault(listener: (error: Error) => void): Cancel {
    return this.#faultListeners.add(listener);
  }

  async state(): Promise<CanState> {
    await this.flush();
    return this.#state;
  }

  /** Asks the adapter a question, so that a dead one is never taken for a silent device. */
  flush(): Promise<void> {
    return this.#use((adapter) => adapter.catchUp());
  }

  async recover(): Promise<void> {
    if (this.#adapter && !this.#broken) {
      // Reopening the channel drops frames that nobody acknowledged.
      const renew = (adapter: Adapter): Promise<void> =>
        this.#hasSent ? adapter.start(this.info.bitrate!) : adapter.catchUp();
      await this.#use(renew).catch(() => {});
    }
    if (!this.#adapter || this.#broken) {
      await this.close();
      this.#adapter = new Adapter(await connect(this.#link), this.#model, this.#clock, this.#events);
      this.#broken = undefined;
      await this.#use((adapter) => adapter.start(this.info.bitrate!));
    }
    [this.#hasSent, this.#refusing] = [false, undefined];
  }

  async close(): Promise<void> {
    this.#broken ??= new Error("the adapter is closed");
    await this.#adapter?.close();
  }

  async #use(work: (adapter: Adapter) => Promise<void>): Promise<void> {
    if (this.#broken) throw this.#broken;
    try {
      await work(this.#adapter!);
    } catch (thrown) {
      throw this.#broken = new Error(messageOf(thrown));
    }
  }

  #fault(message: string): void {
    for (const listener of this.#faultListeners.all) listener(new Error(message));
  }

  // A refusal is harmless only while nobody is on the bus.
  #signOfLife(): void {
    if (!this.#refusing) return;
    const now = this.#clock.now();
    this.#refusing.firstHeard ??= now;
    if (now - this.#refusing.since < STALL) this.#fault("the adapter refused a frame: its queue was full");
  }

  readonly #events: AdapterEvents = {
    frame: (frame) => {
      this.#signOfLife();
      for (const listener of this.#listeners.all) listener.frame(frame);
    },
    answered: (accepted) => {
      const now = this.#clock.now();
      if (accepted) {
        this.#signOfLife();
        this.#refusing = undefined;
      } else if (this.#hasSent && now - ((this.#refusing ??= { since: now }).firstHeard ?? now) > STALL) {
        this.#fault("the adapter refuses to send, though another node is active. Check the wiring and termination.");
      }
    },
    status: (flags) => {
      this.#state = flags & PASSIVE ? "error-passive" : flags & WARNING ? "error-warning" : "error-active";
      if (flags & (QUEUE_FULL | OVERRUN)) this.#fault("the adapter lost frames: the bus is too busy for its link");
      if (!(flags & BUS_ERROR)) return;
      for (const listener of this.#listeners.all) listener.errorFrame(this.#clock.now(), "bus error");
    },
    garbled: (line) => this.#fault(`the adapter sent a garbled line: ${JSON.stringify(line.slice(0, 40))}`),
    lost: () => {
      this.#broken = new Error("the adapter was unplugged, or its connection dropped");
      this.#fault(this.#broken.message);
    },
  };
}
