import { simulatedBench } from "../drivers/simulated/bench.ts";
import { builtInProfile, loadProfile } from "../formats/profile.ts";
import { stimulusOf } from "../rig/clause.ts";
import { Judging } from "../rig/judging.ts";
import type { OpenBench } from "../rig/ports.ts";
import type { ClauseResult } from "../rig/result.ts";
import { describeChannels } from "../rig/runner.ts";
import { Segment } from "../rig/segment.ts";
import { clausesOf } from "../rig/suite.ts";
import { traceOf } from "../rig/trace_view.ts";
import { type Probe, type Subject, told, under, variantsOf } from "./probe.ts";
import { simulate, type Trial } from "./trial.ts";

const EMPTY_SECONDS = 60;

function passesOrErrors(clauses: ClauseResult[], exempt: readonly string[] = []): string[] {
  return clauses.filter(({ id, verdict }) => verdict === "error" || (verdict === "pass" && !exempt.includes(id))).map(
    told,
  );
}

// With the harness off the unit, nothing reaches a bus, a logic input or a meter.
function unplug({ ports }: OpenBench): void {
  for (const [name, port] of Object.entries(ports)) {
    const { info } = port;
    if (port.kind === "can") {
      ports[name] = {
        kind: "can",
        info,
        send() {},
        listen: () => () => {},
        state: () => "error-active",
      };
    }
    if (port.kind === "digitalIn") ports[name] = { kind: "digitalIn", info, read: () => false, onEdge: () => () => {} };
    if (port.kind === "analogIn") ports[name] = { kind: "analogIn", info, read: () => 0 };
    if (port.kind === "i2c") ports[name] = { kind: "i2c", info, read: () => undefined, write: () => false };
  }
}

async function withoutUnit({ suite, simulator, only }: Subject, trial: Trial): Promise<string[]> {
  const inspections = clausesOf(suite)
    .filter((clause) => stimulusOf(clause).needs.flat().every((name) => suite.channels[name].kind === "operator"));
  const { clauses } = await simulate(suite, simulator, { ...trial, only, dead: true });
  return passesOrErrors(clauses, [...inspections.map(({ id }) => id), ...trial.alter ? [] : simulator.passive ?? []]);
}

async function withoutEvidence({ suite, simulator, only }: Subject, variant?: string): Promise<string[]> {
  const { profile, settings } = loadProfile(suite, builtInProfile(suite, variant), { source: "simulated" });
  const bench = simulatedBench(simulator, { settings });
  const [ofTrace, ofCapture] = [0, 1].map(() => new Judging({ suite, profile, rule: "guard-band", only }));
  using segment = new Segment(ofTrace.pending().map(({ id }) => id), describeChannels(suite, bench), 0);
  await bench.close();
  ofTrace.segment(Object.assign(segment, { end: EMPTY_SECONDS, outcome: "done" }));
  await ofCapture.capture(() => Promise.resolve({ ...traceOf(segment).stream(""), origin: "capture" }));
  return passesOrErrors([...ofTrace.results(), ...ofCapture.results()]);
}

/** Nothing passes without a unit or without evidence, and nothing is blamed on the rig either. */
export function absenceProbes(subject: Subject): Probe[] {
  const probe = (name: string, problems: () => Promise<string[]>): Probe => {
    return { subject: name, clauses: [], run: async () => ({ problems: await problems() }) };
  };
  return [
    probe("an unplugged unit", () => withoutUnit(subject, { alter: unplug })),
    ...variantsOf(subject.suite).flatMap((variant) => [
      probe(`a dead unit${under(variant)}`, () => withoutUnit(subject, { variant })),
      probe(`an empty trace and an empty capture${under(variant)}`, () => withoutEvidence(subject, variant)),
    ]),
  ];
}
