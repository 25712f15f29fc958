import type { Frame } from "./frame.ts";

/** Takes the frames of a log or a trace one at a time. */
export interface FrameSink {
  /** The frame and its bytes are only lent: `copyFrame` what must outlive the call. */
  frame(frame: Frame): void;
}

/** What is known of a stream of frames once it has ended. Judges weigh their evidence by it. */
export interface StreamFacts {
  /** A capture may have lost frames and holds other nodes' traffic; the rig's own recording has lost none. */
  origin: "capture" | "rig";
  /** Data and remote frames. */
  frames: number;
  /** Error frames. */
  errorFrames: number;
  /** The earliest time, in seconds; 0 where there is none. */
  start: number;
  /** The latest time, in seconds; 0 where there is none. */
  end: number;
  /** Frames with no time stamp. */
  untimed: number;
  /** How often a time stamp was earlier than the one before it. */
  backwardSteps: number;
  /** The largest such step, in seconds. */
  largestBackwardStep: number;
  /** Uncertainty of the difference of two stamps, in seconds: the resolution that the stamps really show. */
  resolution: number;
  /** How far the clock's rate may be off, as a fraction. */
  clockTolerance: number;
  /** Lines or records that could not be read; each may have been a frame. */
  skipped: number;
}

/** The uncertainty of an interval between two stamps of this stream. */
export function intervalUncertainty(stream: StreamFacts, seconds: number): number {
  return stream.resolution + stream.clockTolerance * Math.abs(seconds);
}
