import { type BenchFile, parseBench } from "../drivers/bench_file/bench_file.ts";
import { openBenchFile } from "../drivers/bench_file/open.ts";
import { InputError, messageOf } from "../rig/errors.ts";
import type { OpenBench } from "../rig/ports.ts";
import type { Suite } from "../rig/suite.ts";
import { TerminalOperator } from "./terminal_operator.ts";

export type { BenchFile };

const MOST_BYTES = 1024 * 1024;

/** Reads a bench file and checks its outline. */
export function readBench(path: string): BenchFile {
  let bytes: Uint8Array;
  try {
    const { isFile, size } = Deno.statSync(path);
    if (!isFile) throw new Error("it is not a file");
    if (size > MOST_BYTES) throw new Error("it is larger than the limit of 1 MiB");
    bytes = Deno.readFileSync(path);
  } catch (thrown) {
    const why = thrown instanceof Deno.errors.NotFound ? "there is no such file" : messageOf(thrown);
    throw new InputError(
      `Cannot read the bench file ${path}: ${why}. "packproof init bench" writes one to start from.`,
    );
  }
  return parseBench(bytes, path);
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
