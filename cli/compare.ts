import { Command } from "npm:commander@15.1.0";
import { compareClauses } from "../reports/compare.ts";
import { cautions } from "../reports/exports/cautions.ts";
import { RunFiles } from "../reports/run_files.ts";
import { FILES, type RunRecord } from "../reports/run_record.ts";
import { parseRunRecord } from "../reports/run_schema.ts";
import { describeLimits, describeMeasured } from "../rig/describe.ts";
import { InputError, messageOf } from "../rig/errors.ts";
import { examples } from "./options.ts";
import { stdout } from "./terminal.ts";

function readRun(directory: string): RunRecord {
  try {
    return parseRunRecord(new RunFiles(directory).readText(FILES.result));
  } catch (thrown) {
    throw new InputError(`Cannot read the run ${directory}: ${messageOf(thrown)}. Give a folder from OUT/runs/.`);
  }
}

function compare(first: string, second: string, { json }: { json?: boolean }): void {
  const [a, b] = [first, second].map(readRun);
  if (a.device !== b.device) throw new InputError(`Cannot compare a run of ${a.device} with a run of ${b.device}`);
  const { verdicts, drifts } = compareClauses(a.clauses, b.clauses);
  if (json) return stdout.json({ before: a.id, after: b.id, verdicts, drifts });
  stdout.line([a, b].map((run) => [run.id, ...cautions(run)].join(" ")).join(" -> "));
  stdout.line(`Verdicts that changed: ${verdicts.length}`, "bold");
  for (const { id, title, before, after } of verdicts) {
    stdout.line(`  ${id} ${title}: ${before ?? "absent"} -> ${after ?? "absent"}`);
  }
  stdout.line(`Measurements that moved by more than their uncertainty, or have other limits: ${drifts.length}`, "bold");
  for (const { id, before, after, limitsChanged } of drifts) {
    const limits = limitsChanged ? `${describeLimits(before)} -> ${describeLimits(after)}` : describeLimits(after);
    stdout.line(
      `  ${id} ${before.name}: ${describeMeasured(before)} -> ${describeMeasured(after)} (limits: ${limits})`,
    );
  }
}

/** `packproof compare`. */
export function compareCommand(): Command {
  return new Command("compare")
    .description("list changed verdicts and drifted measurements between two runs, as their results state them")
    .argument("<before>", "a run's folder")
    .argument("<after>", "another run of the same device")
    .option("--json", "print the differences as JSON")
    .addHelpText("after", examples("compare type-test/runs/bas-* out/runs/bas-*"))
    .action(compare);
}
