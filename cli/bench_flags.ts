// What `doctor` and `simulate` share: a bench file, its suite, and the profile of the unit.
import type { Command } from "npm:commander@15.1.0";
import { MAX_DBC_BYTES } from "../formats/dbc/mod.ts";
import { builtInProfile, type LoadedProfile, loadProfile, profileDevice } from "../formats/profile.ts";
import { readInput } from "../formats/read_input.ts";
import { MOST_SETTINGS_BYTES } from "../formats/settings_file.ts";
import { InputError } from "../rig/errors.ts";
import type { Suite } from "../rig/suite.ts";
import { Devices } from "./devices.ts";
import { type BenchFile, readBench } from "./open_bench.ts";
import { suiteOption } from "./options.ts";

export interface BenchFlags {
  bench: string;
  device?: string;
  profile?: string;
  dbc?: string;
  suite?: string[];
}

export function addBenchFlags(command: Command): Command {
  return command
    .requiredOption("--bench <file>", "the bench file")
    .option("--device <key>", "the device, if the bench file does not name it")
    .option("--profile <file>", "the unit's profile; by default the built-in one")
    .option("--dbc <file>", "the unit's DBC file")
    .addOption(suiteOption());
}

export async function benchAndSuite(flags: BenchFlags): Promise<{ file: BenchFile; suite: Suite; devices: Devices }> {
  const devices = await Devices.load(flags.suite);
  const file = readBench(flags.bench);
  const key = flags.device ?? file.device ??
    (flags.profile === undefined ? undefined : profileDevice(readInput(flags.profile, MOST_SETTINGS_BYTES)));
  const keys = devices.chosen(key === undefined ? [] : [key]);
  if (keys.length > 1) throw new InputError(`A bench holds one device. Name one with --device: ${keys.join(", ")}.`);
  return { file, suite: await devices.suite(keys[0]), devices };
}

/** The profile that the flags give; with none, the built-in one or its `variant`. */
export function profileOf(flags: BenchFlags, suite: Suite, variant?: string): LoadedProfile {
  const file = flags.profile === undefined
    ? builtInProfile(suite, variant)
    : readInput(flags.profile, MOST_SETTINGS_BYTES);
  const dbc = flags.dbc === undefined ? undefined : readInput(flags.dbc, MAX_DBC_BYTES);
  return loadProfile(suite, file, { source: "simulated", dbc });
}
