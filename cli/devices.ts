import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { BUILT_IN, deviceOf } from "../api/built_in.ts";
import type { Simulator } from "../drivers/simulated/simulator.ts";
import { InputError, messageOf } from "../rig/errors.ts";
import { defineSuite, type Suite } from "../rig/suite.ts";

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
  readonly #devices = new Map(BUILT_IN);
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
    for (const key of keys) deviceOf(key, this.#devices);
    return keys.length > 0 ? keys : this.own.length > 0 ? this.own : this.keys;
  }

  readonly suite = async (key: string): Promise<Suite> => await deviceOf(key, this.#devices).suite();

  /** The simulated device; a user's suite may have none. */
  async simulator(key: string): Promise<Simulator | undefined> {
    return await deviceOf(key, this.#devices).simulator?.();
  }
}
