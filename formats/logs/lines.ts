import { excerpt } from "../text.ts";
import type { Chunks } from "./byte_source.ts";
import type { Collector } from "./collector.ts";
import { MAX_LINE_BYTES, MAX_USELESS_LINES, MAX_ZERO_BYTES } from "./limits.ts";
import { CR, LF, Scanner } from "./scanner.ts";

/** Reads the lines of one text format. */
export interface LineParser {
  /** Reads a line in the format's usual form from its bytes, line end included. False leaves it to `line`. */
  fast?(scanner: Scanner): boolean;
  /** Reads any line, trimmed and not blank, or says why it cannot. `open` marks a last line with no line end. */
  line(text: string, open: boolean): string | void;
  /** Whether the header has gone by, below which nothing is a title. */
  readonly belowHeader?: boolean;
  /** Called after the last line. */
  end?(): void;
}

const BUFFER_BYTES = 2 ** 20;
/** Neither the end of a candump line nor a spreadsheet's `#REF!` or `####` in the first cell is a comment. */
const BLANK_OR_COMMENT = /^(?:[\s,;"]*$|\/\/|```|#(?![\dA-F#R]*$|(?:[A-Z/0]+[!?]|N\/A|NV|#+)[,;\t]))/i;
const WORD = /(?![a-f]{3})\p{L}{3}|\P{ASCII}{2}/iu;
const PIECE_OF_FRAME = /[\da-f]#|\[\d+\]|\b[rt]x\b|[\da-f]{12}|(?:\b[\da-f]{1,8}[ ,;\t]+){4}/i;

// deno-lint-ignore no-control-regex
const COLOUR = /\x1B\[[\d;]*m/g;

/** A line without the space around it, and the colours that `candump -c` and terminals leave in it. */
export function plainLine(line: string): string {
  return (line.includes("\x1B") ? line.replace(COLOUR, "") : line).trim();
}

/** Cuts bytes into lines for a parser, and accounts for every line that it does not take. */
class LineReader {
  readonly #buffer = new Uint8Array(BUFFER_BYTES + 64);
  readonly #scanner = new Scanner(this.#buffer);
  #filled = 0;
  #zeros = 0;
  #useless = 0;
  #lastUseless = 0;

  constructor(readonly parser: LineParser, readonly log: Collector, readonly decoder: TextDecoder) {}

  push(chunk: Uint8Array): void {
    const buffer = this.#buffer;
    for (let at = 0; at < chunk.length;) {
      const piece = chunk.subarray(at, at + BUFFER_BYTES - this.#filled);
      buffer.set(piece, this.#filled);
      at += piece.length;
      this.#filled += piece.length;
      // A CR at the very end may be the first half of a line end.
      let end = this.#filled;
      while (end > 0 && end > this.#filled - 2 && buffer[end - 1] === CR) end--;
      while (end > 0 && buffer[end - 1] !== LF && buffer[end - 1] !== CR) end--;
      this.#readLines(end);
      buffer.copyWithin(0, end, this.#filled);
      this.#filled -= end;
      if (this.#filled > MAX_LINE_BYTES) {
        this.#filled = this.#squeezeZeros(0, this.#filled);
        this.#checkLength(this.#filled, this.log.line + 1);
      }
    }
  }

  end(): void {
    const last = this.#buffer[this.#filled - 1];
    this.#buffer[this.#filled] = LF;
    if (last === CR) this.#readLines(this.#filled + 1);
    else if (this.#filled > 0) {
      this.log.line++;
      this.#readText(0, this.#filled, true);
    }
    this.parser.end?.();
  }

  #readLines(end: number): void {
    const { parser, log } = this;
    const scanner = this.#scanner;
    const buffer = this.#buffer;
    scanner.end = end;
    for (scanner.at = 0; scanner.at < end;) {
      const start = scanner.at;
      log.line++;
      if (parser.fast?.(scanner)) continue;
      let stop = start;
      while (buffer[stop] !== LF && buffer[stop] !== CR) stop++;
      scanner.at = buffer[stop] === CR && buffer[stop + 1] === CR && buffer[stop + 2] === LF ? stop + 1 : stop;
      if (!scanner.lineEnd()) scanner.at++;
      this.#readText(start, stop, false);
    }
  }

  #readText(start: number, stop: number, open: boolean): void {
    const { parser, log } = this;
    if (stop - start > MAX_LINE_BYTES) stop = this.#squeezeZeros(start, stop);
    this.#checkLength(stop - start, log.line);
    let text = plainLine(this.decoder.decode(this.#buffer.subarray(start, stop)));
    // Firmware may write a string's terminator with it.
    if (text.includes("\0")) text = text.replace(/^\0(?!\0)|(?<!\0)\0$/g, "").trim();
    if (text.includes("\0\0")) {
      // What stands before the zeros was cut off by them; a logger that started again may have written after them.
      if (open) log.cutShort("it ends in zero bytes");
      if (!open || text[0] !== "\0") log.skip("zero bytes in place of text");
      text = text.slice(text.lastIndexOf("\0\0") + 2).trim();
    }
    if (BLANK_OR_COMMENT.test(text) || text === "\x1A") return this.#countUseless();
    const problem = parser.line(text, open);
    if (!problem) return;
    this.#countUseless();
    if (log.frames === 0 && log.line <= 20 && !parser.belowHeader && WORD.test(text) && !PIECE_OF_FRAME.test(text)) {
      return log.note(`Line ${log.line} was taken for a title: ${excerpt(text)}.`);
    }
    log.skip(`${problem}: ${excerpt(text)}`);
    if (open) log.cutShort("its last line is incomplete");
  }

  /** Shortens each run of zero bytes to two, and gives the new end. */
  #squeezeZeros(start: number, stop: number): number {
    const buffer = this.#buffer;
    let to = start + 2;
    for (let at = to; at < stop; at++) if (buffer[at] | buffer[to - 1] | buffer[to - 2]) buffer[to++] = buffer[at];
    if ((this.#zeros += stop - to) <= MAX_ZERO_BYTES) return to;
    throw this.log.refusal(`more than ${MAX_ZERO_BYTES >> 20} MB of zero bytes. Cut them off.`, this.log.line + 1);
  }

  #checkLength(length: number, line: number): void {
    if (length <= MAX_LINE_BYTES) return;
    throw this.log.refusal(`a line is longer than ${MAX_LINE_BYTES >> 10} KB, which no CAN log has. Remove it.`, line);
  }

  #countUseless(): void {
    const { line } = this.log;
    this.#useless = this.#lastUseless === line - 1 ? this.#useless + 1 : 1;
    this.#lastUseless = line;
    if (this.#useless <= MAX_USELESS_LINES) return;
    const why = `more than ${MAX_USELESS_LINES} lines in a row from here are blank or unreadable. Cut them off.`;
    throw this.log.refusal(why, line - MAX_USELESS_LINES);
  }
}

/** Feeds a text log to its parser, in constant memory. */
export async function readLines(
  chunks: Chunks,
  parser: LineParser,
  log: Collector,
  decoder: TextDecoder,
): Promise<void> {
  const reader = new LineReader(parser, log, decoder);
  for await (const chunk of chunks) reader.push(chunk);
  reader.end();
}
