import { check, type Findings, flatten, inconclusive, measure, notRun } from "../../rig/findings.ts";
import { exactly } from "../../rig/limits.ts";
import type { Binding } from "./binding.ts";
import { cite, type RunawayTrace } from "./clause.ts";
import { observeEcu } from "./ecu_link.ts";
import { mismatchesIn } from "./library_link.ts";
import { flicker, oscillate } from "./oscillation_clauses.ts";
import { bindingFor } from "./play_trials.ts";
import { INPUTS, keysOf, OUTPUTS, PARAMETERS, type PortKey, PORTS } from "./ports.ts";
import type { Profile } from "./profile.ts";
import { around, CAUSES_OF_RISK, causesOfDetection, hasGas, scenario } from "./scenario.ts";
import { type Changes, type Move, patience, type Trial } from "./trial.ts";

/** Counts the ports that are not bound as the source lists them, and shows them all. */
function listed(name: string, ports: PortKey[], binding: Binding): Findings {
  const problems = ports.flatMap((port) =>
    binding.problem(port) ? `${PORTS[port].name}: ${binding.problem(port)}` : []
  );
  const rows = ports.map((port) => {
    const { name, type, count } = PORTS[port];
    return [name, count > 1 ? `${type}[${count}]` : type, binding.place(port), binding.problem(port) ?? "as listed"];
  });
  return [
    measure(name, problems.length, exactly(0), { detail: problems.slice(0, 3).join("; ") || undefined }),
    { kind: "table", title: "The interface", columns: ["Name", "Listed type", "Bound to", "Finding"], rows },
  ];
}

function outputsArrive(trace: RunawayTrace, profile: Profile, ports: PortKey[]): Findings {
  if (trace.has("library")) {
    const mismatches = mismatchesIn(trace, profile.structures!);
    return mismatches &&
      check("the library has these symbols and sizes", mismatches.length === 0, {
        detail: mismatches.join("; ") || undefined,
      });
  }
  const { sightings } = observeEcu(trace, profile.signals!, profile.seconds.cycle);
  const silent = keysOf(OUTPUTS).filter((output) =>
    ports.includes(output) && profile.signals!.usable(output) && !sightings[output]
  );
  if (Object.keys(sightings).length === 0) return inconclusive("the controller sent none of its outputs");
  return check("the ECU sends every output", silent.length === 0, {
    detail: silent.length > 0 ? `not ${silent.join(", ")}` : undefined,
  });
}

function thresholdEnds(binding: Binding): Trial[] {
  const shows = "the threshold takes both ends of its range";
  const trial = (threshold: number, side: "under" | "over"): Trial => ({
    name: `a threshold of ${threshold} ppm`,
    moves: [{ set: { readings: 0 } }, { set: { threshold } }, {
      set: { readings: { 0: around(threshold, binding)[side] } },
      shows,
      ...side === "over" ? { becomes: { event_status: "detected" } } : { stays: { event_status: "short_of_detected" } },
    }],
  });
  return [trial(0, "over"), trial(65_535, "under"), { ...trial(65_535, "over"), optional: true }];
}

function detectorEnds(profile: Profile): Trial[] {
  const shows = "the window and the ratio take both ends of their ranges";
  const trial = (cycles: number, ratio: number, count: number, span: number, flagged: boolean): Trial => ({
    ...oscillate(
      profile,
      { oscillation_cycles: cycles, oscillation_ratio: ratio },
      { element: 0, count, span },
      flagged,
      shows,
    ),
    optional: true,
  });
  return [
    trial(20, 0, 1, 0, true),
    trial(20, 1, 24, 23, false),
    trial(100, 0.25, 26, 97, true),
    trial(100, 0.25, 25, 48, false),
    {
      name: "a window of 0",
      moves: [
        { set: { oscillation_cycles: 0 }, wave: flicker(profile, 6) },
        {
          set: { pack_events: { 1: true } },
          shows: "it still detects with a window of 0",
          becomes: { event_status: "detected" },
        },
      ],
    },
  ];
}

