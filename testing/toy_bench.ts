// A bench of two outputs and a bus, for testing the rig itself.
import type { ChannelSpecs } from "../rig/channels.ts";
import type { Clause } from "../rig/clause.ts";
import type { Clock } from "../rig/clock.ts";
import { check } from "../rig/findings.ts";
import type { OpenBench, Port } from "../rig/ports.ts";
import { type RunnerOptions, type RunnerOutcome, runProcedures } from "../rig/runner.ts";
import { defineSuite, type Suite } from "../rig/suite.ts";
import { VirtualClock } from "../rig/virtual_clock.ts";
import { SimulatedCanBus } from "../drivers/simulated/can_bus.ts";

const channels = {
  supply: { kind: "supply", description: "Power" },
  relay: { kind: "digitalOut", description: "A relay" },
  lamp: { kind: "digitalIn", description: "Follows the relay after 0.1 s" },
  can: { kind: "can", description: "A bus" },
  meter: { kind: "analogIn", description: "Never fitted", unit: "V" },
} satisfies ChannelSpecs;

type ToyClause = Clause<typeof channels, unknown>;

/** A clause that passes unless told otherwise. */
export function toyClause(id: string, parts: Partial<ToyClause> = {}): ToyClause {
  const procedure = (): Promise<void> => Promise.resolve();
  return { id, title: id, source: [], needs: [], procedure, judge: () => check("ran", true), ...parts } as ToyClause;
}

export function toySuite(...clauses: ToyClause[]): Suite {
  return defineSuite({
    device: "toy",
    title: "Toy",
    version: "1",
    documents: {},
    channels,
    groups: [{ title: "All", clauses }],
  });
}

/** `log` lists every command that reached an instrument. */
export function toyBench(clock: Clock = new VirtualClock()): OpenBench & { log: string[]; bus: SimulatedCanBus } {
  const log: string[] = [];
  const bus = new SimulatedCanBus(clock, 500_000);
  let litFrom = Infinity;
  const set = (level: boolean): void => {
    log.push(`relay ${level}`);
    litFrom = level ? clock.now() + 0.1 : Infinity;
  };
  const ports: Record<string, Port> = {
    supply: {
      kind: "supply",
      info: { max: 16 },
      on: (volts) => void log.push(`on ${volts}`),
      off: () => void log.push("off"),
    },
    relay: { kind: "digitalOut", info: {}, set },
    lamp: { kind: "digitalIn", info: { pollInterval: 0.03 }, read: () => clock.now() >= litFrom },
    can: bus,
  };
  return { clock, ports, instruments: [], simulated: true, close(): void {}, log, bus };
}

export function runToy(
  bench: OpenBench,
  clauses: ToyClause[],
  more: Partial<RunnerOptions> = {},
): Promise<RunnerOutcome> {
  return runProcedures({ suite: toySuite(...clauses), profile: undefined, rule: "guard-band", bench, ...more });
}
