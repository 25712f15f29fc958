import { setTimeout as sleep } from "node:timers/promises";
import type { Cancel } from "../rig/clock.ts";
import { withDeadline } from "../rig/deadline.ts";
import { type ByteStream, connect, type Link } from "./link.ts";
import { linesOf } from "./lines.ts";

/** How an instrument's lines of text go. */
export interface LineRules {
  /** What ends a command. */
  terminator: string;
  /** What begins one. */
  prefix?: string;
  /** A query whose reply never changes, and is the reply to no other. */
  identify: string;
  /** Seconds between two commands, at least. */
  pause: number;
  /** Seconds to wait for a reply. */
  timeout: number;
}

/** One caller's turn with an instrument. */
export interface Turn {
  /** Whether something went wrong since the last turn, so that the instrument's state is unknown. */
  resumed: boolean;
  send(command: string): Promise<void>;
  ask(query: string): Promise<string>;
}

const MOST_STALE_LINES = 20;

/** A reply as a message shows it. */
export function quoted(reply: string): string {
  return JSON.stringify(reply.length > 60 ? `${reply.slice(0, 60)}...` : reply).replace(/[^ -~]/g, "?");
}

/**
 * An instrument that answers queries in order, a line each. After any trouble it is asked who it is, and all that comes
 * before that answer is thrown away: so a late reply is never taken for the answer to a later query.
 */
export class LineInstrument {
  /** Its reply to `identify`; empty before the first turn. */
  identity = "";
  readonly #faultListeners = new Set<(error: Error) => void>();
  #stream?: ByteStream;
  #lines: string[] = [];
  #wake: () => void = () => {};
  #queue: Promise<unknown> = Promise.resolve();
  #inStep = false;
  #closed = false;
  #lastSent = -Infinity;

  constructor(readonly link: Link, readonly rules: LineRules) {}

  /** Runs `work` once all earlier turns have ended. */
  turn<T>(work: (turn: Turn) => Promise<T>): Promise<T> {
    const done = this.#queue.then(async () => {
      try {
        const resumed = !this.#inStep || !this.#stream || this.#lines.some((line) => line !== this.identity);
        if (resumed) await this.#getInStep();
        const result = await work({ resumed, send: (line) => this.#send(line), ask: (line) => this.#ask(line) });
        this.#inStep = true;
        return result;
      } catch (thrown) {
        this.#inStep = false;
        throw thrown;
      }
    });
    this.#queue = done.catch(() => {});
    return done;
  }

  /** Reports a lost connection, since the instrument may have restarted with its outputs off. */
  onFault(listener: (error: Error) => void): Cancel {
    const own = (error: Error): void => listener(error);
    this.#faultListeners.add(own);
    return () => this.#faultListeners.delete(own);
  }

  close(): void {
    this.#closed = true;
    this.#hangUp();
  }

  #hangUp(): void {
    this.#stream?.close();
    this.#stream = undefined;
    this.#wake();
  }

  async #listen(stream: ByteStream): Promise<void> {
    try {
      for await (const line of linesOf(stream)) {
        if (stream !== this.#stream || this.#lines.push(line) > 1000) break;
        this.#wake();
      }
    } catch {
      // An unplugged adapter or an endless line: lost either way.
    }
    if (stream !== this.#stream) return;
    this.#hangUp();
    for (const listener of this.#faultListeners) listener(new Error("the connection was dropped"));
  }

  // The old connection is tried first: a command still on its way there must not land after newer ones.
  async #getInStep(): Promise<void> {
    if (this.#closed) throw new Error("the instrument has been closed");
    const wasConnected = this.#stream !== undefined;
    if (!this.#stream) {
      const stream = await connect(this.link);
      if (this.#closed) return stream.close();
      this.#listen(this.#stream = stream);
    }
    this.#lines = [];
    try {
      await this.#awaitIdentity();
    } catch (thrown) {
      if (wasConnected && !this.#stream) return await this.#getInStep();
      this.#hangUp();
      throw thrown;
    }
  }

  async #awaitIdentity(): Promise<void> {
    const { identify } = this.rules;
    let previous = this.identity;
    for (let count = 0; count < MOST_STALE_LINES; count++) {
      // On first contact a dead run's reply may be waiting, so the identity is the line that comes twice.
      if (count === 0 || !this.identity) await this.#send(identify);
      const line = await this.#next(identify);
      if (line === previous) return void (this.identity = line);
      if (!this.identity) previous = line;
    }
    throw new Error(`its replies to ${identify} keep changing; check the address and the baud rate`);
  }

  async #send(command: string): Promise<void> {
    const { prefix = "", terminator, pause, timeout } = this.rules;
    const early = this.#lastSent + pause * 1000 - performance.now();
    if (early > 0) await sleep(early);
    if (!this.#stream) throw new Error("the connection was dropped");
    const written = this.#stream.write(new TextEncoder().encode(prefix + command + terminator));
    await withDeadline(written, timeout, `it did not take ${command} within ${timeout} s`);
    this.#lastSent = performance.now();
  }

  async #ask(query: string): Promise<string> {
    const stray = this.#lines.find((line) => line !== this.identity);
    if (stray !== undefined) throw new Error(`it sent ${quoted(stray)} unasked`);
    await this.#send(query);
    for (let count = 0; count < MOST_STALE_LINES; count++) {
      const line = await this.#next(query);
      if ((line === this.identity) === (query === this.rules.identify)) return line;
      if (query === this.rules.identify) throw new Error(`it answered ${query} with ${quoted(line)}`);
    }
    throw new Error(`it answered ${query} with its identity`);
  }

  async #next(query: string): Promise<string> {
    const { timeout } = this.rules;
    if (this.#lines.length === 0 && this.#stream) {
      const woken = new Promise<void>((resolve) => this.#wake = resolve);
      await withDeadline(woken, timeout, `no reply to ${query} within ${timeout} s`);
    }
    const line = this.#lines.shift();
    if (line === undefined) throw new Error("the connection was dropped");
    return line;
  }
}
