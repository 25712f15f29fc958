import { PYTHON } from "../testing/prerequisites.ts";

/** What a process took, and what it printed. */
export interface Cost {
  seconds: number;
  /** User and system time of all its threads. */
  cpuSeconds: number;
  peakMegabytes: number;
  stdout: string;
}

// Deno cannot ask the kernel what a child used; Python, which is here as a peer anyway, can.
const MEASURE = `
import json, resource, subprocess, sys, time
source, discard, command = json.loads(sys.argv[1])
start = time.perf_counter()
done = subprocess.run(command, stdin=open(source), stdout=subprocess.DEVNULL if discard else subprocess.PIPE,
                      stderr=subprocess.PIPE, text=True)
seconds = time.perf_counter() - start
if done.returncode != 0: sys.exit(f"exit status {done.returncode}: {done.stderr}")
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(json.dumps(dict(seconds=seconds, cpuSeconds=used.ru_utime + used.ru_stime,
                      peakMegabytes=used.ru_maxrss / 1024, stdout=done.stdout or "")))
`;

/** Runs a command, which must succeed. `input` is a file for its standard input. */
export async function costOf(command: string[], { input = "/dev/null", discardOutput = false } = {}): Promise<Cost> {
  const args = ["-c", MEASURE, JSON.stringify([input, discardOutput, command])];
  const { success, stdout, stderr } = await new Deno.Command(PYTHON, { args }).output();
  if (!success) throw new Error(`${command.join(" ")}: ${new TextDecoder().decode(stderr)}`);
  return JSON.parse(new TextDecoder().decode(stdout));
}

/** Runs the contenders in turn, so that all meet the same load, and gives each one's least times and most memory. */
export async function best(rounds: number, contenders: (() => Promise<Cost>)[]): Promise<Cost[]> {
  const costs = contenders.map((): Cost[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [i, run] of contenders.entries()) costs[i].push(await run());
  }
  return costs.map((all) => ({
    seconds: Math.min(...all.map(({ seconds }) => seconds)),
    cpuSeconds: Math.min(...all.map(({ cpuSeconds }) => cpuSeconds)),
    peakMegabytes: Math.max(...all.map(({ peakMegabytes }) => peakMegabytes)),
    stdout: all[0].stdout,
  }));
}
