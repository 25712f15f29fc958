import type { Outputs, Values } from "./binding.ts";

/** The way to a controller, as a procedure drives it. */
export interface Link {
  /** Whether `start` clears all that the controller has latched. */
  readonly resets: boolean;
  /** What it showed last. */
  readonly outputs: Outputs;
  /** Whether it can go on: compiled code that has crashed cannot. */
  readonly running: boolean;
  /** Starts the controller afresh with these inputs, and waits out its start-up time. */
  start(values: Values): Promise<void>;
  /** Gives it one of `wave` in each cycle, and holds the last for `cycles` more. It may end soon after `enough`. */
  play(wave: Values[], cycles: number, enough?: (outputs: Outputs) => boolean): Promise<void>;
}

/** An output's value, some seconds after a move began. */
export interface Sighting {
  age: number;
  value: number;
}

/** What the outputs did during one move, as a judge reads it from the trace. */
export interface Observed {
  /** When the move began, on the trace's time base. */
  t: number;
  seconds: number;
  /** Of each age. */
  uncertainty: number;
  sightings: { [Output in keyof Outputs]: Sighting[] };
}
