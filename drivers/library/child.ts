import type { FailureReply } from "../../formats/library_calls.ts";
import { withDeadline } from "../../rig/deadline.ts";
import type { HostReply, HostRequest } from "./messages.ts";

const START_SECONDS = 60;
const LAST_WORDS = 200;
/** Waiting is counted in ticks, so that a stall of the rig's own process is not taken for a hang. */
const TICK_MS = 50;

/** The process that holds the library. */
export class Child {
  readonly #process: Deno.ChildProcess;
  readonly #input: WritableStreamDefaultWriter<Uint8Array>;
  readonly #outputs: ReadableStreamDefaultReader<string>[];
  readonly #drained: Promise<unknown>;
  #printed = "";
  #ticks = 0;
  #deliver: (reply: HostReply) => void = () => {};

  private constructor(path: string) {
    const args = ["run", "--allow-all", "--no-config", "--no-check", "--quiet", import.meta.resolve("./host.ts"), path];
    this.#process = new Deno.Command(Deno.execPath(), { args, stdin: "piped", stdout: "piped", stderr: "piped" })
      .spawn();
    this.#input = this.#process.stdin.getWriter();
    this.#outputs = [this.#process.stdout, this.#process.stderr]
      .map((stream) => stream.pipeThrough(new TextDecoderStream()).getReader());
    this.#drained = Promise.allSettled([this.#readReplies(), this.#readPrinted()]);
  }

  /** Starts one, which has not loaded the library yet. */
  static async start(path: string): Promise<Child> {
    const child = new Child(path);
    const first = await child.#next(START_SECONDS);
    if ("failure" in first) throw new Error(`the process for the library did not start: ${first.detail}`);
    return child;
  }

  /** After a failure the process is gone. `seconds` is the time that one call into the library may take. */
  ask(request: HostRequest, seconds: number): Promise<HostReply | FailureReply> {
    this.#printed = "";
    // A write to a process that has died fails; its status says why.
    this.#input.write(new TextEncoder().encode(`${JSON.stringify(request)}\n`)).catch(() => {});
    return this.#next(seconds);
  }

  async kill(): Promise<void> {
    try {
      this.#process.kill("SIGKILL");
    } catch {
      // It has ended already.
    }
    await this.#process.status;
    await Promise.allSettled([this.#input.abort(), ...this.#outputs.map((output) => output.cancel())]);
    await this.#drained;
  }

  async #next(seconds: number): Promise<HostReply | FailureReply> {
    const { promise, resolve } = Promise.withResolvers<HostReply | "late">();
    [this.#deliver, this.#ticks] = [resolve, 0];
    const ticker = setInterval(() => ++this.#ticks * TICK_MS > 1000 * seconds && resolve("late"), TICK_MS);
    const outcome = await Promise.race([promise, this.#process.status]).finally(() => clearInterval(ticker));
    if (outcome !== "late" && !("success" in outcome)) return outcome;
    if (outcome !== "late") await this.#lastWords();
    await this.kill();
    if (outcome === "late") return { failure: "hang", detail: `it did not return within ${seconds} s` };
    const how = outcome.signal
      ? `it was ended by ${outcome.signal}`
      : `it ended the process with status ${outcome.code}`;
    const words = this.#printed.trim().split("\n").at(-1)!.replace(/\p{Cc}/gu, " ");
    return { failure: "crash", detail: words ? `${how}, after printing "${words}"` : how };
  }

  /** A failed assertion says where it was. A process that the library forked may hold the pipe open for ever. */
  async #lastWords(): Promise<void> {
    await withDeadline(this.#drained, 0.5, "").catch(() => {});
  }

  async #readReplies(): Promise<void> {
    let pending = "";
    for (let chunk; (chunk = (await this.#outputs[0].read()).value) !== undefined;) {
      this.#ticks = 0;
      const lines = (pending + chunk).split("\n");
      pending = lines.pop()!;
      for (const line of lines) if (line) this.#deliver(JSON.parse(line));
    }
  }

  async #readPrinted(): Promise<void> {
    for (let chunk; (chunk = (await this.#outputs[1].read()).value) !== undefined;) {
      this.#printed = (this.#printed + chunk).slice(-LAST_WORDS);
    }
  }
}
