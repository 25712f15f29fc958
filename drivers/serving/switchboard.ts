import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "../../rig/errors.ts";
import { type ByteStream, describeLink, type Link, tcpStream } from "../link.ts";

/** How a simulated instrument misbehaves. `mute`, `unplug` last until `heal`; the others happen once. */
export type Fault = "mute" | "garble" | "delay" | "drop" | "unplug" | "heal";

/** The faults, for messages. */
export const FAULTS: readonly Fault[] = ["mute", "garble", "delay", "drop", "unplug", "heal"];

type Talk = (stream: ByteStream) => Promise<void>;

function isLoopback(host: string): boolean {
  return host === "localhost" || host === "::1" || /^127(\.\d{1,3}){3}$/.test(host);
}

/** One simulated instrument's connections, and the faults on them. */
export class Switchboard {
  readonly #links: [Link, Talk][] = [];
  readonly #listeners: Deno.Listener[] = [];
  readonly #streams = new Set<ByteStream>();
  #mute = false;
  #garble = false;
  #delay = 0;
  #unplugged = false;

  constructor(readonly warn: (message: string) => void) {}

  /** Serves a link until `close`. */
  async listen(link: Link, talk: Talk): Promise<void> {
    await this.#plugIn(link, talk);
    this.#links.push([link, talk]);
  }

  /** `seconds` is how late a delayed reply comes. */
  async inject(fault: Fault, seconds = 5): Promise<void> {
    if (this.#links.length === 0) throw new Error("faults can be put only on TCP and serial instruments");
    if (fault === "mute" || fault === "heal") this.#mute = fault === "mute";
    if (fault === "garble" || fault === "heal") this.#garble = fault === "garble";
    if (fault === "delay" || fault === "heal") this.#delay = fault === "delay" ? seconds : 0;
    if (fault === "unplug" || fault === "drop") this.close();
    if (this.#unplugged && (fault === "drop" || fault === "heal")) {
      this.#unplugged = false;
      // A closed listener keeps its port until its pending accept has ended.
      await sleep(10);
      for (const [link, talk] of this.#links) await this.#plugIn(link, talk);
    }
  }

  close(): void {
    this.#unplugged = true;
    for (const listener of this.#listeners.splice(0)) listener.close();
    for (const stream of this.#streams) stream.close();
  }

  async #plugIn(link: Link, talk: Talk): Promise<void> {
    if ("path" in link) {
      const { openPseudoTerminal } = await import("../serial/mod.ts");
      return void this.#talk(await openPseudoTerminal(link.path), talk);
    }
    if (!isLoopback(link.host)) throw new Error(`only loopback is served, not ${link.host}; use 127.0.0.1`);
    let listener: Deno.TcpListener;
    try {
      listener = Deno.listen({ hostname: link.host, port: link.port });
    } catch (thrown) {
      throw new Error(`cannot listen on ${describeLink(link)} (${messageOf(thrown)}); give it another port`);
    }
    this.#listeners.push(listener);
    const accept = async (): Promise<void> => {
      for await (const connection of listener) this.#talk(tcpStream(connection), talk);
    };
    accept().catch((thrown) => this.warn(messageOf(thrown)));
  }

  async #talk(stream: ByteStream, talk: Talk): Promise<void> {
    this.#streams.add(stream);
    let gone = false;
    const lose = (thrown: unknown): never => {
      gone = true;
      throw thrown;
    };
    let written = Promise.resolve();
    const write = async (bytes: Uint8Array): Promise<void> => {
      if (this.#mute) return;
      const [delay, garble] = [this.#delay, this.#garble];
      [this.#delay, this.#garble] = [0, false];
      if (delay > 0) await sleep(delay * 1000);
      // The ends of lines survive, so that the reply arrives and is wrong.
      await stream.write(garble ? bytes.map((byte) => byte === 10 || byte === 13 ? byte : byte ^ 0xc0) : bytes).catch(
        lose,
      );
    };
    const read = async (): Promise<Uint8Array | undefined> => {
      while (true) {
        const bytes = await stream.read().catch(lose);
        if (!bytes || !this.#mute) return bytes;
      }
    };
    try {
      await talk({
        read,
        write(bytes): Promise<void> {
          const done = written.then(() => write(bytes));
          written = done.catch(() => {});
          return done;
        },
        close: () => stream.close(),
      });
    } catch (thrown) {
      if (!gone) this.warn(messageOf(thrown));
    } finally {
      this.#streams.delete(stream);
      stream.close();
    }
  }
}
