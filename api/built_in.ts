import type { Simulator } from "../drivers/simulated/simulator.ts";
import { suggest } from "../formats/nearest.ts";
import { InputError } from "../rig/errors.ts";
import type { Suite } from "../rig/suite.ts";

/** A suite and its simulated device, each loaded on demand: judging one capture does not wait for four suites. */
export interface Device {
  suite(): Promise<Suite>;
  simulator?(): Promise<Simulator>;
}

export const BUILT_IN: ReadonlyMap<string, Device> = new Map<string, Device>([
  ["bas", {
    suite: async () => (await import("../conformance/bas/suite.ts")).basSuite,
    simulator: async () => (await import("../drivers/simulated/bas/simulator.ts")).basSimulator,
  }],
  ["orion", {
    suite: async () => (await import("../conformance/orion/suite.ts")).orionSuite,
    simulator: async () => (await import("../drivers/simulated/orion/simulator.ts")).orionSimulator,
  }],
  ["sensibat", {
    suite: async () => (await import("../conformance/sensibat/suite.ts")).sensibatSuite,
    simulator: async () => (await import("../drivers/simulated/sensibat/simulator.ts")).sensibatSimulator,
  }],
  ["runaway", {
    suite: async () => (await import("../conformance/runaway/suite.ts")).runawaySuite,
    simulator: async () => (await import("../drivers/simulated/runaway/simulator.ts")).runawaySimulator,
  }],
]);

/** The device of a key, among some. */
export function deviceOf(key: string, devices: ReadonlyMap<string, Device> = BUILT_IN): Device {
  const device = devices.get(key.toLowerCase());
  if (device) return device;
  const remedy = `${suggest(key, [...devices.keys()])} A suite of your own needs --suite.`;
  throw new InputError(`There is no device "${key}". ${remedy}`);
}

/** The suite of `bas`, `orion`, `sensibat` or `runaway`. */
export async function builtInSuite(device: string): Promise<Suite> {
  return await deviceOf(device).suite();
}
