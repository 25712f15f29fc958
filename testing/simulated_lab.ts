import { join } from "node:path";
import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import { withDeadline } from "../rig/deadline.ts";
import { packproofCommand, scratchFolder } from "./packproof.ts";
import { ROOT } from "./prerequisites.ts";

const PATIENCE = 120;

/** A line that `packproof simulate` printed. */
export interface LabEvent {
  event: string;
  channel?: string;
  value?: unknown;
  command?: string;
}

/** A bench file's text, moved to a loopback address of its own, so that tests can run side by side. */
export function onOwnAddress(bench: string): string {
  const byte = (): number => 2 + Math.floor(Math.random() * 250);
  return bench.replaceAll("127.0.0.1", `127.${byte()}.${byte()}.${byte()}`);
}

/** The text of one of the example benches. */
export function exampleBench(name: string): string {
  return Deno.readTextFileSync(join(ROOT, "examples/benches", `${name}.yaml`));
}

/** `packproof simulate` in a process of its own, with a scratch folder. */
export class SimulatedLab implements AsyncDisposable {
  readonly events: LabEvent[] = [];
  readonly #folder = scratchFolder();
  readonly folder: string = this.#folder.path;
  /** The bench file's path. */
  readonly bench: string = join(this.folder, "bench.yaml");
  readonly #process: Deno.ChildProcess;
  readonly #commands: WritableStreamDefaultWriter<Uint8Array>;
  readonly #ended: Promise<string>;
  #changed = Promise.withResolvers<void>();

  private constructor(bench: string, flags: string[]) {
    Deno.writeTextFileSync(this.bench, onOwnAddress(bench).replaceAll("$FOLDER", this.folder));
    this.#process = packproofCommand(["simulate", "--control", "--bench", this.bench, ...flags], { stdin: "piped" })
      .spawn();
    this.#commands = this.#process.stdin.getWriter();
    this.#ended = Promise.all([new Response(this.#process.stderr).text(), this.#collect()]).then(([text]) => text);
  }

  /** Serves a bench, given as text in which `$FOLDER` is the scratch folder. */
  static async start(bench: string, ...flags: string[]): Promise<SimulatedLab> {
    const lab = new SimulatedLab(bench, flags);
    await lab.until(({ event }) => event === "ready", 0);
    return lab;
  }

  /** What each output holds now. */
  get outputs(): Record<string, unknown> {
    return Object.fromEntries(
      this.events.filter((event) => "value" in event).map(({ channel, value }) => [channel, value]),
    );
  }

  /** Waits for an event, by default for one that is still to come. */
  async until(wanted: (event: LabEvent) => boolean, from: number = this.events.length): Promise<LabEvent> {
    const ended = this.#ended.then((text) => Promise.reject(new Error(`simulate has ended: ${text}`)));
    ended.catch(() => {});
    while (true) {
      const found = this.events.slice(from).find(wanted);
      if (found) return found;
      await withDeadline(Promise.race([this.#changed.promise, ended]), PATIENCE, `no event fits ${wanted}`);
    }
  }

  /** Injects a fault, and waits until it holds. All output changes before it have then been seen. */
  async control(command: string): Promise<void> {
    const answer = this.until((event) => event.command === command);
    await this.#commands.write(new TextEncoder().encode(`${command}\n`));
    if ((await answer).event !== "done") throw new Error(JSON.stringify(await answer));
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#commands.close().catch(() => {});
    await Promise.all([this.#ended, this.#process.status]);
    this.#folder[Symbol.dispose]();
  }

  async #collect(): Promise<void> {
    for await (const line of createInterface({ input: Readable.from(this.#process.stdout) })) {
      this.events.push(JSON.parse(line));
      this.#changed.resolve();
      this.#changed = Promise.withResolvers();
    }
  }
}
