import type { Clock } from "../../rig/clock.ts";
import type { Eventually, Port } from "../../rig/ports.ts";
import type { Random } from "./random.ts";

/** What a simulated unit is built from. `F` describes how it departs from a sound one. */
export interface Build<F> {
  /** Virtual in a simulated run, real under `simulate`. */
  clock: Clock;
  /** The source of its noise, its jitter and its place within each tolerance. */
  random: Random;
  /** The profile as plain data, validated and with its defaults filled in: what the unit was programmed with. */
  settings: unknown;
  /** Empty for a sound unit. */
  flaws: Partial<F>;
  /** The unit does nothing at all; the instruments around it still work. */
  dead: boolean;
}

/** A simulated unit on its bench. */
export interface SimulatedUnit {
  /** The instruments around it, by the suite's channel names. */
  ports: Record<string, Port>;
  /** Stops its timers. */
  stop(): Eventually<void>;
}

/** A fault that real firmware or hardware could have. */
export interface Defect<F> {
  /** Lower case with hyphens, and unique across devices. */
  name: string;
  /** One sentence. */
  description: string;
  /** Exactly the clauses that it fails, for any seed. */
  breaks: readonly string[];
  /** The built-in profile variant under which it shows. */
  variant?: string;
  /** How the unit departs from a sound one. */
  flaws: Partial<F>;
}

/** Sets the true value behind a measurement, so that the self-test can put a unit just inside and outside its limits. */
export interface Dial<F> {
  /** The clause's id. */
  clause: string;
  /** The measurement's name. */
  measurement: string;
  /** The limits to try; by default each that the measurement has. */
  sides?: readonly ("low" | "high")[];
  /** The true value comes only in multiples of this, as whole amperes do. */
  resolution?: number;
  /** The built-in profile variant to use. */
  variant?: string;
  /** A unit for which this measurement's true value is `value`, in the measurement's unit. */
  flaws(value: number): Partial<F>;
}

/** A simulated device. It is written from the source document and imports nothing from `conformance/`. */
export interface Simulator<F = unknown> {
  /** The key of its suite. */
  device: string;
  /** Its seeded defects. */
  defects: readonly Defect<F>[];
  /** One for each numeric limit. */
  dials: readonly Dial<F>[];
  /** Clauses that a dead unit rightly passes, such as the value of a resistor. Inspections need no listing. */
  passive?: readonly string[];
  /** Builds a unit, unpowered. */
  build(build: Build<F>): SimulatedUnit;
}
