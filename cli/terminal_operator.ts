// Prompts read whole lines and leave the terminal in its normal mode. So Ctrl-C stays a signal, a killed run leaves no
// raw terminal behind, and a line typed before its question can be told from an answer.
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { basename } from "node:path";
import process from "node:process";
import { createInterface, type Interface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { CannotRun, messageOf } from "../rig/errors.ts";
import type { OperatorAnswer, OperatorPort, OperatorRequest } from "../rig/ports.ts";

const MOST_PHOTO_BYTES = 25 * 1024 * 1024;
const TYPE_AHEAD_MS = 150;

function yesOrNo(line: string): boolean {
  if (!/^(y|yes|n|no)$/i.test(line)) throw new Error("Type y or n.");
  return /^y/i.test(line);
}

function numberIn(line: string): number {
  if (/^[+-]?[1-9]\d{0,2},\d{3}$/.test(line)) throw new Error("That comma could mean two things; use a point or none.");
  const value = /^[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?$/i.test(line) ? Number(line.replace(",", ".")) : NaN;
  if (!Number.isFinite(value)) throw new Error("Type the number alone, in the unit shown.");
  return value;
}

function photoAt(line: string): OperatorAnswer["photo"] {
  if (line === "") return undefined;
  // A file dropped on a terminal comes quoted or escaped.
  const path = (/^(['"])(.*)\1$/.exec(line)?.[2] ?? line.replaceAll("\\ ", " ")).replace(/^~(?=\/)/, homedir());
  if (!/\.(jpe?g|png|webp)$/i.test(path)) throw new Error("Give a JPEG, PNG or WebP file.");
  if (!existsSync(path)) throw new Error(`There is no file ${path}. Give its path, or press Enter for none.`);
  const { isFile, size } = Deno.statSync(path);
  if (!isFile || size > MOST_PHOTO_BYTES) throw new Error("Give a file of at most 25 MiB.");
  return { name: basename(path), bytes: Deno.readFileSync(path) };
}

/** The person at the terminal. */
export class TerminalOperator implements OperatorPort {
  readonly kind = "operator";
  readonly info = {};
  #lines?: Interface;
  #ended = false;
  #waiting?: PromiseWithResolvers<string>;
  #turn: Promise<unknown> = Promise.resolve();
  #round = 0;

  constructor(
    readonly input: NodeJS.ReadableStream = process.stdin,
    readonly output: NodeJS.WritableStream = process.stderr,
  ) {}

  ask(request: OperatorRequest): Promise<OperatorAnswer> {
    const round = this.#round;
    const answer = this.#turn.then(async () => {
      this.#listen();
      await sleep(TYPE_AHEAD_MS);
      if (round !== this.#round) throw new Error("the question was withdrawn");
      this.output.write(`\n>>> ${request.text.replace(/[^\P{C}\n]/gu, " ").replaceAll("\n", "\n    ")}\n`);
      return this.#converse(request);
    });
    this.#turn = answer.catch(() => {});
    return answer;
  }

  cancel(): void {
    this.#round++;
    if (this.#waiting) this.output.write("\n");
    this.#waiting?.reject(new Error("the question was withdrawn"));
  }

  /** Lets go of the terminal, so that the process can end. */
  close(): void {
    this.cancel();
    this.#lines?.close();
    if (this.#lines && this.input === process.stdin) process.stdin.destroy();
  }

  async #converse({ kind, unit }: OperatorRequest): Promise<OperatorAnswer> {
    if (kind === "instruct") {
      return await this.#prompt("Press Enter when done, or type skip", (line) => {
        if (!/^(y|yes|ok|done)?$/i.test(line)) throw new Error("Press Enter alone, or type skip.");
        return { value: true };
      });
    }
    if (kind === "number") {
      return { value: await this.#prompt(`Number${unit ? ` in ${unit}` : ""}, or skip`, numberIn) };
    }
    if (kind === "text") return { value: await this.#prompt("Text, or skip", String) };
    const value = await this.#prompt("y, n or skip", yesOrNo);
    if (kind === "confirm") return { value };
    // Skipping what is optional must not throw away the answer, least of all a "no".
    const note = await this.#prompt("Note (Enter for none)", String, true) || undefined;
    return { value, note, photo: await this.#prompt("Path of a photo (Enter for none)", photoAt, true) };
  }

  async #prompt<T>(hint: string, parse: (line: string) => T, optional = false): Promise<T> {
    while (true) {
      if (this.#ended) throw new CannotRun("the operator's terminal has closed");
      this.output.write(`    ${hint}: `);
      this.#waiting = Promise.withResolvers();
      const line = (await this.#waiting.promise.finally(() => this.#waiting = undefined)).trim();
      const skipped = /^skip$/i.test(line);
      if (skipped && !optional) throw new CannotRun("the operator skipped a step");
      try {
        return parse(skipped ? "" : line);
      } catch (thrown) {
        this.output.write(`    ${messageOf(thrown).replace(/\p{C}/gu, " ")}\n`);
      }
    }
  }

  #listen(): void {
    const end = (): void => {
      this.#ended = true;
      this.#waiting?.reject(new CannotRun("the operator's terminal has closed"));
    };
    this.#lines ??= createInterface({ input: this.input, terminal: false })
      .on("line", (line) => this.#waiting?.resolve(line)).on("close", end).on("error", end);
  }
}
