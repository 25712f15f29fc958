import { type Bench, clausesFor, type NameOf, type Stimulus } from "../../rig/clause.ts";
import type { Citation } from "../../rig/result.ts";
import type { Trace } from "../../rig/trace.ts";
import type { channels } from "./channels.ts";
import type { Profile } from "./profile.ts";

export type BasChannel = NameOf<typeof channels>;
export type BasBench = Bench<typeof channels, Profile>;
export type BasTrace = Trace<BasChannel>;
/** A procedure that several clauses are judged on. */
export type Window = Stimulus<typeof channels, Profile>;

export const clause = clausesFor<typeof channels, Profile>();

/** Cites the data sheet. */
export function en(section: string): Citation {
  return { document: "en", section };
}

/** Cites the product specification. */
export function zh(section: string): Citation {
  return { document: "zh", section };
}
