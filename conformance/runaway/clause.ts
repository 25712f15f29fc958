import { type Bench, type Clause, clausesFor, type NameOf } from "../../rig/clause.ts";
import type { Citation } from "../../rig/result.ts";
import type { Trace } from "../../rig/trace.ts";
import type { channels } from "./channels.ts";
import type { Profile } from "./profile.ts";

export type RunawayBench = Bench<typeof channels, Profile>;
export type RunawayTrace = Trace<NameOf<typeof channels>>;
export type RunawayClause = Clause<typeof channels, Profile>;

export const clause = clausesFor<typeof channels, Profile>();

/** Cites sections of the specification preview. */
export function cite(...sections: string[]): Citation[] {
  return sections.map((section) => ({ document: "preview", section }));
}
