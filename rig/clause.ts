import type { ChannelOfKind, ChannelSpecs } from "./channels.ts";
import type { Clock } from "./clock.ts";
import type { Findings } from "./findings.ts";
import type { Frame } from "./frame.ts";
import type { StreamFacts } from "./frame_stream.ts";
import type { Citation } from "./result.ts";
import type { Trace } from "./trace.ts";

/** The name of one of a suite's channels. */
export type NameOf<C extends ChannelSpecs> = keyof C & string;

/** What a procedure has beside its channels. */
export interface BenchTools<C extends ChannelSpecs, P> {
  /** The only way to wait. */
  readonly clock: Clock;
  /** The device's profile. */
  readonly profile: P;
  /** Whether the bench has a channel. Using one that it lacks makes the clause `not-run`. */
  has(channel: NameOf<C>): boolean;
  /** Names this moment in the trace. `data` is plain data on what the rig means to do, never on what the device did. */
  mark(name: string, data?: unknown): void;
  /** Runs `body` as a named part of the trace, which the judge gets from `trace.steps(name)`. */
  step<T>(name: string, data: unknown, body: () => Promise<T>): Promise<T>;
}

/** What a procedure drives: each of the suite's channels by name, and the tools. */
export type Bench<C extends ChannelSpecs, P> =
  & { readonly [Name in keyof C]: ChannelOfKind[C[Name]["kind"]] }
  & BenchTools<C, P>;

/** Judges frames one at a time, in constant memory. */
export interface Watcher {
  /** The identifiers that it wants; absent for all. */
  ids?: readonly number[];
  /** Takes a data frame. The frame and its bytes are only lent. */
  frame?(frame: Frame): void;
  /** Says what it found, once the frames have ended. */
  finish(stream: StreamFacts): Findings;
}

/** What a watcher is made from. */
export interface WatchContext<P> {
  /** The device's profile. */
  readonly profile: P;
  /**
   * Work that several clauses need, such as decoding, done once. The first call with a `make` builds the object and
   * later ones get the same; it takes each frame before the watchers that asked for it do.
   */
  share<T extends Omit<Watcher, "finish">>(make: (context: WatchContext<P>) => T): T;
}

/** The half of a clause that drives the bench. */
export interface Stimulus<C extends ChannelSpecs, P> {
  /** Channels without which it cannot run. A list inside the list is a choice: any one will do. */
  needs: readonly (NameOf<C> | readonly NameOf<C>[])[];
  /** Digital inputs to record too, where the bench has them. */
  uses?: readonly NameOf<C>[];
  /** It may harm the device: it runs last, and only when asked for. */
  stress?: boolean;
  /** Seconds after which it is an error; an hour by default. Time spent waiting for the operator does not count. */
  timeout?: number;
  /** Drives the bench. Every output begins at its safe value, and returns to it afterwards. */
  procedure(bench: Bench<C, P>): Promise<void>;
}

/** The words of a clause and the half that judges. */
export interface ClauseCore<C extends ChannelSpecs, P> {
  /** Such as `BAS-MODE-01`: letters, digits and hyphens. */
  id: string;
  /** A few words. */
  title: string;
  /** What the device must do; the title by default. */
  requirement?: string;
  /** What the rig does and how it judges, for the report. */
  method?: string;
  /** Whether the source says it (the default), or it follows from what the source says. */
  basis?: "stated" | "inferred";
  /** Where the source says it. */
  source: readonly Citation[];
  /** The reason, naming the setting, when the profile switches this feature off. */
  notApplicable?(profile: P): string | undefined | false;
  /** Judges the procedure's trace. It must be pure. */
  judge?(trace: Trace<NameOf<C>>, profile: P): Findings;
  /** Judges a capture; and with no `judge`, the frames of the first CAN channel in `needs`. */
  watch?(context: WatchContext<P>): Watcher;
}

/** A clause with a procedure of its own, or with a `window` that it shares with others and that runs once. */
export type Clause<C extends ChannelSpecs, P> = ClauseCore<C, P> & (Stimulus<C, P> | { window: Stimulus<C, P> });

/** The procedure that a clause is judged on. */
export function stimulusOf<C extends ChannelSpecs, P>(clause: Clause<C, P>): Stimulus<C, P> {
  return "window" in clause ? clause.window : clause;
}

/**
 * Gives the `clause` function of a suite, which knows the suite's channels and profile.
 *
 * ```ts
 * import { type ChannelSpecs, clausesFor } from "packproof";
 * const channels = { can: { kind: "can", description: "The device's bus" } } satisfies ChannelSpecs;
 * const clause = clausesFor<typeof channels, { period: number }>();
 * ```
 */
export function clausesFor<C extends ChannelSpecs, P = unknown>(): (clause: Clause<C, P>) => Clause<C, P> {
  return (clause) => clause;
}
