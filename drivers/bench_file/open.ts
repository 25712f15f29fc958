import { InputError, messageOf } from "../../rig/errors.ts";
import { describeValue, refusal, restingValue } from "../../rig/outputs.ts";
import type { DigitalInPort, OpenBench, OperatorPort } from "../../rig/ports.ts";
import { RealClock } from "../../rig/real_clock.ts";
import { SafeState } from "../../rig/safe_state.ts";
import type { Suite } from "../../rig/suite.ts";
import type { BenchFile } from "./bench_file.ts";
import { watchEmergencyStop } from "./emergency_stop.ts";
import { type BenchPlan, planBench } from "./plan.ts";
import { reachBench, type ReachedBench, tapsOf } from "./reach.ts";
import { inverted } from "./wrap.ts";

/** How to open a bench. */
export interface OpenBenchOptions {
  /** Where its clock starts, for a resumed run. */
  startAt?: number;
  /** Whoever sets and reads the manual channels; without one they are unavailable. */
  operator?: OperatorPort;
}

/** Why a bench that was reached cannot run, a line for each cause. */
export function troublesOf({ file, channels }: BenchPlan, { failures, ports }: ReachedBench): string[] {
  const dead = [...failures].map(([name, why]) => file.yaml.error(["instruments", name], messageOf(why)).message);
  // Only now is the instrument's own range known.
  const neverSafe = channels.filter(({ name }) => name in ports).flatMap(({ name, spec }) => {
    const resting = restingValue(spec, ports[name].info);
    const why = resting !== undefined && refusal(spec, ports[name].info, resting);
    const problem = `its safe value (${
      why && describeValue(resting, spec)
    }) cannot be set, as ${why}; state a "safe" one`;
    return why ? [file.yaml.error(["channels", name], problem).message] : [];
  });
  return [...dead, ...neverSafe];
}

/** An earlier run may have died with outputs on, so even a bench that cannot run is made as safe as it can be. */
async function makeSafe(plan: BenchPlan, suite: Suite, reached: ReachedBench, bench: OpenBench): Promise<string[]> {
  const outputs = plan.channels.filter(({ spec, info }) => restingValue(spec, info) !== undefined);
  const usable = outputs.filter(({ name, spec }) => {
    const info = bench.ports[name]?.info;
    return info && !refusal(spec, info, restingValue(spec, info)!);
  });
  const ports = Object.fromEntries(usable.map(({ name }) => [name, bench.ports[name]]));
  const unsafe = await new SafeState(suite.channels, { ...bench, ports }).restore({ all: true, urgent: true });
  const others = outputs.filter((output) => !usable.includes(output) && !output.stated.manual);
  // What is left of a channel: the live units of a stack, a resistor's relay.
  await Promise.allSettled(
    others.flatMap(tapsOf).map(async (tap) => {
      const port = reached.portOf(tap);
      if (port?.kind === "cells" || port?.kind === "supply") await port.off();
      if (port?.kind === "digitalOut") await port.set(tap.channel.initial!);
    }),
  );
  return [
    ...others.map(({ name, spec, info }) => `${name} (${describeValue(restingValue(spec, info)!, spec)})`),
    ...unsafe.map(({ channel, safeValue }) => `${channel} (${safeValue})`),
  ];
}

/** Locks a bench and opens its instruments. If one does not answer, it makes the others safe and throws. */
export async function openBenchFile(file: BenchFile, suite: Suite, options: OpenBenchOptions = {}): Promise<OpenBench> {
  const plan = await planBench(file, suite);
  const clock = new RealClock(options.startAt);
  const reached = await reachBench(plan, { clock, operator: options.operator });
  const { ports, unavailable, instruments, simulated, close } = reached;
  const safeOrder = file.settings.safe_order;
  const bench: OpenBench = { clock, ports, unavailable, instruments, simulated, safeOrder, close };

  const troubles = troublesOf(plan, reached);
  if (troubles.length > 0) {
    const unsafe = await makeSafe(plan, suite, reached, bench).finally(close);
    const state = unsafe.length > 0
      ? `NOT KNOWN TO BE SAFE, so set by hand: ${unsafe.join(", ")}. All other outputs are at their safe values.`
      : "The outputs are at their safe values.";
    const message = [...troubles, `Nothing was run. ${state}`].join("\n");
    const isRigError = [...reached.failures.values()].some((thrown) => !(thrown instanceof InputError));
    throw isRigError ? new Error(message) : new InputError(message);
  }
  if (!plan.emergencyStop) return bench;
  const input = inverted(reached.portOf(plan.emergencyStop)!, plan.emergencyStop.activeLow) as DigitalInPort;
  const { signal, cancel } = await watchEmergencyStop(input, clock);
  return {
    ...bench,
    emergencyStop: signal,
    close(): Promise<void> {
      cancel();
      return close();
    },
  };
}
