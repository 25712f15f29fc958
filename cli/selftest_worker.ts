// One of the threads of `selftest`: it is told a trial's index, and answers with its result.
import { parentPort, workerData } from "node:worker_threads";
import { type Assignment, trialsOf } from "./selftest_trials.ts";

const trials = trialsOf(workerData as Assignment);
parentPort!.on("message", async (index: number) => parentPort!.postMessage(await (await trials)[index]() ?? null));
