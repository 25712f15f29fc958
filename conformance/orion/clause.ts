import { type Bench as RigBench, type Clause as RigClause, clausesFor, type NameOf } from "../../rig/clause.ts";
import type { Citation } from "../../rig/result.ts";
import type { Step as RigStep, Trace as RigTrace } from "../../rig/trace.ts";
import type { channels } from "./channels.ts";
import type { Profile, Settings } from "./profile.ts";

export type Channels = typeof channels;
export type ChannelName = NameOf<Channels>;
export type Bench = RigBench<Channels, Profile>;
export type Trace = RigTrace<ChannelName>;
export type Step<D> = RigStep<D, ChannelName>;
export type Clause = RigClause<Channels, Profile>;

/** Declares a clause of this suite. */
export const clause: (clause: Clause) => Clause = clausesFor<Channels, Profile>();

/** Cites chapters of the operation manual. */
export function manual(...sections: string[]): Citation[] {
  return sections.map((section) => ({ document: "manual", section }));
}

/** A clause's `notApplicable`: the reason, unless the feature is on. A capture with no profile rules nothing out. */
export function unless(isOn: (settings: Settings) => unknown, reason: string): (profile: Profile) => string | false {
  return ({ settings }) => settings !== undefined && !isOn(settings) && reason;
}
