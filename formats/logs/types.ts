import type { StreamFacts } from "../../rig/frame_stream.ts";

/** The kinds of log that are read. */
export type LogFormat = "candump" | "asc" | "blf" | "trc" | "mdf4" | "slcan" | "busmaster" | "csv";

/** A unit that a time column may have. */
export type TimeUnit = "s" | "ms" | "us" | "ns";

/** Microseconds in each unit. */
export const TIME_UNITS: Record<TimeUnit, number> = { s: 1e6, ms: 1e3, us: 1, ns: 1e-3 };

/** What a column of a CSV holds. */
export type ColumnRole =
  | "time"
  | "id"
  | "length"
  | "data"
  | "channel"
  | "extended"
  | "remote"
  | "fd"
  | "error"
  | "type"
  | "skip";

/** All that a column may hold. */
export const COLUMN_ROLES: readonly ColumnRole[] = [
  "time",
  "id",
  "length",
  "data",
  "channel",
  "extended",
  "remote",
  "fd",
  "error",
  "type",
  "skip",
];

/** What a file leaves open. Plain JSON, so that a run can store it and read its capture the same way again. */
export interface LogOptions {
  /** Read this bus alone, named as in the file: `can1`, `2`. */
  channel?: string;
  /** Take all buses as one stream even where they share an identifier. */
  mergeChannels?: boolean;
  /** CSV: what each column holds, in order. `data` may repeat, and as the last it takes all further columns. */
  columns?: ColumnRole[];
  /** CSV: the unit of a numeric time column. */
  timeUnit?: TimeUnit;
  /** CSV: how identifiers are written. */
  idBase?: "hex" | "dec";
  /** CSV: how separate data bytes are written. */
  dataBase?: "hex" | "dec";
  /** In seconds: the stamps are no better than this, whatever they show; and just this good if all steps are the same. */
  timeResolution?: number;
  /** How far the logger's clock rate may be off, as a fraction. */
  clockTolerance?: number;
}

/** What reading a log needs besides its options. */
export interface LogContext {
  /** What messages call the log; its path if left out. */
  name?: string;
  /** A DBC's messages, for an ASC that gives names in place of identifiers. */
  messages?: { name: string; id: number; extended: boolean }[];
}

/** What was found in a log besides its frames. Plain JSON. */
export interface LogReport {
  /** Told from the content. */
  format: LogFormat;
  /** What judges weigh the frames by. */
  facts: StreamFacts;
  /** The first 100 lines that could not be read; in a binary log `line` counts records. `facts.skipped` counts all. */
  skipped: { line: number; reason: string }[];
  /** Whether the file ends before it should. */
  truncated: boolean;
  /** Every bus that has frames in the file, read or not. */
  channels: { name: string; frames: number }[];
  /** Sentences for the user: what was assumed, left out or found coarse. */
  notes: string[];
}
