import { type BenchFile, parseBench } from "../drivers/bench_file/bench_file.ts";
import { openBenchFile } from "../drivers/bench_file/open.ts";
import { readInput } from "../formats/read_input.ts";
import { MOST_SETTINGS_BYTES } from "../formats/settings_file.ts";
import type { OpenBench } from "../rig/ports.ts";
import type { Suite } from "../rig/suite.ts";
import { TerminalOperator } from "./terminal_operator.ts";

export type { BenchFile };

/** Reads a bench file and checks its outline. */
export function readBench(path: string): BenchFile {
  return parseBench(readInput(path, MOST_SETTINGS_BYTES).bytes, path);
}

/** Opens a bench, with the person at the terminal, if there is one, as its operator. */
export async function openBench(file: BenchFile, suite: Suite, options: { startAt?: number } = {}): Promise<OpenBench> {
  const operator = Deno.stdin.isTerminal() && Deno.stderr.isTerminal() ? new TerminalOperator() : undefined;
  const bench = await openBenchFile(file, suite, { ...options, operator });
  return {
    ...bench,
    async close(): Promise<void> {
      operator?.close();
      await bench.close();
    },
  };
}
