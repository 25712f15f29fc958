import type { Findings } from "../../../rig/findings.ts";
import type { Moment } from "../../../rig/quantity.ts";
import type { ChannelName } from "../clause.ts";
import { agreedTime, measureDelay, provided, type Sight } from "../pack/mod.ts";
import { type FlagName, whenFirst } from "../wire/mod.ts";

const STIMULI: ChannelName[] = ["cells", "tapResistance", "remoteLinkCut", "currentLow", "currentHigh", "leak"];

/** When the fault of a `fault` step arrived: within the rig's calls before the wait began. */
export function faultApplied(fault: Sight): Moment {
  const [from, to] = [fault.one("before")!.step.end, fault.one("wait")!.step.start];
  const used = STIMULI.filter((channel) => fault.step.events(channel).length > 0);
  const late = Math.max(0, ...used.map((channel) => fault.step.moment(channel, to).timeUncertainty));
  return { t: (from + to) / 2, timeUncertainty: (to - from) / 2 + late };
}

/** Judges a `fault` step: the flag comes in time, and was not there before. */
export function judgeDetection(
  fault: Sight,
  flag: FlagName,
  what: string,
  tolerance: "fault_s" | "isolation_fault_s" = "fault_s",
): Findings {
  const { step } = fault.one("wait")!;
  const set = whenFirst(step, fault.profile, flag, (value) => value === 1);
  const limits = agreedTime(fault.settings, tolerance);
  return provided(
    fault.one("before")!.flag(flag) === false,
    `${what} was set before any fault`,
    () => measureDelay(`time to ${what}`, step, faultApplied(fault), set, limits, fault.where),
  );
}

/** Judges that a `fault` step ended with its code stored. */
export function judgeCode(fault: Sight<{ code: string }>): Findings {
  const after = fault.one("after")!;
  return after.check(`${fault.data.code} is set`, after.hasCode(fault.data.code));
}
