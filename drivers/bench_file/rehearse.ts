// Which clauses a bench can run shows only as their procedures ask for values, so they are tried on the simulated
// device, in virtual time, with no more than the bench has.
import { CannotRun } from "../../rig/errors.ts";
import { stimulusOf } from "../../rig/clause.ts";
import { drive, restingValue } from "../../rig/outputs.ts";
import type { OpenBench, Port } from "../../rig/ports.ts";
import { obstacle, runProcedures } from "../../rig/runner.ts";
import { clausesOf, isSelected, type Suite } from "../../rig/suite.ts";
import { settling } from "./settling.ts";
import type { BenchPlan } from "./plan.ts";
import { unwiredValue } from "./unwired_value.ts";
import { overriding } from "./wrap.ts";

/** What a run would make of a clause. */
export interface Prospect {
  id: string;
  title: string;
  /** `uncertain`: it runs, but with this bench's uncertainty a typical sound unit is inconclusive. */
  outlook: "runs" | "uncertain" | "not-run" | "not-applicable";
  reason?: string;
}

/** What a run would be like. */
export interface Rehearsal {
  clauses: Prospect[];
  /** Bench time, without the operator's and the instruments' own; absent when the suite has no simulated device. */
  seconds?: number;
}

/** The run to rehearse. */
export interface RehearsalOptions {
  suite: Suite;
  profile: unknown;
  only?: string[];
  stress?: boolean;
  /** The real bench. Its ports are looked at and never called. */
  real: Pick<OpenBench, "ports" | "unavailable">;
  /** The simulated device on its own bench. */
  simulated?: OpenBench;
}

function standIn(name: string, real: Port, simulated: Port): Port {
  // The simulated fixture holds its own parts, whatever the real one does.
  const port = overriding(simulated, { info: { ...real.info, facts: simulated.info.facts } });
  if (port.kind !== "cells" || real.kind !== "cells" || simulated.kind !== "cells") return port;
  const currents = (): never => {
    throw new CannotRun(`the bench's ${name} cannot read currents back, or the bench file gives no current_accuracy`);
  };
  return overriding(port, {
    set: (volts) => drive(simulated, volts),
    voltages: real.voltages && port.voltages,
    currents: real.currents && real.info.currentAccuracy ? port.currents : currents,
  });
}

function byNeedsAlone({ suite, profile, only, stress = false, real }: RehearsalOptions): Prospect[] {
  return clausesOf(suite).filter(({ id }) => isSelected(id, only)).map((clause) => {
    const { id, title } = clause;
    const off = clause.notApplicable?.(profile);
    const reason = off || obstacle(stimulusOf(clause), real, stress);
    return { id, title, outlook: off ? "not-applicable" : reason ? "not-run" : "runs", reason };
  });
}

/** Finds what a bench can run, and how long that takes. */
export async function rehearse(plan: BenchPlan, options: RehearsalOptions): Promise<Rehearsal> {
  const { suite, profile, only, stress, real, simulated } = options;
  const clauses = byNeedsAlone(options);
  if (!simulated) return { clauses };
  const ports: Record<string, Port> = {};
  for (const [name, unit] of Object.entries(simulated.ports)) {
    const [spec, wired] = [suite.channels[name], real.ports[name]];
    const resting = wired ? restingValue(spec, wired.info) : unwiredValue(plan, spec, unit.info);
    if (resting !== undefined) await drive(unit, resting);
    if (!wired) continue;
    const settle = plan.channels.find((channel) => channel.name === name)!.stated.settle;
    ports[name] = standIn(name, wired, unit);
    if (settle) ports[name] = settling(ports[name], settle, simulated.clock);
  }
  const bench = { ...simulated, ports, unavailable: real.unavailable };
  const tried = await runProcedures({ suite, profile, only, stress, bench, rule: "guard-band" });
  for (const clause of clauses.filter(({ outlook }) => outlook === "runs")) {
    const { verdict, reason, start } = tried.clauses.find(({ id }) => id === clause.id)!;
    const unsimulated = Object.keys(real.ports).some((name) => !ports[name] && reason.includes(name));
    if (verdict === "not-run" && !unsimulated) Object.assign(clause, { outlook: verdict, reason });
    if (verdict === "not-applicable") Object.assign(clause, { outlook: verdict, reason });
    if (verdict === "inconclusive" && start !== undefined) Object.assign(clause, { outlook: "uncertain", reason });
  }
  return { clauses, seconds: tried.duration };
}
