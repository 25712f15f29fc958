import { readInput } from "../formats/read_input.ts";
import { MOST_SETTINGS_BYTES } from "../formats/settings_file.ts";
import type { OpenBench, OperatorPort } from "../rig/ports.ts";
import type { Suite } from "../rig/suite.ts";

/**
 * Locks the bench that a file describes and opens its instruments; close it when done. Without an `operator`, its
 * manual channels are unavailable.
 */
export async function openBench(
  path: string,
  suite: Suite,
  options: { operator?: OperatorPort } = {},
): Promise<OpenBench> {
  const { parseBench } = await import("../drivers/bench_file/bench_file.ts");
  const { openBenchFile } = await import("../drivers/bench_file/open.ts");
  return openBenchFile(parseBench(readInput(path, MOST_SETTINGS_BYTES).bytes, path), suite, options);
}
