import { once } from "node:events";
import { Worker } from "node:worker_threads";
import type { CheckName, ProbeResult } from "../reports/selftest_record.ts";
import { InputError } from "../rig/errors.ts";
import { planSelftest } from "../selftest/plan.ts";
import type { Depth } from "../selftest/probe.ts";
import { Devices } from "./devices.ts";

/** The self-test of one device, as plain data that a thread can be given. */
export interface Assignment extends Depth {
  device: string;
  suiteFiles: string[];
  checks: CheckName[];
}

export async function trialsOf(assignment: Assignment): Promise<ReturnType<typeof planSelftest>> {
  const { device, suiteFiles, checks } = assignment;
  const devices = await Devices.load(suiteFiles);
  const simulator = await devices.simulator(device);
  if (!simulator) throw new InputError(`Cannot self-test ${device}: its suite file exports no \`simulator\``);
  return planSelftest({ ...assignment, suite: await devices.suite(device), simulator }, checks);
}

/** Runs an assignment's trials on `jobs` threads, this one among them. The results keep the plan's order. */
export async function runTrials(
  assignment: Assignment,
  jobs: number,
  onResult: (result: ProbeResult, done: number, total: number) => void,
): Promise<ProbeResult[]> {
  const trials = await trialsOf(assignment);
  const results: (ProbeResult | undefined)[] = [];
  let [next, done] = [0, 0];
  const work = async (run: (index: number) => Promise<ProbeResult | undefined>): Promise<void> => {
    for (let index; (index = next++) < trials.length;) {
      const result = results[index] = await run(index);
      done++;
      if (result) onResult(result, done, trials.length);
    }
  };
  const inThread = async (): Promise<void> => {
    const worker = new Worker(new URL("./selftest_worker.ts", import.meta.url), { workerData: assignment });
    try {
      await work(async (index) => {
        worker.postMessage(index);
        return (await once(worker, "message"))[0] ?? undefined;
      });
    } finally {
      await worker.terminate();
    }
  };
  await Promise.all([work((index) => trials[index]()), ...Array.from({ length: Math.max(0, jobs - 1) }, inThread)]);
  return results.filter((result) => result !== undefined);
}
