import type { Cancel, Clock } from "../../rig/clock.ts";
import { type ByteStream, connect, type Link } from "../link.ts";
import { Listeners } from "../linux/listeners.ts";
import { EXCEPTION, type Framing, type Message, Unwrapper, wrap } from "./framing.ts";

/** How to reach a Modbus server. */
export interface ClientOptions {
  link: Link;
  framing: Framing;
  /** Seconds to wait for a reply. */
  timeout: number;
}

/** No valid reply came in time. */
export class NoReply extends Error {}

const DROPPED = "the Modbus connection was dropped, or its adapter unplugged";

/** A Modbus master: one request at a time, and never a reply to an earlier one. */
export class ModbusClient {
  /**
   * RTU replies do not say which request they answer. After a lost one, a unit is sent its fence: a request whose
   * function no channel uses. Replies keep their order, so once that is answered nothing older can follow.
   */
  readonly fences = new Map<number, Uint8Array>();
  readonly #options: ClientOptions;
  readonly #clock: Clock;
  readonly #faultListeners = new Listeners<(error: Error) => void>();
  readonly #unwrapper: Unwrapper;
  /** The function code of each unit's request that went unanswered. */
  readonly #unanswered = new Map<number, number>();
  #stream?: ByteStream;
  #queue: Promise<unknown> = Promise.resolve();
  #waiter?: (reply: Message | undefined) => void;
  #transaction = 0;
  #quietFrom = 0;
  #closed = false;

  constructor(options: ClientOptions, clock: Clock) {
    this.#options = options;
    this.#clock = clock;
    this.#unwrapper = new Unwrapper(options.framing, "reply");
  }

  /** Sends a function code and its data, and gives the reply, which may be a refusal. */
  request(unit: number, pdu: Uint8Array, timeout: number = this.#options.timeout): Promise<Uint8Array> {
    const done = this.#queue.then(async () => {
      const fence = this.fences.get(unit);
      if (this.#unanswered.has(unit) && fence) await this.#exchange(unit, fence, timeout);
      else if (this.#unanswered.get(unit) === pdu[0]) await this.#clock.sleep(2 * timeout);
      this.#unanswered.delete(unit);
      return this.#exchange(unit, pdu, timeout);
    });
    this.#queue = done.catch(() => {});
    return done;
  }

  /** Hears of a connection that drops between requests: the instrument may have restarted, and lost its outputs. */
  onFault(listener: (error: Error) => void): Cancel {
    return this.#faultListeners.add(listener);
  }

  fault(error: Error): void {
    if (!this.#closed) { for (const listener of this.#faultListeners.all) listener(error); }
  }

  close(): void {
    this.#closed = true;
    this.#disconnect();
  }

  async #exchange(unit: number, pdu: Uint8Array, timeout: number): Promise<Uint8Array> {
    const { link, framing } = this.#options;
    if (!this.#stream && !this.#closed) void this.#read(this.#stream = await connect(link));
    if (this.#closed) this.#disconnect();
    if (this.#clock.now() < this.#quietFrom) await this.#clock.sleepUntil(this.#quietFrom);
    const stream = this.#stream;
    if (!stream) throw new Error(DROPPED);
    const transaction = framing === "tcp" ? this.#transaction = this.#transaction % 0xffff + 1 : 0;
    this.#unwrapper.clear();
    const reply = await this.#clock.wait<Message | undefined>(timeout, (deliver) => {
      const fits = (reply: Message): boolean =>
        (framing === "tcp" ? reply.transaction === transaction : reply.unit === unit) &&
        (reply.pdu[0] & ~EXCEPTION) === pdu[0];
      this.#waiter = (reply) => !reply || fits(reply) ? deliver(reply) : undefined;
      stream.write(wrap(framing, { transaction, unit, pdu })).catch(() => this.#disconnect());
      return () => this.#waiter = undefined;
    });
    // A serial line must rest for 3.5 characters between frames.
    if ("baud" in link) this.#quietFrom = this.#clock.now() + Math.max(0.002, 3.5 * 11 / link.baud);
    if (reply) return reply.pdu;
    if (framing === "rtu") this.#unanswered.set(unit, pdu[0]);
    if (this.#stream !== stream) throw new Error(DROPPED);
    const what = this.#unwrapper.hasLeftovers ? "a garbled reply" : `no reply in ${timeout} s`;
    // A server that has restarted knows nothing of the old connection.
    if ("host" in link) this.#disconnect();
    throw new NoReply(`Modbus unit ${unit} gave ${what}`);
  }

  #disconnect(): void {
    this.#stream?.close();
    this.#stream = undefined;
    this.#waiter?.(undefined);
  }

  async #read(stream: ByteStream): Promise<void> {
    for (let bytes; (bytes = await stream.read()) && this.#stream === stream;) {
      for (const message of this.#unwrapper.push(bytes)) this.#waiter?.(message);
    }
    if (this.#stream !== stream) return;
    this.#disconnect();
    this.fault(new Error(DROPPED));
  }
}
