// `deno task bench [NAME...]`: all benchmarks, or those named.
import { benchTime } from "./bench_time.ts";
import { benchCaptures } from "./captures.ts";
import { benchManyRuns } from "./many_runs.ts";
import { benchSaturatedBus } from "./saturated_bus.ts";

const BENCHMARKS: Record<string, () => Promise<void>> = {
  "bench-time": benchTime,
  "captures": benchCaptures,
  "many-runs": benchManyRuns,
  "saturated-bus": benchSaturatedBus,
};

const names = Deno.args.length > 0 ? Deno.args : Object.keys(BENCHMARKS);
if (!names.every((name) => Object.hasOwn(BENCHMARKS, name))) {
  console.error(`The benchmarks are: ${Object.keys(BENCHMARKS).join(", ")}`);
  Deno.exit(2);
}
for (const name of names) await BENCHMARKS[name]();
