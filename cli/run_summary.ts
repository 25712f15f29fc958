import { cautions } from "../reports/exports/cautions.ts";
import type { StoredRun } from "../reports/run_folder.ts";
import { countVerdicts, describeCounts } from "../reports/run_record.ts";
import { describeLimits, describeMeasured } from "../rig/describe.ts";
import type { ClauseResult } from "../rig/result.ts";
import type { Output } from "./terminal.ts";

const MOST_IDS = 6;

function printFailure(out: Output, { id, title, requirement, measurements, notes }: ClauseResult): void {
  out.line();
  out.verdictLine("fail", `${id} ${title}`);
  out.line(`  Requirement: ${requirement}`);
  for (const measurement of measurements.filter(({ verdict }) => verdict === "fail")) {
    const { name, at, detail, setting } = measurement;
    out.line(`  ${name}`);
    out.line(`    expected  ${describeLimits(measurement)}${setting ? ` (agreed in the profile: ${setting})` : ""}`);
    out.line(`    measured  ${describeMeasured(measurement)}${detail ? ` (${detail})` : ""}`);
    if (at !== undefined) out.line(`    when      ${at.toFixed(3)} s into the run`);
  }
  for (const note of notes) out.line(`  ${note}`);
}

// Clauses that share a reason share a line.
function printUnjudged(out: Output, clauses: ClauseResult[]): void {
  const open = clauses.filter(({ verdict }) => verdict !== "pass" && verdict !== "fail");
  if (open.length > 0) out.line();
  for (const alike of Map.groupBy(open, ({ verdict, reason }) => verdict + reason).values()) {
    const ids = alike.length > MOST_IDS ? `${alike.length} clauses` : alike.map(({ id }) => id).join(", ");
    out.verdictLine(alike[0].verdict, `${ids}: ${alike[0].reason}`);
  }
}

/** A run for people: verdicts by group, what was not judged and why, then each failure in full. */
export function printSummary(out: Output, { record, directory }: StoredRun): void {
  const { clauses, counts } = record;
  out.line();
  out.line([record.title, ...cautions(record)].join(" - "), "bold");
  const groups = Map.groupBy(clauses, ({ group }) => group);
  const width = Math.max(...[...groups.keys()].map((group) => group.length));
  for (const [group, members] of groups) {
    out.line(`  ${group.padEnd(width)}  ${describeCounts(countVerdicts(members))}`);
  }
  printUnjudged(out, clauses);
  for (const clause of clauses.filter(({ verdict }) => verdict === "fail")) printFailure(out, clause);
  out.line();
  const judged = counts.pass + counts.fail + counts.inconclusive;
  out.line(`${judged} of ${clauses.length} clauses judged: ${describeCounts(counts)}`, "bold");
  if (record.stopped) {
    out.line(`The run is partial: ${record.stopped}. Go on with: packproof run --resume ${directory}`, "yellow");
  }
  out.line(`Run: ${directory}`);
}
