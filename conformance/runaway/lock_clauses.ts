import type { Binding } from "./binding.ts";
import { cite } from "./clause.ts";
import type { Profile } from "./profile.ts";
import { CAUSES_OF_RISK, causesOfDetection, scenario } from "./scenario.ts";
import { StructureMap } from "./structure_map.ts";
import type { Changes, Expected, Trial } from "./trial.ts";

const DETECTED: Expected = { event_status: "detected" };
const NOT_DETECTED: Expected = { event_status: "not_detected" };
const HIGH_RISK: Expected = { event_status: "high_risk" };
const [WARNING, NO_WARNING]: Expected[] = [{ diagnostic_warning: true }, { diagnostic_warning: false }];

/** How long a latch is watched. Compiled code runs fast enough to outlast a 16-bit timer, after the first cause. */
function heldCycles(binding: Binding, cause: number): number {
  return binding instanceof StructureMap && cause === 0 ? 66_000 : 100;
}

/** What a vehicle may go through between an event and its release. */
function disturbances({ enums, service_disconnect_open }: Profile): Changes[] {
  const { open, closed } = enums.service_disconnect;
  return [
    ...["sensor_faults", "communication_failures"].flatMap((flags) => [{ [flags]: true }, { [flags]: false }]),
    ...Object.values(enums.vehicle_states).toReversed().map((vehicle_state) => ({ vehicle_state })),
    { vehicle_state_valid: false },
    { vehicle_state_valid: true },
    ...service_disconnect_open.detection ? [{ service_disconnect: open }, { service_disconnect: closed }] : [],
  ];
}

export const lockClauses = [
  scenario({
    id: "RUN-LOCK-01",
    title: "Detected is latched",
    requirement: "Detected stays latched when its cause is gone, until the malfunction release is requested.",
    method: "Each cause is taken away. The status must hold for 100 cycles (66000 as compiled code), through failed " +
      "sensors, other vehicle states and the warning release, and end with the malfunction release.",
    basis: "inferred",
    source: cite("7.12.4"),
    trials: (profile, binding) =>
      causesOfDetection(profile, binding).flatMap(({ name, on, off }, index): Trial[] => [
        {
          name,
          moves: [
            { set: on, becomes: DETECTED },
            { set: off, shows: "it holds once the cause is gone", stays: DETECTED, cycles: heldCycles(binding, index) },
            { set: { release_detected: true }, shows: "the release ends it", becomes: NOT_DETECTED },
            { set: { release_detected: false }, shows: "the release ends it", stays: NOT_DETECTED },
          ],
        },
        {
          name: `${name}, then other inputs change`,
          optional: true,
          moves: [
            { set: on, becomes: DETECTED },
            { set: off, stays: DETECTED },
            {
              wave: disturbances(profile).flatMap((changes) => [changes, {}, {}]),
              shows: "other inputs do not end it",
              stays: DETECTED,
            },
          ],
        },
        {
          name: `${name}, with the warning release`,
          optional: true,
          moves: [
            { set: on, becomes: DETECTED },
            { set: off, stays: DETECTED },
            { set: { release_warning: true }, shows: "the other release does not end it", stays: DETECTED },
          ],
        },
      ]),
  }),
  scenario({
    id: "RUN-LOCK-02",
    title: "The warning is latched",
    requirement:
      "The warning left by a return from high risk to not detected stays until the warning release is requested.",
    method:
      "Each cause of high risk comes and goes. The warning in the diagnostics must hold for 100 cycles (66000 as compiled code) and " +
      "through the malfunction release, and end with the warning release.",
    basis: "inferred",
    source: cite("7.12.4"),
    trials: (_, binding) =>
      CAUSES_OF_RISK.flatMap(({ name, on, off }, index): Trial[] => {
        const left = [
          { set: on, becomes: HIGH_RISK },
          { set: off, becomes: NOT_DETECTED },
          { shows: "a warning is left", becomes: WARNING },
        ];
        const release = [
          { shows: "it holds", stays: WARNING, cycles: heldCycles(binding, index) },
          { set: { release_warning: true }, shows: "the release ends it", becomes: NO_WARNING },
          { set: { release_warning: false }, shows: "the release ends it", stays: NO_WARNING },
        ];
        const other = { set: { release_detected: true }, shows: "the other release does not end it", stays: WARNING };
        return [
          { name, moves: [{ shows: "there is none before", stays: NO_WARNING }, ...left, ...release] },
          ...index === 0
            ? [{ name: `${name}, with the malfunction release`, optional: true, moves: [...left, other] }]
            : [],
        ];
      }),
  }),
  scenario({
    id: "RUN-LOCK-03",
    title: "A release hides no cause",
    requirement: "A release does not hide a cause that is still present.",
    method:
      "Each release is requested and withdrawn while a cause lasts, and each cause comes while either release is requested.",
    basis: "inferred",
    source: cite("7.12.4"),
    trials: (profile, binding) =>
      [
        ...causesOfDetection(profile, binding).map((cause) => ({
          ...cause,
          release: "release_detected",
          status: DETECTED,
        })),
        ...CAUSES_OF_RISK.map((cause) => ({ ...cause, release: "release_warning", status: HIGH_RISK })),
      ].flatMap(({ name, on, off, release, status }): Trial[] => [
        {
          name,
          moves: [
            { set: on, becomes: status },
            { set: { [release]: true }, shows: "a lasting cause stays shown", stays: status },
            { set: { [release]: false }, shows: "a lasting cause stays shown", stays: status },
          ],
        },
        {
          name: `${name}, during the release`,
          moves: [
            { set: on, becomes: status },
            { set: off },
            { set: { [release]: true }, becomes: NOT_DETECTED },
            { set: on, shows: "a new cause is shown", becomes: status },
          ],
        },
        {
          name: `${name}, during the other release`,
          optional: true,
          moves: [
            { set: on, becomes: status },
            { set: off },
            { set: { [release]: true }, becomes: NOT_DETECTED },
            { set: { release_detected: true, release_warning: true, [release]: false } },
            { set: on, shows: "a new cause is shown", becomes: status },
          ],
        },
      ]),
  }),
];
