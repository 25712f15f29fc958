import type { Channel, ChannelSpecs } from "../channels.ts";
import type { Bench, BenchTools } from "../clause.ts";
import { CannotRun } from "../errors.ts";
import type { OpenBench } from "../ports.ts";
import type { SafeState } from "../safe_state.ts";
import type { Attempt } from "../attempt.ts";
import { analogInChannel } from "./analog_in.ts";
import { canChannel } from "./can.ts";
import { digitalInChannel } from "./digital_in.ts";
import { componentChannel, i2cChannel, operatorChannel } from "./exchanges.ts";
import { cellsChannel, outputChannel, supplyChannel } from "./outputs.ts";
import type { Wire } from "./wire.ts";

function channelOf(wire: Wire): Channel {
  const { port } = wire;
  switch (port.kind) {
    case "can":
      return canChannel({ ...wire, port });
    case "digitalOut":
    case "analogOut":
      return outputChannel(wire);
    case "supply":
      return supplyChannel(wire);
    case "cells":
      return cellsChannel({ ...wire, port });
    case "digitalIn":
      return digitalInChannel({ ...wire, port });
    case "analogIn":
      return analogInChannel({ ...wire, port });
    case "i2c":
      return i2cChannel({ ...wire, port });
    case "operator":
      return operatorChannel({ ...wire, port });
    case "component":
      return componentChannel({ ...wire, port });
    case "fixture":
      return { info: port.info };
  }
}

/** Says that a bench lacks all of these channels, any one of which would do. */
export function lacking(names: readonly string[], bench: Pick<OpenBench, "unavailable">): string {
  const described = names.map((name) => bench.unavailable?.[name] ? `${name} (${bench.unavailable[name]})` : name);
  return described.join(" or ");
}

function absentChannel(reason: string): Channel {
  const known: Record<string | symbol, unknown> = {
    info: {},
    canSet: () => false,
    canRead: () => false,
    then: undefined,
  };
  const refuse = (): never => {
    throw new CannotRun(reason);
  };
  return new Proxy({ info: {} }, { get: (_, key) => key in known ? known[key] : refuse });
}

/** Makes what a procedure drives, and starts to record the digital inputs named in `watched`. */
export async function benchFor(
  { specs, open, profile, attempt, outputs, watched }: {
    specs: ChannelSpecs;
    open: OpenBench;
    profile: unknown;
    attempt: Attempt;
    outputs: SafeState;
    watched: readonly string[];
  },
): Promise<Bench<ChannelSpecs, unknown>> {
  const channels: Record<string, Channel & { watch?(): Promise<void> }> = {};
  for (const [name, spec] of Object.entries(specs)) {
    const port = open.ports[name];
    channels[name] = port
      ? channelOf({ name, spec, port, attempt, outputs })
      : absentChannel(`the bench lacks ${lacking([name], open)}`);
    if (port?.kind === "digitalIn" && watched.includes(name)) await channels[name].watch!();
  }
  const tools: BenchTools<ChannelSpecs, unknown> = {
    clock: attempt.clock,
    profile,
    has: (name) => name in open.ports,
    mark: (name, data) => attempt.record(name, "mark", data),
    async step<T>(name: string, data: unknown, body: () => Promise<T>): Promise<T> {
      attempt.record(name, "step", data);
      const result = await body();
      attempt.record(name, "stepEnd", null);
      return result;
    },
  };
  return { ...channels, ...tools } as Bench<ChannelSpecs, unknown>;
}
