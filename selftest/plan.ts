import type { CheckName, ProbeResult } from "../reports/selftest_record.ts";
import { messageOf } from "../rig/errors.ts";
import { absenceProbes } from "./absence.ts";
import { falseAlarmProbes } from "./false_alarms.ts";
import type { Probe, Subject } from "./probe.ts";
import { recomputationProbes } from "./recomputation.ts";
import { sensitivityProbes } from "./sensitivity.ts";
import { sharpnessProbes } from "./sharpness.ts";

const PROBES: Record<CheckName, (subject: Subject) => Probe[]> = {
  "sensitivity": sensitivityProbes,
  "sharpness": sharpnessProbes,
  "false-alarms": falseAlarmProbes,
  "absence": absenceProbes,
  "recompute": recomputationProbes,
};

/** The trials of some checks. The list is the same in every thread, so an index names a trial. */
export function planSelftest(
  subject: Subject,
  checks: readonly CheckName[],
): (() => Promise<ProbeResult | undefined>)[] {
  return checks.flatMap((check) =>
    PROBES[check](subject).map(({ run, ...about }) => async () => {
      const { skipped, ...found } = await run().catch((thrown) => ({ problems: [messageOf(thrown)], skipped: false }));
      return skipped ? undefined : { check, ...about, ...found };
    })
  );
}
