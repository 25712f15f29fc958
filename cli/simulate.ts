import process from "node:process";
import { createInterface } from "node:readline";
import { Command, Option } from "npm:commander@15.1.0";
import { planBench } from "../drivers/bench_file/plan.ts";
import { PacedClock } from "../drivers/serving/paced_clock.ts";
import { serveBench, type ServedBench } from "../drivers/serving/serve_bench.ts";
import { simulatedBench } from "../drivers/simulated/bench.ts";
import { InputError, messageOf } from "../rig/errors.ts";
import { addBenchFlags, benchAndSuite, type BenchFlags, profileOf } from "./bench_flags.ts";
import { examples, wholeNumber } from "./options.ts";
import { findDefect } from "./run_selection.ts";
import { stderr, stdout } from "./terminal.ts";

interface SimulateFlags extends BenchFlags {
  defect?: string;
  variant?: string;
  seed: number;
  control?: boolean;
}

function print(event: object): void {
  stdout.line(JSON.stringify(event, (_, value) => value === Infinity ? "open" : value));
}

async function obey(served: ServedBench): Promise<void> {
  for await (const command of createInterface({ input: process.stdin, terminal: false })) {
    if (command.trim() === "") continue;
    try {
      await served.control(command);
      print({ event: "done", command });
    } catch (thrown) {
      print({ event: "refused", command, reason: messageOf(thrown) });
    }
  }
}

async function simulate(flags: SimulateFlags): Promise<void> {
  const { file, suite, devices } = await benchAndSuite(flags);
  const plan = await planBench(file, suite);
  const simulator = await devices.simulator(suite.device);
  if (!simulator) throw new InputError(`The ${suite.device} suite has no simulated device.`);
  const defect = flags.defect === undefined ? undefined : await findDefect(devices, [suite.device], flags.defect);
  const { settings } = profileOf(flags, suite, flags.variant ?? defect?.variant);
  if (!file.simulated) stderr.line(`${file.name} should say "simulated: true", so that its runs are marked as such.`);
  const manual = plan.channels.filter(({ stated, spec }) => stated.manual && spec.kind !== "operator");
  if (manual.length > 0) {
    stderr.line(`Nothing moves the manual channels: ${manual.map(({ name }) => name).join(", ")}.`);
  }

  const stopped = Promise.withResolvers<void>();
  for (const signal of Deno.build.os === "windows" ? ["SIGINT"] as const : ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    Deno.addSignalListener(signal, stopped.resolve);
  }
  const unit = simulatedBench(simulator, { settings, seed: flags.seed, flaws: defect?.flaws, clock: new PacedClock() });
  try {
    const served = await serveBench(plan, {
      suite,
      unit,
      onChange: (change) => print({ event: "output", t: +unit.clock.now().toFixed(3), ...change }),
      warn: (message) => stderr.line(message),
    });
    print({ event: "ready" });
    stderr.line(`Ready: a simulated ${suite.device} device is behind ${file.name}. Ctrl-C stops it.`);
    await Promise.race([stopped.promise, ...flags.control ? [obey(served)] : []]);
    await served.close();
  } finally {
    await unit.close();
  }
}

/** `packproof simulate`. */
export function simulateCommand(): Command {
  const command = new Command("simulate").description("play a device and a bench file's instruments, in real time");
  return addBenchFlags(command)
    .addOption(new Option("--variant <name>", "a variant of the built-in profile").conflicts("profile"))
    .option("--defect <name>", "give the device a seeded defect")
    .option("--seed <n>", "the seed of its noise", wholeNumber, 1)
    .option("--control", "take faults from standard input, a line each, and end with it")
    .addHelpText(
      "after",
      examples(
        "simulate --bench examples/benches/bas-full.yaml",
        "simulate --bench examples/benches/orion-full.yaml --profile unit.yaml --control",
      ) +
        '\n\nIt prints JSON lines: {"event":"ready"}, and {"event":"output",...} whenever an output changes.\n' +
        "Faults: mute, garble, drop, unplug or heal INSTRUMENT; delay INSTRUMENT SECONDS;\n" +
        "press and release (the emergency stop).",
    )
    .action(simulate);
}
