import type { Frame } from "./frame.ts";
import type { FrameFilter } from "./frame_store.ts";
import type { StreamFacts } from "./frame_stream.ts";
import type { Json } from "./json.ts";
import type { Moment, Quantity } from "./quantity.ts";
import type { ChannelRecord, TraceEvent } from "./segment.ts";

/** A value that was set or read, with both its uncertainties. A supply that is off has the value 0. */
export interface Sample extends Quantity, Moment {}

/** A logic level from some moment on. */
export interface Level extends Moment {
  /** High or low. */
  level: boolean;
}

/** One value per cell, at one moment. */
export interface CellsSample extends Moment {
  /** Empty while the stack is off. */
  cells: Quantity[];
}

/** A moment that a procedure named. It holds what the rig meant to do, never what the device did. */
export interface Mark<D> extends Moment {
  /** What the procedure gave with it. */
  data: D;
}

/** What the operator answered. */
export interface Answer extends Moment {
  /** The request's key. */
  key: string;
  /** The request's words. */
  text: string;
  /** What the procedure gave with the request. */
  details?: Json;
  /** The answer. */
  value: boolean | number | string;
  /** The operator's remark. */
  note?: string;
  /** A photo's path in the run's folder. */
  photo?: string;
}

/** One I2C transfer. */
export interface I2cTransfer extends Moment {
  /** The 7-bit address. */
  address: number;
  /** The register. */
  register: number;
  /** Whether the rig wrote. */
  write: boolean;
  /** Whether the device acknowledged. */
  acknowledged: boolean;
  /** The bytes read or written. */
  data: number[];
}

/** The part of a trace that one `step` of a procedure covers. */
export interface Step<D, N extends string = string> extends Trace<N> {
  /** What the procedure gave with it. */
  readonly data: D;
}

/** What a judge may know: the record of one procedure, or of one step of it. `N` are the suite's channel names. */
export interface Trace<N extends string = string> {
  /** When it began. */
  readonly start: number;
  /** When it ended. */
  readonly end: number;
  /** Whether the bench had this channel. */
  has(channel: N): boolean;
  /** What the bench said of a channel. */
  channel(channel: N): ChannelRecord | undefined;
  /** The steps of this name, each as a trace of its own. */
  steps<D = Json>(name: string): Step<D, N>[];
  /** The marks of this name. */
  marks<D = Json>(name: string): Mark<D>[];
  /** The part between two times. */
  between(from: number, to?: number): Trace<N>;
  /** Copies of the matching frames. */
  frames(channel: N, filter?: FrameFilter): Frame[];
  /** Lends each matching frame to `visit`: much faster than `frames` for a busy bus. */
  eachFrame(channel: N, filter: FrameFilter, visit: (frame: Frame) => void): void;
  /** What a watcher is told of this channel's frames. */
  stream(channel: N): StreamFacts;
  /** A time stamped by a channel, such as a frame's, with that channel's uncertainty. */
  moment(channel: N, t: number): Moment;
  /** What was set on, or read from, an analog channel or a supply; sampled readings too. */
  samples(channel: N): Sample[];
  /** The last such value at or before a time (by default the end), even one from before this step. */
  valueAt(channel: N, t?: number): Sample | undefined;
  /** The changes of a digital channel; with `level`, only those to it. */
  edges(channel: N, level?: boolean): Level[];
  /** A digital channel's level at a time (by default the end); `undefined` if it was never seen. */
  levelAt(channel: N, t?: number): boolean | undefined;
  /** What a cell stack was set to, or read back. */
  cells(channel: N, what: "set" | "voltages" | "currents"): CellsSample[];
  /** What a cell stack was set to at a time (by default the end), even before this step. */
  cellsAt(channel: N, t?: number): CellsSample | undefined;
  /** The operator's answers; with `key`, only to that request. */
  answers(key?: string): Answer[];
  /** The transfers on an I2C bus. */
  transfers(channel: N): I2cTransfer[];
  /** A channel's raw events, such as `errorFrame`, `state`, `openWire` or `call`. */
  events(channel: N, type?: string): TraceEvent[];
}
