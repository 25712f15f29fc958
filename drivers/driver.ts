// What a driver declares. The bench file's own settings (accuracy, limits, `scale`, `offset`, `active_low`, `settle`,
// `fixed`, `switch`) are applied around a driver, which sees only physical levels and the instrument's own units.
import type { z } from "npm:zod@4.6.7";
import type { Clock } from "../rig/clock.ts";
import type { ChannelKind, Eventually, Port } from "../rig/ports.ts";
import type { ByteStream, Link } from "./link.ts";

/** A channel that the bench file gives to an instrument. */
export interface DriverChannel<C> {
  /** Unique on the bench; use it as a key and in messages. */
  name: string;
  /** The kind of port to give. */
  kind: ChannelKind;
  /** The unit that the suite declares; absent when the bench file scales the channel. */
  unit?: string;
  /** The settings that the driver's schema for this kind accepted. */
  settings: C;
  /** The safe physical level of a digital output, for hardware that must be given one as it is opened. */
  initial?: boolean;
}

/** An instrument of the bench file, with its channels. */
export interface InstrumentPlan<I, C> {
  /** Its name in the bench file. */
  name: string;
  /** The settings that the driver's schema accepted. */
  settings: I;
  /** May be empty: the instrument is still reached, for its identity. */
  channels: DriverChannel<C>[];
}

/** What is wrong with settings that are each valid alone. */
export interface Objection {
  /** The channel at fault; the instrument itself when absent. */
  channel?: string;
  /** The setting at fault. */
  setting?: string;
  /** The problem and its remedy. */
  problem: string;
}

/** An instrument that answers. */
export interface OpenInstrument {
  /** What it says it is, without its address. */
  identity?: string;
  /** It says that it is simulated. An identity that holds the word "simulated" says so too. */
  simulated?: boolean;
  /** One for each channel, by name. `info` holds what the driver knows: `timeUncertainty`, `bitrate`, `count` ... */
  ports: Record<string, Port>;
  /** Lets go of it, and changes no output. */
  close(): Eventually<void>;
}

/** What a simulated instrument is made from. */
export interface Serving<I, C> extends InstrumentPlan<I, C> {
  /** The simulated unit's real-time clock. */
  clock: Clock;
  /** The simulated unit's side of each channel, by name: set what the rig sets, and report what it reads. */
  ports: Record<string, Port>;
  /**
   * Listens on loopback TCP or a pseudo-terminal until `simulate` ends, and calls `talk` for each connection.
   * Faults are injected here, so write each reply in one piece.
   */
  listen(link: Link, talk: (stream: ByteStream) => Promise<void>): Promise<void>;
  /** Reports trouble that has no caller. */
  warn(message: string): void;
}

/** A way to reach hardware. `I` is an instrument's settings, `C` a channel's. Importing one must load no library. */
export interface Driver<I = unknown, C = unknown> {
  /** A `z.strictObject` with snake_case keys, each with `.describe()`; `driver`, `accuracy` and the like are not in it. */
  settings: z.ZodType<I>;
  /** The kinds that it gives, each with a `z.strictObject` of a channel's own settings. */
  channels: Partial<Record<ChannelKind, z.ZodType<C>>>;
  /** Finds what the schemas cannot, such as two channels on one line. It touches no hardware. */
  check?(plan: InstrumentPlan<I, C>): Objection | undefined;
  /** Names what it occupies, for the lock, the same however the file spells it: `can:can0`, or `linkClaim(link)`. */
  claims(plan: InstrumentPlan<I, C>): Eventually<string[]>;
  /** How many cells a `cells` channel has, so that `simulate` can lay out a stack. */
  cellCount?(settings: I, channel: DriverChannel<C>): number;
  /** Reaches the instrument and energises nothing. It must not hang, and throws with the remedy when it cannot. */
  open(plan: InstrumentPlan<I, C>, context: OpenContext): Promise<OpenInstrument>;
  /** Plays the instrument for `packproof simulate`; resolves once it can be reached, with what stops it. */
  serve?(serving: Serving<I, C>): Promise<{ close(): Eventually<void> } | void>;
}

/** What a driver has as it opens an instrument. */
export interface OpenContext {
  /** The bench's time base. */
  clock: Clock;
  /** The bench file's folder, from which its relative paths count. */
  folder: string;
  /** True under `doctor`: no port will be used, so leave even outputs' directions alone. */
  probe: boolean;
}

/** Checks a driver's types, and hides them for the registry. */
export function defineDriver<I, C>(driver: Driver<I, C>): Driver {
  return driver as unknown as Driver;
}
