// A trace on disk is JSON Lines: a header, then for each procedure a `begin`, its events and frames, and an `end`.
// A resumed run appends another header. docs/stored-formats.md describes each line.
import { InputError } from "./errors.ts";
import { type Frame, frameText } from "./frame.ts";
import { parse, stringify } from "./json.ts";
import { type ChannelRecord, type Outcome, Segment, type TraceEvent } from "./segment.ts";

export const TRACE_VERSION = 1;

/** Opens a trace, and each resumed part of it. */
export interface TraceHeader {
  format: "packproof-trace";
  version: number;
  device: string;
  /** Whether a simulated device or instrument took part. */
  simulated: boolean;
  channels: Record<string, ChannelRecord>;
}

/** Where a run's evidence goes as it comes. */
export interface TraceWriter {
  /** Appends a line, given without its line end. */
  line(text: string): void;
  /** Makes all lines so far survive a power cut. */
  sync(): void;
  /** Stores a file with the run, and gives its path there. */
  attach(name: string, bytes: Uint8Array): string;
}

export function beginLine({ start, clauses }: Segment): string {
  return stringify({ t: start, begin: clauses });
}

export function endLine({ end, outcome, reason }: Segment): string {
  return stringify({ t: end, end: outcome, reason });
}

export function frameLine(channel: string, frame: Frame, t: number, sent: boolean): string {
  return `[${t},"${channel}",${sent ? '"tx"' : '"rx"'},"${frameText(frame)}"]`;
}

const FRAME = /^([0-9A-F]{3}|[0-9A-F]{8})(#R$|##0|#)((?:[0-9A-F]{2}){0,64})$/;
const OUTCOMES = ["done", "not-run", "error", "interrupted"];

function parseFrame(t: number, text: string): Frame | undefined {
  const [, id, separator, hex] = FRAME.exec(text) ?? [];
  if (id === undefined) return undefined;
  const data = new Uint8Array(hex.length / 2);
  const nibble = (index: number): number => (hex.charCodeAt(index) & 15) + (hex.charCodeAt(index) >> 6) * 9;
  for (let i = 0; i < data.length; i++) data[i] = nibble(2 * i) * 16 + nibble(2 * i + 1);
  return {
    t,
    id: parseInt(id, 16),
    extended: id.length > 3,
    fd: separator === "##0",
    remote: separator === "#R",
    data,
  };
}

/** Takes what a trace holds. */
export interface TraceVisitor {
  header?(header: TraceHeader): void;
  /** Each frame, in the order recorded. */
  frame?(frame: Frame, channel: string, sent: boolean): void;
  /** Each segment, once whole or cut off; it is disposed of after the call. */
  segment?(segment: Segment): void;
}

/** Reads a trace line by line. A torn line is borne only where a crash leaves one: last, or before a header. */
export class TraceParser {
  #header?: TraceHeader;
  #segment?: Segment;
  #line = 0;
  #tornLine?: number;

  constructor(readonly fileName: string, readonly visitor: TraceVisitor) {}

  push(text: string): void {
    this.#line++;
    if (text === "") return;
    let item: unknown;
    try {
      item = parse(text);
    } catch {
      if (this.#tornLine !== undefined) this.#refuse("is not JSON", this.#tornLine);
      this.#tornLine = this.#line;
      return;
    }
    if (typeof item !== "object" || item === null) this.#refuse("is no trace entry");
    if ("format" in item) return this.#open(item as TraceHeader);
    if (this.#tornLine !== undefined) this.#refuse("is not JSON", this.#tornLine);
    if (Array.isArray(item)) this.#frame(item);
    else this.#entry(item as Record<string, unknown>);
  }

  end(): void {
    this.#closeSegment();
    if (!this.#header) throw new InputError(`${this.fileName} is empty: it has no trace header`);
  }

  #open(header: TraceHeader): void {
    if (header.format !== "packproof-trace" || typeof header.channels !== "object" || header.channels === null) {
      this.#refuse("is no trace header");
    }
    if (header.version !== TRACE_VERSION) this.#refuse(`has trace version ${header.version}; use a newer Packproof`);
    this.#closeSegment();
    this.#tornLine = undefined;
    this.#header = header;
    this.visitor.header?.(header);
  }

  #frame([t, channel, direction, text]: unknown[]): void {
    const frame = typeof t === "number" && typeof text === "string" ? parseFrame(t, text) : undefined;
    const segment = this.#segment;
    if (!frame || !segment || typeof channel !== "string" || !Object.hasOwn(segment.channels, channel)) {
      this.#refuse("is no frame of a clause");
    }
    if (this.visitor.segment) segment.store(channel).add(frame, frame.t, direction === "tx");
    segment.end = Math.max(segment.end, frame.t);
    this.visitor.frame?.(frame, channel, direction === "tx");
  }

  #entry(entry: Record<string, unknown>): void {
    const { t, begin, end } = entry;
    if (typeof t !== "number" || !this.#header) this.#refuse("has no time, or comes before the header");
    if (Array.isArray(begin)) {
      this.#closeSegment();
      this.#segment = new Segment(begin.map(String), this.#header.channels, t);
    } else if (this.#segment && OUTCOMES.includes(end as string)) {
      Object.assign(this.#segment, { end: t, outcome: end as Outcome, reason: String(entry.reason) });
      this.#closeSegment();
    } else if (this.#segment && typeof entry.on === "string" && typeof entry.type === "string") {
      this.#segment.events.push(entry as unknown as TraceEvent);
      this.#segment.end = Math.max(this.#segment.end, t);
    } else this.#refuse("is no event of a clause");
  }

  #closeSegment(): void {
    using segment = this.#segment;
    this.#segment = undefined;
    if (segment) this.visitor.segment?.(segment);
  }

  #refuse(problem: string, line: number = this.#line): never {
    this.#segment?.[Symbol.dispose]();
    throw new InputError(`${this.fileName}, line ${line} ${problem}`);
  }
}
