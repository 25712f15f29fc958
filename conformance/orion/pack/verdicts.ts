// Ways of judging that many clauses share.
import {
  type Findings,
  flatten,
  inconclusive,
  measure,
  type Measured,
  type Whereabouts,
  worst,
} from "../../../rig/findings.ts";
import { agreed, atMost, type Limits, within } from "../../../rig/limits.ts";
import { elapsed, type Moment } from "../../../rig/quantity.ts";
import type { Trace } from "../clause.ts";
import type { Settings } from "../profile.ts";

/** Findings that mean something only if a precondition holds; otherwise the clause is inconclusive for `reason`. */
export function provided(precondition: unknown, reason: string, findings: () => Findings): Findings {
  return precondition ? findings() : inconclusive(reason);
}

/** Findings with only the worst measurement of each name. */
export function worstOfEach(findings: Findings): Findings {
  const all = flatten(findings);
  const byName = Map.groupBy(all.filter((finding) => finding.kind === "measured"), ({ name }) => name);
  return [[...byName.values()].map(worst), all.filter((finding) => finding.kind !== "measured")];
}

/** How far a time that is set to `seconds` may be off. */
export function timerSlack({ tolerances }: Settings, seconds: number): number {
  return tolerances.timer_s + seconds * tolerances.timer_pct / 100;
}

/** The limits of a time that is set to `seconds`. */
export function timerLimits(settings: Settings, seconds: number): Limits {
  return agreed(within(seconds, timerSlack(settings, seconds), "s"), "tolerances.timer_s, tolerances.timer_pct");
}

/** How long to wait for a timer: well past its limit. */
export function patience(settings: Settings, seconds: number): number {
  return 1.1 * (seconds + timerSlack(settings, seconds)) + settings.tolerances.response_s;
}

/** At most the time that a tolerance of the profile allows. */
export function agreedTime({ tolerances }: Settings, name: keyof Settings["tolerances"] & `${string}_s`): Limits {
  return agreed(atMost(tolerances[name], "s"), `tolerances.${name}`);
}

/** The time from one moment to an event. One that had not come when `step` ended took at least that long. */
export function measureDelay(
  name: string,
  step: Trace,
  from: Moment,
  event: Moment | undefined,
  limits: Limits,
  { detail }: Whereabouts = {},
): Measured {
  if (event) return measure(name, elapsed(from, event), limits, { at: event.t, detail });
  const waited = elapsed(from, { t: step.end, timeUncertainty: 0 });
  const never = [detail, "it had not come when the wait ended"].filter(Boolean).join(": ");
  // A wait that ended inside the limits proves nothing.
  return measure(name, waited.value > (limits.high ?? Infinity) ? waited : undefined, limits, {
    at: step.end,
    detail: never,
  });
}
