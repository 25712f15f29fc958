import * as rig from "../../rig/clause.ts";
import type { Citation } from "../../rig/result.ts";
import type * as traces from "../../rig/trace.ts";
import type { channels } from "./channels.ts";
import type { Profile } from "./profile.ts";

type Channels = typeof channels;

export type Channel = rig.NameOf<Channels>;
export type Bench = rig.Bench<Channels, Profile>;
export type Clause = rig.Clause<Channels, Profile>;
export type Stimulus = rig.Stimulus<Channels, Profile>;
export type Trace = traces.Trace<Channel>;

export const clause: (clause: Clause) => Clause = rig.clausesFor<Channels, Profile>();

/** Cites sections of the deliverable. */
export function sections(...numbers: string[]): Citation[] {
  return numbers.map((section) => ({ document: "d41", section }));
}
