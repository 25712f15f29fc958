import type { Catalog } from "../site/_lib/model.ts";
import type { CheckOptions } from "./site_check.ts";

/** Below this many runs, starting workers takes longer than they save. */
const FEWEST_RUNS = 40;
const RUNS_IN_A_JOB = 10;
const MOST_WORKERS = 8;

/** What a worker is asked to do. `data` is the data folder. */
export type Job =
  | { kind: "check"; data: string; directories: string[]; options: Pick<CheckOptions, "trusted" | "evidence"> }
  | { kind: "render"; data: string; catalog: Catalog; site: string; theme?: string };

/** What it answers. */
export type Answer<T> = { results: T[] } | { failure: string };

function ask<T>(worker: Worker, job: Job): Promise<T[]> {
  return new Promise((resolve, reject) => {
    worker.onmessage = ({ data }: MessageEvent<Answer<T>>): void =>
      "results" in data ? resolve(data.results) : reject(new Error(data.failure));
    worker.onerror = (event): void => {
      event.preventDefault();
      reject(new Error(event.message));
    };
    worker.postMessage(job);
  });
}

/** Spreads the work on many runs over the cores. Workers start when first needed. */
export class SiteWorkers {
  readonly #count = Math.min(navigator.hardwareConcurrency, MOST_WORKERS);
  readonly #workers: Worker[] = [];

  /** Whether this many runs are worth sharing out. */
  pays(runs: number): boolean {
    return this.#count > 1 && runs >= FEWEST_RUNS;
  }

  /** Does a job for each few of the items, and gives the results in their order. */
  async share<I, T>(items: readonly I[], jobOf: (some: I[]) => Job): Promise<T[]> {
    while (this.#workers.length < this.#count) {
      this.#workers.push(new Worker(new URL("./site_worker.ts", import.meta.url), { type: "module" }));
    }
    const results: T[][] = [];
    let next = 0;
    await Promise.all(this.#workers.map(async (worker) => {
      while (next * RUNS_IN_A_JOB < items.length) {
        const index = next++;
        results[index] = await ask<T>(worker, jobOf(items.slice(index * RUNS_IN_A_JOB, (index + 1) * RUNS_IN_A_JOB)));
      }
    }));
    return results.flat();
  }

  [Symbol.dispose](): void {
    for (const worker of this.#workers) worker.terminate();
  }
}
