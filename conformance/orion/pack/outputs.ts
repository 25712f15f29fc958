// The unit's open-drain outputs: seen on the pin where the bench watches it, and otherwise as reported on CAN.
import type { Lane, TimingFigure } from "../../../rig/figures.ts";
import type { Moment } from "../../../rig/quantity.ts";
import type { Level } from "../../../rig/trace.ts";
import type { Bench, Trace } from "../clause.ts";
import type { Profile, Settings } from "../profile.ts";
import { changesOf, lastValue, signalLane, type SignalName, waitUntil, whenFirst } from "../wire/mod.ts";

/** Each output's name in a report, and the flag that tells its state. */
export const OUTPUTS = {
  dischargeEnable: { label: "discharge enable", flag: "Discharge_Relay" },
  chargeEnable: { label: "charge enable", flag: "Charge_Relay" },
  chargerSafety: { label: "charger safety", flag: "Charger_Safety" },
  multiPurposeEnable: { label: "multi-purpose enable", flag: "MultiPurpose_Enable" },
  output1: { label: "output 1", flag: "MultiPurpose_Output" },
  output2: { label: "output 2", flag: "MultiPurpose_Output_2" },
  output3: { label: "output 3", flag: "MultiPurpose_Output_3" },
  output4: { label: "output 4", flag: "MultiPurpose_Output_4" },
} as const;

export type Output = keyof typeof OUTPUTS;
export type OutputFunction = Settings["outputs"]["output1"];

export const RELAYS = ["dischargeEnable", "chargeEnable", "chargerSafety"] as const;
export const MULTI_PURPOSE = ["output1", "output2", "output3", "output4", "multiPurposeEnable"] as const;
export type Relay = typeof RELAYS[number];
export type MultiPurpose = typeof MULTI_PURPOSE[number];

/** A relay's settings. */
export function relayOf({ relays }: Settings, relay: Relay): { enabled: boolean; over_current: boolean } {
  return {
    dischargeEnable: relays.discharge,
    chargeEnable: relays.charge,
    chargerSafety: relays.charger_safety,
  }[relay];
}

/** The relays that the profile enables. */
export function enabledRelays(settings: Settings): Relay[] {
  return RELAYS.filter((relay) => relayOf(settings, relay).enabled);
}

/** The function of a multi-purpose output. */
export function functionOf({ outputs }: Settings, output: MultiPurpose): OutputFunction {
  return outputs[output === "multiPurposeEnable" ? "multi_purpose_enable" : output];
}

/** The multi-purpose outputs that have one of these functions. */
export function outputsFor(settings: Settings, ...functions: OutputFunction[]): MultiPurpose[] {
  return MULTI_PURPOSE.filter((output) => functions.includes(functionOf(settings, output)));
}

/** Waits until an output is on, or off; false when `timeout` seconds pass first. */
export function waitOutput(bench: Bench, output: Output, on: boolean, timeout: number): Promise<boolean> {
  if (bench.has(output) && !bench[output].info.manual) return bench[output].waitFor(!on, timeout);
  return waitUntil(bench, OUTPUTS[output].flag, (state) => state === +on, timeout);
}

/** Whether the trace holds the edges of an output's pin. */
export function pinIsWatched(trace: Trace, output: Output): boolean {
  return !trace.channel(output)?.manual && trace.levelAt(output) !== undefined;
}

// In virtual time an edge can share its instant with the start or the end of a step that it is no part of.
function edgesOf(trace: Trace, output: Output): Level[] {
  return trace.edges(output).filter(({ t, level }) =>
    t > trace.start && (t < trace.end || level === trace.levelAt(output))
  );
}

/** Whether an output is on as a trace or step ends; `undefined` if it was not seen. */
export function outputIsOn(trace: Trace, profile: Profile, output: Output): boolean | undefined {
  if (pinIsWatched(trace, output)) return !trace.levelAt(output);
  const state = lastValue(trace, profile, OUTPUTS[output].flag);
  return state === undefined ? undefined : state === 1;
}

/** When an output first switched on, or off, within a trace or step. */
export function whenOutput(trace: Trace, profile: Profile, output: Output, on: boolean): Moment | undefined {
  if (pinIsWatched(trace, output)) return edgesOf(trace, output).find(({ level }) => level !== on);
  const { flag } = OUTPUTS[output];
  const before = changesOf(trace, profile, flag).find(({ value }) => value !== +on);
  return before && whenFirst(trace.between(before.t), profile, flag, (state) => state === +on);
}

/** Whether an output was on, or off, all through a trace or step. */
export function outputStays(trace: Trace, profile: Profile, output: Output, on: boolean): boolean | undefined {
  const atEnd = outputIsOn(trace, profile, output);
  if (atEnd !== on) return atEnd === undefined ? undefined : false;
  if (pinIsWatched(trace, output)) return edgesOf(trace, output).length === 0;
  return changesOf(trace, profile, OUTPUTS[output].flag).length === 1;
}

function outputLane(trace: Trace, profile: Profile, output: Output): Lane {
  const label = `${OUTPUTS[output].label} on`;
  if (!pinIsWatched(trace, output)) return signalLane(trace, profile, OUTPUTS[output].flag, label);
  const edges = edgesOf(trace, output);
  const first = edges.length > 0 ? edges[0].level : !trace.levelAt(output);
  const points = edges.slice(0, 200).map(({ t, level }): [number, number] => [t, +!level]);
  return { label, kind: "level", points: [[trace.start, +first], ...points] };
}

/** A timing diagram of signals, by their labels, and outputs. */
export function outputsFigure(
  trace: Trace,
  profile: Profile,
  title: string,
  signals: Partial<Record<SignalName, string>>,
  outputs: readonly Output[],
  spans: TimingFigure["spans"] = [],
): TimingFigure {
  const lanes = [
    ...Object.entries(signals).map(([name, label]) => signalLane(trace, profile, name as SignalName, label)),
    ...outputs.map((output) => outputLane(trace, profile, output)),
  ];
  return {
    kind: "timing",
    title,
    from: trace.start,
    to: Math.max(trace.end, ...spans.map(({ to }) => to)),
    lanes,
    spans,
  };
}