export const interfaceClauses = [
  scenario({
    id: "RUN-PORT-01",
    title: "The ports exist",
    requirement: "Nine inputs and three outputs exist with the listed types; the five arrays have 16 elements.",
    method: "The profile's map is held against the DBC file, and the ECU must send each output. A library must " +
      "export each symbol, with the size that the profile's layout gives.",
    source: cite("7.12.3"),
    testsCalm: true,
    trials: (profile) => [{ name: "healthy inputs", moves: [{ cycles: patience(profile) }] }],
    conclude(findings, trace, profile): Findings {
      const binding = bindingFor(trace.has("library"), profile);
      // Any one member shows that the bus Diagc exists.
      const members = keysOf(OUTPUTS).filter((port) => port.startsWith("diagnostic"));
      const diagnostics = members.some((port) => binding.mentions(port))
        ? members.filter((port) => binding.mentions(port))
        : [members[0]];
      const ports: PortKey[] = [...keysOf(INPUTS), "event_status", "failure", ...diagnostics];
      return [
        listed("ports that are not as listed", ports, binding),
        outputsArrive(trace, profile, ports),
        flatten(findings).filter(({ kind }) => kind === "measured"),
      ];
    },
  }),
  scenario({
    id: "RUN-PORT-02",
    title: "The status has three values",
    requirement: "The event status takes only three values: not detected, high risk and detected.",
    method: "Every cause of each status comes and goes, under each kind of sensor failure and in each mode, and is " +
      "then released. Every value that the status takes is checked. Any other clause that meets a fourth value fails too.",
    source: cite("7.12.2"),
    testsCalm: true,
    trials(profile, binding): Trial[] {
      const conditions: [string, Changes][] = [
        ["healthy inputs", {}],
        ["a sensor's fault", { sensor_faults: { 0: true } }],
        ["lost communication", { communication_failures: { 0: true } }],
        ["a NaN", { readings: { 0: NaN } }],
        ["the unit disabled", { unit_disabled: true }],
        ["an invalid vehicle state", { vehicle_state_valid: false }],
        ["the service disconnect open", { service_disconnect: profile.enums.service_disconnect.open }],
        ...Object.entries(profile.enums.vehicle_states).slice(1).map(([name, vehicle_state]): [string, Changes] => [
          `the state ${name}`,
          { vehicle_state },
        ]),
      ];
      const causes = [...CAUSES_OF_RISK, ...causesOfDetection(profile, binding)];
      const release = profile.fixed_parameters.includes("release_detected") ? {} : { release_detected: true };
      const tour = [
        ...causes.flatMap(({ on, off }) => [on, off]),
        ...causes.map(({ on }) => on),
        ...causes.map(({ off }) => off),
        release,
      ];
      const wave = tour.flatMap((changes) => [{}, {}, changes]);
      const listed: Move = { shows: "the status is one of the three", stays: { event_status: "any_of_the_three" } };
      return [
        ...conditions.map(([name, set], index) => ({ name, optional: index > 0, moves: [{ set, wave, ...listed }] })),
        { name: "an oscillating flag", optional: true, moves: [{ wave: flicker(profile), ...listed }] },
      ];
    },
  }),
  scenario({
    id: "RUN-PARM-01",
    title: "The parameters exist",
    requirement: "The seven parameters exist and take the ends of their ranges: cycles 0 to 100, ratio 0 to 1, " +
      "threshold 0 to 65535 ppm, three booleans and a map of 16.",
    method: "Each is held against the DBC file or the library's layout. The threshold, the window and the ratio are " +
      "then set to both ends, and must take effect there.",
    source: cite("7.12.4"),
    trials: (profile, binding) => [...hasGas(profile) ? thresholdEnds(binding) : [], ...detectorEnds(profile)],
    conclude(findings, trace, profile): Findings {
      const binding = bindingFor(trace.has("library"), profile);
      const { fixed_parameters: fixed } = profile;
      return [
        listed(
          "parameters that are not as listed",
          keysOf(PARAMETERS).filter((port) => !fixed.includes(port)),
          binding,
        ),
        fixed.length > 0 && notRun(`the rig cannot set the fixed_parameters: ${fixed.join(", ")}`),
        findings,
      ];
    },
  }),
];
