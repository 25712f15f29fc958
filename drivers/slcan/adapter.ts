import type { Clock } from "../../rig/clock.ts";
import type { Frame } from "../../rig/frame.ts";
import type { ByteStream } from "../link.ts";
import { ArrivalTimes } from "./arrival_times.ts";
import { ACK, BEL, CR, type Model, parseFrame, RATE_CODES, Tokenizer } from "./protocol.ts";

/** What an adapter tells unasked, once its channel is open. */
export interface AdapterEvents {
  frame(frame: Frame): void;
  /** It took or refused a frame to send. */
  answered(accepted: boolean): void;
  /** The flags of its `F` command. */
  status(flags: number): void;
  garbled(line: string): void;
  lost(): void;
}

const TIMEOUT = 3;
// A board that restarts when its port is opened hears nothing for up to 2 s.
const GREETINGS = 3;
const GREETING_TIMEOUT = 1.5;
const NO_VERSION = "(version unknown)";
const STATUS = /^F[\da-f]{2}$/i;

const isAcknowledgement = (token: string): boolean => [ACK, BEL, "", "z", "Z"].includes(token);
// Hex alone is the tail of a frame that was under way as the port opened.
const isVersion = (token: string): boolean => !isAcknowledgement(token) && /[^\da-f]/i.test(token);

/** One connection to an SLCAN adapter. */
export class Adapter {
  /** Its answer to `V`. */
  version = "";
  readonly #stream: ByteStream;
  readonly #model: Model;
  readonly #clock: Clock;
  readonly #events: AdapterEvents;
  readonly #encoder = new TextEncoder();
  readonly #waiters = new Set<(token: string | undefined) => void>();
  #running = false;
  #ended = false;
  // A CANable's own firmware acknowledges nothing.
  #acknowledges = false;
  #hasStatus = false;

  constructor(stream: ByteStream, model: Model, clock: Clock, events: AdapterEvents) {
    [this.#stream, this.#model, this.#clock, this.#events] = [stream, model, clock, events];
    void this.#read();
  }

  /** Closes the channel, which empties the adapter's queue, and opens it at a rate. */
  async start(bitrate: number): Promise<void> {
    if (this.#running) await this.catchUp();
    this.#running = false;
    await this.#greet();
    const lawicel = this.#model === "lawicel" && this.#acknowledges;
    if (lawicel) await this.#ask("Z1", isAcknowledgement);
    for (const [command, what] of [[`S${RATE_CODES[bitrate]}`, `${bitrate} bit/s`], ["O", "to open its channel"]]) {
      if (!this.#acknowledges) await this.write(command);
      else if (await this.#ask(command, isAcknowledgement) === BEL) throw new Error(`the adapter refused ${what}`);
    }
    if (lawicel) {
      this.#hasStatus = false;
      await this.#ask(`F${CR}V`, (token) => {
        this.#hasStatus ||= STATUS.test(token);
        return token === this.version;
      });
    }
    // Not every stand-in for a CANdapter answers V.
    if (this.#model === "candapter" && !this.version) this.version = await this.#try("V", isVersion, 1) ?? NO_VERSION;
    this.#running = true;
  }

  /** Resolves once all that the adapter had to tell has arrived, and throws if it is silent. */
  async catchUp(): Promise<void> {
    if (this.version === NO_VERSION) return;
    await this.#ask(this.#hasStatus ? `F${CR}V` : "V", (token) => token === this.version);
  }

  write(command: string): Promise<void> {
    return this.#stream.write(this.#encoder.encode(command + CR));
  }

  /** Takes the adapter off the bus, and lets go of it. */
  async close(): Promise<void> {
    if (this.#running && !this.#ended) {
      this.#running = false;
      await this.#try("C", isAcknowledgement, this.#acknowledges ? 0.5 : 0.05).catch(() => {});
    }
    this.#running = false;
    this.#stream.close();
  }

  async #greet(): Promise<void> {
    const candapter = this.#model === "candapter";
    let sawAck = false;
    const isReply = (token: string): boolean => {
      this.#acknowledges ||= isAcknowledgement(token);
      sawAck ||= token === ACK;
      return candapter ? isAcknowledgement(token) : sawAck || isVersion(token);
    };
    for (let attempt = 0; attempt < GREETINGS; attempt++) {
      // The first line end finishes whatever an earlier user left half written.
      const reply = await this.#try(candapter ? "C" : `${CR}C${CR}V`, isReply, GREETING_TIMEOUT);
      if (reply === undefined) continue;
      if (sawAck && !candapter) throw new Error('the adapter answers like a CANdapter. Set "model: candapter".');
      if (!candapter) this.version = reply;
      // Answers to the other greetings must not pass for answers to what follows.
      if (attempt > 0) await this.#clock.sleep(0.5);
      return;
    }
    throw new Error("the adapter does not answer. Check that it speaks SLCAN, and its address, baud and model.");
  }

  async #ask(command: string, isReply: (token: string) => boolean): Promise<string> {
    const reply = await this.#try(command, isReply, TIMEOUT);
    if (reply === undefined) throw new Error(`the adapter gave no answer in ${TIMEOUT} s`);
    return reply;
  }

  async #try(command: string, isReply: (token: string) => boolean, timeout: number): Promise<string | undefined> {
    const reply = await this.#clock.wait<string | undefined>(timeout, (deliver) => {
      const waiter = (token: string | undefined): void =>
        token === undefined || isReply(token) ? deliver(token) : void 0;
      this.#waiters.add(waiter);
      this.write(command).catch(() => {
        this.#ended = true;
        deliver(undefined);
      });
      return () => this.#waiters.delete(waiter);
    });
    if (reply === undefined && this.#ended) throw new Error("the adapter was unplugged, or its connection dropped");
    return reply;
  }

  async #read(): Promise<void> {
    const [tokenizer, times] = [new Tokenizer(), new ArrivalTimes()];
    for (let bytes; (bytes = await this.#stream.read());) {
      const arrival = this.#clock.now();
      for (const token of tokenizer.push(bytes)) {
        const parsed = parseFrame(token);
        if (parsed) {
          parsed.frame.t = times.timeOf(arrival, parsed.stamp);
          this.#events.frame(parsed.frame);
          continue;
        }
        if (this.#running) this.#report(token);
        for (const waiter of [...this.#waiters]) waiter(token);
      }
    }
    this.#ended = true;
    for (const waiter of [...this.#waiters]) waiter(undefined);
    if (this.#running) this.#events.lost();
  }

  #report(token: string): void {
    if (isAcknowledgement(token)) this.#events.answered(token !== BEL);
    else if (STATUS.test(token)) this.#events.status(parseInt(token.slice(1), 16));
    else if (token !== this.version) this.#events.garbled(token);
  }
}
