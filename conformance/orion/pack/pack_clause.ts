import type { ClauseCore, Stimulus } from "../../../rig/clause.ts";
import { CannotRun } from "../../../rig/errors.ts";
import { type Findings, inconclusive, note, notRun } from "../../../rig/findings.ts";
import type { Bench, ChannelName, Channels, Clause, Trace } from "../clause.ts";
import { type Profile, type Settings, settingsOf } from "../profile.ts";
import { canUnlatch, leave, restart, type RunningMode } from "./known_state.ts";
import { type Output, OUTPUTS, pinIsWatched, RELAYS } from "./outputs.ts";
import { Pack } from "./pack.ts";
import { worstOfEach } from "./verdicts.ts";

// Every wait is bounded by the profile, and a large pack takes hours to move its state of charge.
const TIMEOUT = 24 * 3600;

/** A procedure that begins in the known state. */
export interface PackProcedure {
  /** Channels beside `can`, `cells` and the mode's supplies. */
  needs?: Stimulus<Channels, Profile>["needs"];
  /** Digital inputs to record too, where the bench has them. */
  uses?: readonly ChannelName[];
  /** The mode to begin in; `ready` by default. */
  mode?: RunningMode;
  /** It drives a current: it needs the sensor's channels, and does not apply to a profile with no sensor. */
  current?: boolean;
  /** It may harm the unit, and alone may take a cell above 5 V. */
  stress?: boolean;
  procedure(pack: Pack, bench: Bench): Promise<void>;
}

/** A window that several clauses made by `packClause` can share. */
export type PackWindow = Stimulus<Channels, Profile> & { current: boolean };

type Words = Omit<ClauseCore<Channels, Profile>, "judge"> & {
  /** The outputs that the requirement is about. Their state on CAN can fail the clause, but only their pins pass it. */
  pins?(settings: Settings): readonly Output[];
  /** Judges the part of the trace that `procedure` covers. Of measurements with one name, the worst is kept. */
  judge(trace: Trace, profile: Profile, settings: Settings): Findings;
};

/** Runs a procedure, as the step `test`, between entering the known state and leaving it. */
export function packWindow(
  { needs = [], uses, mode = "ready", current = false, stress, procedure }: PackProcedure,
): PackWindow {
  const supplies = { ready: ["readyPower"], charge: ["chargePower"], both: ["readyPower", "chargePower"] } as const;
  return {
    needs: [
      ...new Set(
        [
          "can",
          "cells",
          ...supplies[mode],
          ...current ? ["currentLow", "currentHigh"] as const : [],
          ...needs,
        ] as const,
      ),
    ],
    uses,
    current,
    stress,
    timeout: TIMEOUT,
    async procedure(bench): Promise<void> {
      const pack = new Pack(bench, stress);
      if (RELAYS.some((relay) => uses?.includes(relay)) && !canUnlatch(pack)) {
        throw new CannotRun("a relay may have latched, and the bench can neither switch the power nor ask an operator");
      }
      pack.playModules();
      if (!await restart(pack, mode)) return;
      await bench.step("test", null, () => procedure(pack, bench));
      await leave(pack);
    },
  };
}

/** A clause for which the rig stands in for the pack. It is inconclusive if the unit never comes up. */
export function packClause(definition: Words & (PackProcedure | { window: PackWindow })): Clause {
  const { id, title, requirement, method, basis, source, watch } = definition;
  const window = "window" in definition ? definition.window : packWindow(definition);
  return {
    ...{ id, title, requirement, method, basis, source, watch, window },
    notApplicable: (profile) =>
      definition.notApplicable?.(profile) ||
      (window.current && profile.settings?.current_sensor === null && "current_sensor is null"),
    judge(trace, profile): Findings {
      const [test] = trace.steps("test");
      if (!test) return inconclusive("the unit sent nothing after it was given power");
      const settings = settingsOf(profile);
      const unwatched = (window.uses ?? []).filter((name) => name in OUTPUTS && !pinIsWatched(test, name as Output));
      const lacking = (definition.pins?.(settings) ?? []).filter((output) => !pinIsWatched(test, output));
      return [
        worstOfEach(definition.judge(test, profile, settings)),
        lacking.length > 0 && notRun(`the bench does not watch the pins of ${lacking.join(", ")}`),
        lacking.length === 0 && unwatched.length > 0 &&
        note(`Judged by their state on CAN, not on their pins: ${unwatched.join(", ")}`),
      ];
    },
  };
}
