import { dirname, resolve } from "node:path";
import { Command } from "npm:commander@15.1.0";
import type { RunRecord } from "../reports/run_record.ts";
import { messageOf } from "../rig/errors.ts";
import { isSelected } from "../rig/suite.ts";
import { Devices } from "./devices.ts";
import { examples } from "./options.ts";
import { addRunFlags, type RunFlags } from "./run_flags.ts";
import { benchRun, captureRuns, type FinishedRun, resumedRun, simulatedRuns } from "./run_sources.ts";
import { printSummary } from "./run_summary.ts";
import { type Output, stderr, stdout } from "./terminal.ts";

function isIncomplete({ counts, source, status, unsafe, clauses, only }: RunRecord, strict: boolean): boolean {
  if (counts.error > 0 || counts.pass === 0 || status === "partial" || unsafe) return true;
  if (counts.inconclusive > 0 && (strict || source !== "capture")) return true;
  return strict && clauses.some(({ id, verdict }) => verdict === "not-run" && isSelected(id, only));
}

function exitStatus(runs: FinishedRun[], strict = false): number {
  if (runs.some(({ interrupted }) => interrupted)) return 130;
  if (runs.some(({ record }) => record.counts.fail > 0)) return 1;
  return runs.some(({ record }) => isIncomplete(record, strict)) ? 3 : 0;
}

// The verdicts are already stored, so a site that cannot be built must not hide a failure's exit status.
async function publish(
  out: string,
  devices: Devices,
  fresh: FinishedRun[],
  summary: Output,
): Promise<string | undefined> {
  try {
    const { buildSite } = await import("./build_site.ts");
    const index = await buildSite({ out, devices, fresh });
    summary.line(`Site: ${index}`);
    return index;
  } catch (thrown) {
    stderr.line(`The site was not built: ${messageOf(thrown)}`);
    if (Deno.exitCode === 0) Deno.exitCode = 3;
  }
}

async function run(flags: RunFlags, command: Command): Promise<void> {
  const devices = await Devices.load(flags.suite);
  const sources = { resume: resumedRun, capture: captureRuns, bench: benchRun };
  const [, source = simulatedRuns] = Object.entries(sources).find(([flag]) => flag in flags) ?? [];
  const summary = flags.json ? stderr : stdout;
  const runs: FinishedRun[] = [];
  for await (const finished of source(devices, flags)) {
    runs.push(finished);
    if (finished.record.status === "partial") break;
  }
  for (const finished of runs) printSummary(summary, finished);
  Deno.exitCode = exitStatus(runs, flags.strict);
  const besideResumed = flags.resume !== undefined && command.getOptionValueSource("out") === "default";
  const out = besideResumed ? dirname(dirname(resolve(flags.resume!))) : flags.out;
  const site = flags.site && Deno.exitCode !== 130 ? await publish(out, devices, runs, summary) : undefined;
  if (flags.json) stdout.json({ runs: runs.map(({ record, directory }) => ({ ...record, directory })), site });
}

/** `packproof run`. */
export function runCommand(): Command {
  const command = new Command("run").description("judge a device on a bench, from a capture, or in simulation");
  return addRunFlags(command)
    .addHelpText(
      "after",
      examples(
        "run",
        "run --device bas --only BAS-MODE --seed 7",
        "run --bench bench.yaml --profile unit.yaml --serial 24-0017 --lot L42 --sign lab.key",
        "run --device orion --capture drive.blf --dbc Orion_CANBUS.dbc",
      ) +
        "\n\nExit status: 0 nothing failed; 1 a clause failed; 2 bad usage or input; 3 no failure, but a rig error,\n" +
        "no pass, or an inconclusive clause on a bench; 130 interrupted.",
    )
    .action(run);
}
