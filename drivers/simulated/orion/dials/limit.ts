import type { Side } from "../settings.ts";
import type { Flaws, OrionDial } from "../traits.ts";
import { bothWays, dial, SCAN_LAG, WHOLE } from "./dial.ts";

/** The limits at which the suite's worst cases lie, in the built-in profile. */
const OHM_LAW_AMPS = { discharge: 40, charge: 24 };
/** The firmware rounds down; with this it rounds to the nearest ampere, so that noise adds no error of its own. */
const ROUNDING = 0.5;

function pulseLimit(side: Side, share: "limit_pct" | "rest_pct"): (amps: number) => Partial<Flaws> {
  return (amps) => ({
    misread: (s) => s[`${side}_limit`].pulse![share] = 100 * amps / s[`${side}_limit`].continuous_a,
  });
}

function pulseTime(side: Side, time: "time_s" | "rest_s"): (seconds: number) => Partial<Flaws> {
  return (seconds) => ({ misread: (s) => s[`${side}_limit`].pulse![time] = seconds - SCAN_LAG });
}

/** Dials of the modes and the current limits. */
export const limitDials: OrionDial[] = [
  dial(
    "ORI-MODE-02",
    "time to wake",
    (seconds) => ({ misread: (_, traits) => traits.bootTime = seconds - traits.selfTestTime }),
  ),
  dial("ORI-MODE-03", "charge limit error", (limitError) => ({ limitError, side: "charge" }), WHOLE),
  ...bothWays((side) => [
    dial("ORI-LIM-01", `highest ${side} limit`, pulseLimit(side, "limit_pct"), WHOLE),
    dial("ORI-LIM-01", `lowest ${side} limit`, pulseLimit(side, "limit_pct"), WHOLE),
    ...["ORI-LIM-02", "ORI-LIM-04"].map((clause) =>
      dial(clause, `${side} limit error`, (limitError) => ({ limitError, side }), WHOLE)
    ),
    dial(
      "ORI-LIM-05",
      `${side} limit error`,
      (amps) => ({ limitError: amps + ROUNDING, limitErrorNear: OHM_LAW_AMPS[side], side }),
      WHOLE,
    ),
    dial("ORI-LIM-06", `${side} limit error`, (amps) => ({ limitError: amps + ROUNDING, side }), WHOLE),
    dial("ORI-LIM-09", `${side} limit error`, (amps) => ({ combinedError: amps + ROUNDING, side }), WHOLE),
    ...["ORI-LIM-07", "ORI-LIM-08"].map((clause) =>
      dial(
        clause,
        `time to a zero ${side} limit`,
        (seconds) => ({ cutOffDelay: seconds - 2 * SCAN_LAG, voltageStepShare: 1, side }),
      )
    ),
    dial("ORI-LIM-10", `${side} pulse on offer`, pulseLimit(side, "limit_pct"), WHOLE),
    dial("ORI-LIM-10", `${side} pulse length`, pulseTime(side, "time_s")),
    dial("ORI-LIM-11", `${side} rest limit`, pulseLimit(side, "rest_pct"), WHOLE),
    dial("ORI-LIM-11", `${side} rest time`, pulseTime(side, "rest_s")),
  ]),
];
