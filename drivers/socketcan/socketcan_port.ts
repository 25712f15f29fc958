import type { Cancel, Clock } from "../../rig/clock.ts";
import { CannotRun } from "../../rig/errors.ts";
import type { OutgoingFrame } from "../../rig/frame.ts";
import type { CanListener, CanPort, CanState, ChannelInfo } from "../../rig/ports.ts";
import { Listeners } from "../linux/listeners.ts";
import { watchReadable } from "../linux/watch_readable.ts";
import { CanInterface, mayConfigure } from "./can_interface.ts";
import { type CanFilter, CanSocket, packFrame, type Receiver } from "./can_socket.ts";
import { checkFrame } from "./check_frame.ts";
import { readErrorFrame } from "./error_frame.ts";
import { TransmitQueue } from "./transmit_queue.ts";

/** Which interface to use, and how. */
export interface SocketCanOptions {
  interface: string;
  bitrate?: number;
  filters?: readonly CanFilter[];
}

// A wake reads so many batches at most, so that timers get their turn; a flush, all that the buffer can hold.
const [BATCHES_PER_WAKE, BATCHES_PER_FLUSH] = [8, 256];
const LAST_FRAMES_WAIT = 0.1;

/** A SocketCAN interface as a port. */
export class SocketCanPort implements CanPort {
  readonly kind = "can";
  readonly info: ChannelInfo;
  readonly identity: string;
  readonly #options: SocketCanOptions;
  readonly #clock: Clock;
  readonly #listeners = new Listeners<CanListener>();
  readonly #faultListeners = new Listeners<(error: Error) => void>();
  readonly #queue: TransmitQueue<Uint8Array<ArrayBuffer>>;
  #link: CanInterface;
  #filters?: CanFilter[];
  #socket?: CanSocket;
  #unwatch?: () => Promise<void>;
  #broken?: Error;
  #lost = { bySocket: 0, byInterface: 0 };
  #carriesFd = false;
  /** Frames given to the kernel since `recover` that have not reached the bus. */
  #unconfirmed = 0;

  constructor(options: SocketCanOptions, clock: Clock) {
    this.#options = options;
    this.#clock = clock;
    this.#filters = options.filters && [...options.filters];
    this.#queue = new TransmitQueue(clock, (packed) => this.#write(packed), (problem) => this.#fault(problem));
    this.#link = new CanInterface(options.interface);
    this.#connect();
    this.identity = this.#link.identity();
    // The kernel stamps a frame as its driver hands it over: within a USB poll of the frame's end.
    this.info = { bitrate: options.bitrate ?? this.#link.bitrate(), timeUncertainty: 0.002, clockTolerance: 0.0005 };
  }

  send(frame: OutgoingFrame): void {
    checkFrame(frame);
    if (this.#broken) throw this.#broken;
    if (frame.fd && !this.#carriesFd) throw new CannotRun(`${this.#link.name} is not set up for CAN FD`);
    // Filters hold for the confirmations of our own frames too.
    const { id, extended = false } = frame;
    if (this.#filters?.some((each) => each.id === id && !!each.extended === extended) === false) {
      this.#filters.push({ id, extended });
      this.#socket!.filter(this.#filters);
    }
    this.#queue.add(packFrame(frame));
    if (this.#broken) throw this.#broken;
  }

  listen(listener: CanListener): Cancel {
    return this.#listeners.add(listener);
  }

  onFault(listener: (error: Error) => void): Cancel {
    return this.#faultListeners.add(listener);
  }

  state(): CanState {
    return this.#link.state();
  }

  flush(): void {
    this.#read(BATCHES_PER_FLUSH);
    if (this.#broken) throw this.#broken;
    this.#countLosses("byInterface", this.#link.losses(), "before any program could read them");
  }

  async recover(): Promise<void> {
    const deadline = this.#clock.now() + LAST_FRAMES_WAIT;
    while (!this.#broken && this.#unconfirmed + this.#queue.length > 0 && this.#clock.now() < deadline) {
      await this.#clock.sleep(0.005);
    }
    this.#read(BATCHES_PER_FLUSH);
    this.#queue.clear();
    const unclean = this.#unconfirmed > 0 || !["error-active", "unknown"].includes(this.#link.state());
    this.#unconfirmed = 0;
    // Only a restart takes unacknowledged frames back out of the controller.
    const restart = unclean && !this.#link.virtual && this.#link.up && mayConfigure();
    if (restart || this.#broken) {
      await this.#disconnect(this.#broken ?? new Error(`${this.#link.name} did not restart`));
      this.#link = new CanInterface(this.#options.interface);
      if (restart) this.#link.restart();
      this.#connect();
    }
    this.#lost.byInterface = this.#link.losses();
  }

  close(): Promise<void> {
    return this.#disconnect(new Error(`${this.#link.name} is closed`));
  }

  #connect(): void {
    this.#link.prepare(this.#options.bitrate ?? this.info?.bitrate);
    this.#socket = new CanSocket(this.#link.name, this.#clock);
    if (this.#filters) this.#socket.filter(this.#filters);
    this.#unwatch = watchReadable(this.#socket.fd, () => this.#read(BATCHES_PER_WAKE));
    this.#lost = { bySocket: 0, byInterface: this.#link.losses() };
    this.#carriesFd = this.#link.carriesFd;
    this.#broken = undefined;
  }

  async #disconnect(why: Error): Promise<void> {
    const socket = this.#socket;
    [this.#socket, this.#broken] = [undefined, why];
    this.#queue.clear();
    await this.#unwatch?.();
    socket?.close();
  }

  #break(error: Error): void {
    void this.#disconnect(error);
    for (const listener of this.#faultListeners.all) listener(error);
  }

  #fault(problem: string): void {
    for (const listener of this.#faultListeners.all) listener(new Error(`${this.#link.name} ${problem}`));
  }

  #countLosses(where: "bySocket" | "byInterface", total: number, how: string): void {
    const more = total - this.#lost[where];
    this.#lost[where] = total;
    if (more > 0) this.#fault(`lost ${more} frames: the kernel dropped them ${how}`);
  }

  #write(packed: Uint8Array<ArrayBuffer>): boolean {
    try {
      const taken = this.#socket!.write(packed);
      if (taken) this.#unconfirmed++;
      return taken;
    } catch (thrown) {
      this.#break(thrown as Error);
      return false;
    }
  }

  #read(batches: number): void {
    try {
      while (batches-- > 0 && this.#socket?.read(this.#receiver));
      const remedy = "as they were not read in time. Raise net.core.rmem_max, or lighten the computer's load.";
      if (this.#socket) this.#countLosses("bySocket", this.#socket.drops(), remedy);
    } catch (thrown) {
      this.#break(thrown as Error);
    }
  }

  readonly #receiver: Receiver = {
    frame: (frame) => {
      this.#queue.heard(frame.t);
      for (const listener of this.#listeners.all) listener.frame(frame);
    },
    confirmed: () => {
      if (this.#unconfirmed > 0) return void this.#unconfirmed--;
      this.#fault(
        "sent a frame that was left unacknowledged in an earlier clause. Run with the right to restart the " +
          "interface (CAP_NET_ADMIN), or add a second node to the bus.",
      );
    },
    errorFrame: (t, classes, data) => {
      const { description, fault } = readErrorFrame(classes, data);
      if (description) { for (const listener of this.#listeners.all) listener.errorFrame(t, description); }
      if (fault) this.#fault(fault);
    },
  };
}
