import { type Findings, notApplicable } from "../../rig/findings.ts";
import type { Binding } from "./binding.ts";
import { cite } from "./clause.ts";
import { bindingFor } from "./play_trials.ts";
import type { Profile } from "./profile.ts";
import { gasAt, scenario } from "./scenario.ts";
import { EACH, type Move, type Trial } from "./trial.ts";

// The flag comes first and the reading later, since an ECU may get them in different frames.
function flagged(flags: "sensor_faults" | "communication_failures"): (profile: Profile, binding: Binding) => Trial[] {
  return (profile, binding) =>
    EACH.map((sensor) => ({
      name: `sensor ${sensor + 1}`,
      moves: [
        { set: { [flags]: { [sensor]: true } }, shows: "the failure output is set", becomes: { failure: "failed" } },
        {
          set: gasAt(sensor, profile, binding),
          shows: "its reading is not believed",
          stays: { event_status: "short_of_detected", failure: "failed" },
        },
      ],
    }));
}

export const failureClauses = [
  scenario({
    id: "RUN-FAIL-01",
    title: "A sensor's fault",
    requirement: "A sensor's fault flag sets the failure output, and its reading is not believed.",
    method: "Each of the 16 flags in turn is set, and then that sensor reads above the threshold.",
    basis: "inferred",
    source: cite("7.12.3"),
    needsGas: true,
    trials: flagged("sensor_faults"),
  }),
  scenario({
    id: "RUN-FAIL-02",
    title: "Lost communication with a sensor",
    requirement: "With the service disconnect closed, a sensor's communication-failure flag sets the failure output, " +
      "and its reading is not believed.",
    method: "Each of the 16 flags in turn is set, and then that sensor reads above the threshold.",
    basis: "inferred",
    source: cite("7.12.3"),
    needsGas: true,
    trials: flagged("communication_failures"),
  }),
  scenario({
    id: "RUN-FAIL-03",
    title: "A reading that is not a number",
    requirement: "A reading that is not a number is not taken for healthy.",
    method:
      "Each of the 16 sensors in turn reads NaN, and one infinity. The failure output must be set, or the status raised.",
    basis: "inferred",
    source: cite("7.12.3"),
    needsGas: true,
    trials(): Trial[] {
      const reads = (sensor: number, value: number): Move[] => [{
        set: { readings: { [sensor]: value } },
        shows: "it is not taken for healthy",
        becomes: { failure: "failed", event_status: "raised" },
        either: true,
      }];
      return [
        ...EACH.map((sensor) => ({ name: `sensor ${sensor + 1}`, moves: reads(sensor, NaN) })),
        { name: "infinity", optional: true, moves: reads(2, Infinity) },
      ];
    },
    conclude(findings, trace, profile): Findings {
      const binding = bindingFor(trace.has("library"), profile);
      const integers = binding.usable("readings") &&
        EACH.every((sensor) => binding.carried("readings", sensor, NaN) === undefined);
      return integers ? notApplicable("readings is bound to integers, which cannot carry a NaN") : findings;
    },
  }),
];
