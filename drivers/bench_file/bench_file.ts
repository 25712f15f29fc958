import { SettingsFile } from "../../formats/settings_file.ts";
import { BENCH_FORMAT, BENCH_VERSION, benchSchema, type BenchSettings } from "./schema.ts";

/** A bench file whose outline is checked. Its instruments and channels are checked against a suite, by `planBench`. */
export interface BenchFile {
  /** Its path, as the user gave it. */
  name: string;
  /** What it holds. */
  bytes: Uint8Array;
  /** The device that it says it is wired for. */
  device?: string;
  /** Whether it says that the device is simulated. */
  simulated: boolean;
  /** Its content. */
  settings: BenchSettings;
  /** For errors that name a line. */
  yaml: SettingsFile;
}

/** Reads a bench file's outline. */
export function parseBench(bytes: Uint8Array, name: string): BenchFile {
  const yaml = new SettingsFile(bytes, name);
  const settings = yaml.check(benchSchema, yaml.body(BENCH_FORMAT, BENCH_VERSION));
  return {
    name,
    bytes,
    device: settings.device?.toLowerCase(),
    simulated: settings.simulated ?? false,
    settings,
    yaml,
  };
}
