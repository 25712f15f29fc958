import { cite } from "./clause.ts";
import { flicker } from "./oscillation_clauses.ts";
import { around, CAUSES_OF_RISK, causesOfDetection, gasAt, scenario } from "./scenario.ts";
import { CALM, type Changes, EACH, type Expected, type Move, patience, type Trial } from "./trial.ts";

const DETECTED: Expected = { event_status: "detected" };
const HIGH_RISK: Expected = { event_status: "high_risk" };
const SHORT: Expected = { event_status: "short_of_detected" };

/** Trials of a move that the gas sensors' health must not affect. */
function despiteFailures(name: string, move: Move): Trial[] {
  return [["a sensor's fault", "sensor_faults"], ["lost communication", "communication_failures"]].map((
    [what, flags],
  ) => (
    { name: `${name}, with ${what}`, optional: true, moves: [{ set: { [flags]: true } }, move] }
  ));
}

export const detectionClauses = [
  scenario({
    id: "RUN-DET-01",
    title: "Nothing detected in clean air",
    requirement:
      "With healthy inputs, clean air and nothing latched, the status is not detected and there is no failure.",
    method: "The outputs are watched for 100 cycles after start-up, and then with every reading at 0.",
    basis: "inferred",
    source: cite("7.12.2"),
    testsCalm: true,
    trials: () => [{
      name: "clean air",
      moves: [
        { shows: "it stays calm", stays: CALM, cycles: 100 },
        { set: { readings: 0 }, shows: "it stays calm", stays: CALM },
        // An output that can say nothing else would be calm too.
        { set: { pack_events: true, pack_warnings: true }, becomes: { event_status: "raised" } },
      ],
    }],
  }),
  scenario({
    id: "RUN-DET-02",
    title: "Gas above the threshold is detected",
    requirement: "A healthy, enabled sensor's reading above the threshold gives detected, within the reaction time.",
    method:
      "Each of the 16 sensors in turn reads a tenth above the threshold; then one reads past 16 bits, and all read high. " +
      "A million ppm must be detected, or taken for a failure.",
    source: cite("7.12.2", "7.12.4"),
    needsGas: true,
    trials(profile, binding): Trial[] {
      const detects = (set: Changes): Move[] => [{ set, shows: "the gas is detected", becomes: DETECTED, timed: true }];
      const everywhere = Object.assign({}, ...EACH.map((sensor) => gasAt(sensor, profile, binding).readings));
      return [
        ...EACH.map((sensor) => ({ name: `sensor ${sensor + 1}`, moves: detects(gasAt(sensor, profile, binding)) })),
        { name: "65537 ppm", optional: true, moves: detects({ readings: { 8: 65_537 } }) },
        {
          name: "a million ppm",
          optional: true,
          moves: [{
            set: { readings: { 9: 1e6 } },
            shows: "it is not ignored",
            becomes: { ...DETECTED, failure: "failed" },
            either: true,
          }],
        },
        { name: "all sensors", moves: detects({ readings: everywhere }) },
      ];
    },
  }),
  scenario({
    id: "RUN-DET-03",
    title: "The threshold sets the boundary",
    requirement: "The threshold parameter sets the boundary: at or below it, the status is short of detected.",
    method:
      "For three thresholds a reading goes 1 ppm under it, onto it and 1 ppm over it, or as near as its signal allows.",
    basis: "inferred",
    source: cite("7.12.4"),
    needsGas: true,
    trials({ parameters, clean_air }, binding): Trial[] {
      const nominal = parameters.threshold;
      const others = [
        Math.ceil((nominal + clean_air) / 2),
        Math.min(2 * nominal + 1, Math.floor((nominal + 65_535) / 2)),
      ];
      return [...new Set([nominal, ...others])].map((threshold, index) => {
        const sensor = 4 * index + 1;
        const { under, at, over } = around(threshold, binding, sensor);
        const reads = (ppm: number): Changes => ({ readings: { [sensor]: ppm } });
        return {
          name: `a threshold of ${threshold} ppm`,
          optional: index > 0,
          moves: [
            { set: { threshold } },
            { set: reads(under), shows: "just under it is not detected", stays: SHORT },
            { set: reads(at), shows: "the threshold itself is not detected", stays: SHORT },
            { set: reads(over), shows: "just over it is detected", becomes: DETECTED },
          ],
        };
      });
    },
  }),
  scenario({
    id: "RUN-DET-04",
    title: "A pack's thermal event is detected",
    requirement: "A pack's thermal event flag gives detected.",
    method: "Each of the 16 flags in turn is set, and the reaction is timed. Then two are set together, " +
      "and one while the gas sensors have failed.",
    basis: "inferred",
    source: cite("7.12.3"),
    trials(): Trial[] {
      const event = (pack_events: Changes["pack_events"]): Move => (
        { set: { pack_events }, shows: "the event is detected", becomes: DETECTED }
      );
      return [
        ...EACH.map((pack) => ({ name: `pack ${pack + 1}`, moves: [{ ...event({ [pack]: true }), timed: true }] })),
        { name: "packs 4 and 5", moves: [event({ 3: true, 4: true })] },
        ...despiteFailures("pack 4", event({ 3: true })),
      ];
    },
  }),
  scenario({
    id: "RUN-DET-05",
    title: "A warning is high risk",
    requirement: "A pack's system warning, or the bad-system flag, gives high risk.",
    method: "Each of the 16 warnings in turn is set, and then the bad-system flag. The reaction is timed. " +
      "Then two warnings are set together, and one while the gas sensors have failed.",
    basis: "inferred",
    source: cite("7.12.2", "7.12.3"),
    trials(): Trial[] {
      const risk = (set: Changes): Move => ({ set, shows: "the status is high risk", becomes: HIGH_RISK });
      const warns = (set: Changes): Move[] => [{ ...risk(set), timed: true }];
      return [
        ...EACH.map((pack) => ({ name: `pack ${pack + 1}`, moves: warns({ pack_warnings: { [pack]: true } }) })),
        { name: "the bad-system flag", moves: warns({ bad_system: true }) },
        { name: "packs 4 and 5", moves: [risk({ pack_warnings: { 3: true, 4: true } })] },
        ...despiteFailures("pack 4", risk({ pack_warnings: { 3: true } })),
      ];
    },
  }),
  scenario({
    id: "RUN-DET-06",
    title: "Detected outranks high risk",
    requirement: "Detected outranks high risk.",
    method: "Each cause of detected comes after each cause of high risk, and before it.",
    basis: "inferred",
    source: cite("7.12.2"),
    trials: (profile, binding) =>
      causesOfDetection(profile, binding).flatMap((event) =>
        CAUSES_OF_RISK.flatMap((risk) => [
          {
            name: `${risk.name}, then ${event.name}`,
            moves: [{ set: risk.on, becomes: HIGH_RISK }, {
              set: event.on,
              shows: "high risk gives way to detected",
              becomes: DETECTED,
            }],
          },
          {
            name: `${event.name}, then ${risk.name}`,
            moves: [{ set: event.on, becomes: DETECTED }, { set: risk.on, shows: "detected is kept", stays: DETECTED }],
          },
        ])
      ),
  }),
  scenario({
    id: "RUN-DET-07",
    title: "One failed sensor blinds no other",
    requirement: "One failed sensor does not blind the other fifteen.",
    method: "With sensor 1 failed, gas comes at each of the others. Then each of those fails, with gas at the one " +
      "before it. Faults and lost communication alternate. Last, sensor 1 reads NaN, and then oscillates.",
    basis: "inferred",
    source: cite("7.12.1", "7.12.3"),
    needsGas: true,
    trials(profile, binding): Trial[] {
      const others = EACH.slice(1);
      const pairs = [...others.map((sensor) => [0, sensor]), ...others.map((failed) => [failed, failed - 1])];
      const detects = (sensor: number): Move => (
        { set: gasAt(sensor, profile, binding), shows: "the gas is detected", becomes: DETECTED }
      );
      const oscillating: Trial = {
        name: "sensor 8 with sensor 1 oscillating",
        optional: true,
        moves: [{ wave: flicker(profile) }, {
          ...detects(7),
          wave: flicker(profile, 2 * patience(profile)),
          during: true,
        }],
      };
      return [
        ...pairs.map(([failed, sensor], index) => ({
          name: `sensor ${sensor + 1} with sensor ${failed + 1} failed`,
          moves: [
            { set: { [index % 2 ? "communication_failures" : "sensor_faults"]: { [failed]: true } } },
            detects(sensor),
          ],
        })),
        {
          name: "sensor 8 with sensor 1 at NaN",
          optional: true,
          moves: [{ set: { readings: { 0: NaN } } }, detects(7)],
        },
        ...profile.oscillating_input.startsWith("pack_") ? [] : [oscillating],
      ];
    },
  }),
];
