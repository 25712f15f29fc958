import { cite } from "./clause.ts";
import { CAUSES_OF_RISK, causesOfDetection, gasAt, hasGas, scenario } from "./scenario.ts";
import { CALM, type Changes, EACH, type Expected, type Move, type Trial } from "./trial.ts";

const DETECTED: Expected = { event_status: "detected" };
const DISABLE: Move = { set: { unit_disabled: true } };
const WARNED: Move[] = [
  { set: CAUSES_OF_RISK[0].on, shows: "a warning is high risk", becomes: { event_status: "high_risk" } },
  { set: CAUSES_OF_RISK[0].off },
];

export const modeClauses = [
  scenario({
    id: "RUN-MODE-01",
    title: "No gas readings with the unit disabled",
    requirement: "With the detection unit disabled, gas readings have no effect.",
    method:
      "All 16 sensors read above the threshold, and then NaN. Enabling the unit must show that the gas was there.",
    source: cite("7.12.4"),
    trials(profile, binding): Trial[] {
      const readings = Object.assign({}, ...EACH.map((sensor) => gasAt(sensor, profile, binding).readings));
      const shows = "the readings have no effect";
      const proof: Changes = hasGas(profile) ? { unit_disabled: false } : { pack_events: true };
      return [
        {
          name: "gas at every sensor",
          moves: [DISABLE, { set: { readings }, shows, stays: CALM }, { set: proof, becomes: DETECTED }],
        },
        {
          name: "NaN at every sensor",
          optional: true,
          moves: [DISABLE, { set: { readings: NaN }, shows, stays: CALM }],
        },
      ];
    },
  }),
  scenario({
    id: "RUN-MODE-02",
    title: "Pack flags with the unit disabled",
    requirement:
      "With the detection unit disabled, sensor faults are ignored, and the pack flags still raise the status.",
    method: "All fault flags are set, then all communication-failure flags; and each kind of pack flag is tried.",
    basis: "inferred",
    source: cite("7.12.4"),
    trials(): Trial[] {
      const raises = (name: string, set: Changes, becomes: Expected): Trial => (
        { name, moves: [DISABLE, { set, shows: "pack flags raise the status", becomes }] }
      );
      return [
        ...["sensor_faults", "communication_failures"].map((flags) => (
          {
            name: `all ${flags}`,
            moves: [DISABLE, { set: { [flags]: true }, shows: "sensor faults are ignored", stays: CALM }],
          }
        )),
        raises("a thermal event in pack 11", { pack_events: { 10: true } }, DETECTED),
        ...CAUSES_OF_RISK.map(({ name, on }) => raises(name, on, { event_status: "high_risk" })),
      ];
    },
  }),
  scenario({
    id: "RUN-MODE-03",
    title: "Detection in every vehicle state",
    requirement: "Detection works in each vehicle state that the profile lists, and when that state is invalid.",
    method: "Gas and a pack's thermal event are each tried in each state, marked valid and marked invalid. " +
      "A pack's warning comes first, and must give high risk.",
    basis: "inferred",
    source: cite("7.12.3"),
    trials: (profile, binding) =>
      Object.entries(profile.enums.vehicle_states).flatMap(([state, vehicle_state]) =>
        [true, false].flatMap((vehicle_state_valid) =>
          causesOfDetection(profile, binding).map(({ name, on }, index) => ({
            name: `${name} in the state ${state}${vehicle_state_valid ? "" : ", marked invalid"}`,
            moves: [{ set: { vehicle_state, vehicle_state_valid } }, ...index === 0 ? WARNED : [], {
              set: on,
              shows: "it is detected",
              becomes: DETECTED,
            }],
          }))
        )
      ),
  }),
  scenario({
    id: "RUN-MODE-04",
    title: "With the service disconnect open",
    requirement: "With the service disconnect open, the outputs do what the profile says; by default detection goes " +
      "on, and lost communication is no failure.",
    method:
      "The disconnect opens. Then gas comes, or a pack's thermal event, or a sensor's fault, or communication with the sensors is lost.",
    basis: "inferred",
    source: cite("7.12.3"),
    needsGas: true,
    trials(profile, binding): Trial[] {
      const { detection, lost_communication_fails } = profile.service_disconnect_open;
      const open: Move = { set: { service_disconnect: profile.enums.service_disconnect.open } };
      const [gas, flag] = causesOfDetection(profile, binding);
      const detects = ({ name, on }: typeof gas): Trial => ({
        name,
        moves: [open, { set: on, shows: "detection goes on", becomes: DETECTED }],
      });
      const ignores: Trial = {
        name: gas.name,
        moves: [
          open,
          { set: gas.on, shows: "gas readings do not count", stays: { event_status: "short_of_detected" } },
          { set: { service_disconnect: profile.enums.service_disconnect.closed }, becomes: DETECTED },
        ],
      };
      const faulty: Trial = {
        name: "a sensor's fault",
        moves: [open, {
          set: { sensor_faults: { 4: true } },
          shows: "a fault is still a failure",
          becomes: { failure: "failed" },
        }],
      };
      const lost: Move = lost_communication_fails
        ? { shows: "lost communication is a failure", becomes: { failure: "failed" } }
        : { shows: "lost communication is no failure", stays: { failure: "none" } };
      return [
        ...detection ? [detects(gas), detects(flag), faulty] : [ignores],
        { name: "lost communication", moves: [open, { set: { communication_failures: true }, ...lost }] },
      ];
    },
  }),
  scenario({
    id: "RUN-MAP-01",
    title: "The index map names the pack",
    requirement: "The index map assigns each sensor to its pack.",
    method:
      "With a permuted map, gas comes at each of the 16 sensors, and the diagnostics must name its pack. A fixed map is tried as it is.",
    basis: "inferred",
    source: cite("7.12.4"),
    needsGas: true,
    trials(profile, binding): Trial[] {
      const fixed = profile.fixed_parameters.includes("pack_map");
      // No sensor keeps its own number, and the map is not its own inverse.
      const pack_map = fixed ? profile.parameters.pack_map : EACH.map((sensor) => (5 * sensor + 3) % EACH.length + 1);
      return EACH.map((sensor) => ({
        name: `sensor ${sensor + 1}`,
        moves: [
          { set: { pack_map } },
          { set: gasAt(sensor, profile, binding), becomes: DETECTED },
          { shows: "the diagnostics name the sensor's pack", becomes: { diagnostic_pack: pack_map[sensor] } },
        ],
      }));
    },
  }),
];
