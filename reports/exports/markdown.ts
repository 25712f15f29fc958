import { VERDICTS } from "../../rig/result.ts";
import { countVerdicts, describeCounts, type RunRecord } from "../run_record.ts";
import { cautions } from "./cautions.ts";

function literal(text: string): string {
  return text.replace(/\p{Cc}+/gu, " ").replace(/[\\`*_[\]<>|&~#!$@]|:(?=\/\/)/g, "\\$&");
}

function table(header: string[], rows: string[][]): string {
  return [header, header.map(() => "---"), ...rows.map((row) => row.map(literal))]
    .map((row) => `| ${row.join(" | ")} |`).join("\n");
}

/** A run in a page of Markdown, for a CI job's summary. */
export function markdownSummary(run: RunRecord): string {
  const { serial, lot } = run.identity;
  const facts = [serial && `Serial ${serial}`, lot && `lot ${lot}`, `source ${run.source}`, `run ${run.id}`];
  const groups = [...Map.groupBy(run.clauses, ({ group }) => group)]
    .map(([group, clauses]) => [group, describeCounts(countVerdicts(clauses))]);
  const open = run.clauses.filter(({ verdict, reason }) => verdict !== "pass" && reason !== "not selected")
    .sort((a, b) => VERDICTS.indexOf(a.verdict) - VERDICTS.indexOf(b.verdict))
    .map(({ id, title, verdict, reason }) => [id, title, verdict, reason]);
  return [
    `## ${literal(run.title)}: ${describeCounts(run.counts)}`,
    ...cautions(run).map((caution) => `**${caution}**`),
    literal(facts.filter(Boolean).join(", ")),
    table(["Group", "Verdicts"], groups),
    ...open.length > 0 ? [table(["Clause", "Title", "Verdict", "Reason"], open)] : [],
  ].join("\n\n") + "\n";
}
