import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { Simulator } from "../drivers/simulated/simulator.ts";
import { suggest } from "../formats/nearest.ts";
import { InputError, messageOf } from "../rig/errors.ts";
import { defineSuite, type Suite } from "../rig/suite.ts";

interface Device {
  suite(): Promise<Suite>;
  simulator?(): Promise<Simulator>;
}

// Loaded on demand, so that judging one capture does not wait for four suites.
const BUILT_IN: Record<string, Device> = {
  bas: {
    suite: async () => (await import("../conformance/bas/suite.ts")).basSuite,
    simulator: async () => (await import("../drivers/simulated/bas/simulator.ts")).basSimulator,
  },
  orion: {
    suite: async () => (await import("../conformance/orion/suite.ts")).orionSuite,
    simulator: async () => (await import("../drivers/simulated/orion/simulator.ts")).orionSimulator,
  },
  sensibat: {
    suite: async () => (await import("../conformance/sensibat/suite.ts")).sensibatSuite,
    simulator: async () => (await import("../drivers/simulated/sensibat/simulator.ts")).sensibatSimulator,
  },
  runaway: {
    suite: async () => (await import("../conformance/runaway/suite.ts")).runawaySuite,
    simulator: async () => (await import("../drivers/simulated/runaway/simulator.ts")).runawaySimulator,
  },
};

async function importSuite(path: string): Promise<{ suite: Suite; simulator?: Simulator }> {
  if (!existsSync(path)) throw new InputError(`Cannot load the suite ${path}: there is no such file. Check the path.`);
  let module;
  try {
    module = await import(pathToFileURL(resolve(path)).href);
  } catch (thrown) {
    throw new InputError(`Cannot load the suite ${path}: ${messageOf(thrown)}`);
  }
  if (!Array.isArray(module.default?.groups)) {
    throw new InputError(`Cannot load the suite ${path}: it must end with \`export default defineSuite({ ... })\``);
  }
  return { suite: defineSuite(module.default), simulator: module.simulator };
}

/** The devices that a command knows: the built-in ones, and those of `--suite` files. */
export class Devices {
  readonly #devices = new Map(Object.entries(BUILT_IN));
  /** The keys of the user's own suites. */
  readonly own: string[] = [];

  /** Loads the user's suite files, which are code that the user trusts. */
  static async load(suiteFiles: readonly string[] = []): Promise<Devices> {
    const devices = new Devices();
    for (const path of suiteFiles) {
      const { suite, simulator } = await importSuite(path);
      if (devices.#devices.has(suite.device)) {
        throw new InputError(`Cannot load the suite ${path}: the key "${suite.device}" is taken. Choose another.`);
      }
      devices.own.push(suite.device);
      devices.#devices.set(suite.device, {
        suite: () => Promise.resolve(suite),
        simulator: simulator && (() => Promise.resolve(simulator)),
      });
    }
    return devices;
  }

  get keys(): string[] {
    return [...this.#devices.keys()];
  }

  /** The keys that the user named; with none, those of the user's own suites, or else all. */
  chosen(named: readonly string[] = []): string[] {
    const keys = [...new Set(named.map((key) => key.toLowerCase()))];
    for (const key of keys) this.#device(key);
    return keys.length > 0 ? keys : this.own.length > 0 ? this.own : this.keys;
  }

  readonly suite = async (key: string): Promise<Suite> => await this.#device(key).suite();

  /** The simulated device; a user's suite may have none. */
  async simulator(key: string): Promise<Simulator | undefined> {
    return await this.#device(key).simulator?.();
  }

  #device(key: string): Device {
    const device = this.#devices.get(key.toLowerCase());
    if (device) return device;
    throw new InputError(`There is no device "${key}". ${suggest(key, this.keys)} A suite of your own needs --suite.`);
  }
}
