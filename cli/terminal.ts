import { styleText } from "node:util";
import { writeAll } from "../reports/write_whole.ts";
import type { Verdict } from "../rig/result.ts";

type Stream = typeof Deno.stdout | typeof Deno.stderr;
type Style = Parameters<typeof styleText>[0];

const encoder = new TextEncoder();

const VERDICT_STYLE: Record<Verdict, Style> = {
  "pass": "green",
  "fail": ["red", "bold"],
  "error": "magenta",
  "inconclusive": "yellow",
  "not-run": "dim",
  "not-applicable": "dim",
};

/** Text from a user or a run, with nothing in it that a terminal would obey or take for a new line. */
export function plain(text: string): string {
  return text.replace(/[\p{Cc}\u202A-\u202E\u2066-\u2069]/gu, (character) => /\s/.test(character) ? " " : "\uFFFD");
}

/** Standard output or standard error. */
export class Output {
  readonly #stream: Stream;
  /** Whether a person is watching, so that lines may be coloured and redrawn. */
  readonly live: boolean;

  constructor(stream: Stream) {
    this.#stream = stream;
    this.live = stream.isTerminal() && Deno.env.get("TERM") !== "dumb";
  }

  /** A closed pipe or a terminal that hung up must not end a run before the bench is safe. */
  write(text: string): void {
    try {
      writeAll(this.#stream, encoder.encode(text));
    } catch {
      // Nobody is listening.
    }
  }

  /** Prints one line of plain text. */
  line(text = "", style?: Style): void {
    this.write(this.styled(text, style) + "\n");
  }

  styled(text: string, style?: Style): string {
    const coloured = style && this.live && !Deno.noColor;
    return coloured ? styleText(style, plain(text), { validateStream: false }) : plain(text);
  }

  /** Prints a line that begins with a verdict. */
  verdictLine(verdict: Verdict, text: string): void {
    this.write(`${this.styled(verdict.padEnd(14), VERDICT_STYLE[verdict])} ${plain(text)}\n`);
  }

  json(data: unknown): void {
    this.write(JSON.stringify(data, null, 2) + "\n");
  }
}

export const stdout: Output = new Output(Deno.stdout);
export const stderr: Output = new Output(Deno.stderr);
