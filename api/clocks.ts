import type { Clock } from "../rig/clock.ts";
import { RealClock } from "../rig/real_clock.ts";
import { VirtualClock } from "../rig/virtual_clock.ts";

/** The computer's monotonic clock, starting at 0: the time base of a bench of your own. */
export function realClock(): Clock {
  return new RealClock();
}

/** A clock that starts at 0 and jumps ahead whenever the procedure waits: the time base of a simulated bench. */
export function virtualClock(): Clock {
  return new VirtualClock();
}
