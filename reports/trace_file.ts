import { existsSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../rig/errors.ts";
import { TraceParser, type TraceVisitor, type TraceWriter } from "../rig/trace_format.ts";
import { checkJsonBounds } from "./bounded_json.ts";
import { FILES } from "./run_record.ts";
import { writeAll, writeWhole } from "./write_whole.ts";

const BUFFERED_CHARACTERS = 256 * 1024;
const FLUSH_MS = 200;
const LONGEST_LINE = 32 * 1024 * 1024;
// A procedure's events are held in memory until it is judged; its frames are not.
const MOST_EVENTS = 2_000_000;
const MOST_EVENT_CHARACTERS = 128 * 1024 * 1024;
const MOST_EVENT_VALUES = 12_000_000;
const LONGEST_FRAME_LINE = 256;

/** A name that is the same file on every system, whatever the user called it. */
export function plainFileName(name: string): string {
  const base = name.split(/[\\/]/).pop()!;
  return base.replace(/[^A-Za-z0-9._-]+/g, "_").replace(/^[.-]+|\.+$/g, "").slice(-80) || "file";
}

/** Appends a run's trace as it comes. On a real bench no line waits longer than 0.2 s for the disk. */
export class TraceFile implements TraceWriter {
  readonly #directory: string;
  readonly #file: Deno.FsFile;
  readonly #timer?: ReturnType<typeof setInterval>;
  #pending = "";
  #failure?: unknown;

  /** Without `realTime` the run can simply be repeated, so nothing waits for the disk. */
  constructor(directory: string, readonly realTime: boolean) {
    this.#directory = directory;
    this.#file = Deno.openSync(join(directory, FILES.trace), { append: true, create: true });
    // A crash may have torn the last line.
    if (this.#file.statSync().size > 0) this.#pending = "\n";
    if (realTime) this.#timer = setInterval(() => this.#flush(), FLUSH_MS);
  }

  line(text: string): void {
    this.#pending += text + "\n";
    if (this.#pending.length > BUFFERED_CHARACTERS) this.#flush();
    if (this.#failure) throw this.#failure;
  }

  sync(): void {
    this.#flush();
    if (this.#failure) throw this.#failure;
    if (this.realTime) this.#file.syncDataSync();
  }

  attach(name: string, bytes: Uint8Array): string {
    Deno.mkdirSync(join(this.#directory, "attachments"), { recursive: true });
    for (let number = 1;; number++) {
      const path = `attachments/${number}-${plainFileName(name)}`;
      if (existsSync(join(this.#directory, path))) continue;
      writeWhole(join(this.#directory, path), bytes);
      return path;
    }
  }

  [Symbol.dispose](): void {
    clearInterval(this.#timer);
    this.#flush();
    this.#file.close();
  }

  // After one failed write nothing more is written: a gap in the middle would pass for whole evidence.
  #flush(): void {
    try {
      if (!this.#failure && this.#pending) writeAll(this.#file, new TextEncoder().encode(this.#pending));
    } catch (thrown) {
      this.#failure = thrown;
    }
    this.#pending = "";
  }
}

const chunk = new Uint8Array(1024 * 1024);

/** Reads a stored trace in one pass. */
export function readTraceFile(path: string, visitor: TraceVisitor): void {
  using file = Deno.openSync(path);
  let [number, events, values, characters] = [0, 0, 0, 0];
  const segment: TraceVisitor["segment"] = visitor.segment && ((segment) => {
    events = values = characters = 0;
    visitor.segment!(segment);
  });
  const parser = new TraceParser(FILES.trace, { ...visitor, segment });
  const push = (line: string): void => {
    number++;
    if (segment && (line[0] !== "[" || line.length > LONGEST_FRAME_LINE)) {
      values += checkJsonBounds(line, `${FILES.trace}, line ${number}`);
      characters += line.length;
      if (++events > MOST_EVENTS || values > MOST_EVENT_VALUES || characters > MOST_EVENT_CHARACTERS) {
        throw new InputError(
          `${FILES.trace} has a procedure past the limit of 2 million events, 12 million values or 128 MiB`,
        );
      }
    }
    parser.push(line);
  };
  const decoder = new TextDecoder();
  let rest = "";
  for (let read; (read = file.readSync(chunk)) !== null;) {
    const lines = (rest + decoder.decode(chunk.subarray(0, read), { stream: true })).split("\n");
    rest = lines.pop()!;
    if (rest.length > LONGEST_LINE) throw new InputError(`${FILES.trace} has a line longer than the limit of 32 MiB`);
    for (const line of lines) push(line);
  }
  push(rest);
  parser.end();
}
