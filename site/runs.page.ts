import { EXPORTS } from "../reports/exports/mod.ts";
import { folded } from "../reports/gate/requirements.ts";
import { countVerdicts, FILES, type RunRecord } from "../reports/run_record.ts";
import type { ClauseResult, Verdict } from "../rig/result.ts";
import type { PublishedRun } from "./_lib/model.ts";
import { applicable, marksOf, outcomeOf, unjudged } from "./_lib/outcome.ts";
import { lotSlug, type Page, page, PATHS } from "./_lib/paths.ts";
import type { Results } from "./_lib/results.ts";
import { RULE_WORDS, unitName } from "./_lib/words.ts";

const NO_VERDICT: Verdict[] = ["error", "inconclusive", "not-run", "not-applicable"];

// Thirty clauses that all lack one instrument are one thing to tell.
function gapsOf(clauses: ClauseResult[]): { verdict: Verdict; reason: string; clauses: ClauseResult[] }[] {
  return NO_VERDICT.flatMap((verdict) => {
    const byReason = Map.groupBy(clauses.filter((clause) => clause.verdict === verdict), ({ reason }) => reason);
    return [...byReason].map(([reason, clauses]) => ({ verdict, reason, clauses }));
  });
}

function instrumentsOf({ instruments, started, finished }: RunRecord): Record<string, unknown>[] {
  const lastDay = [started, finished].sort()[1].slice(0, 10);
  return instruments.map((each) => ({ ...each, overdue: (each.calibrationDue ?? lastDay) < lastDay }));
}

// Nothing in these files could carry a warning, so a run that is not verified has none.
function downloadsOf({ record, check }: PublishedRun): Record<string, string> {
  if (check.standing !== "verified") return {};
  const exports = Object.entries(EXPORTS).map(([name, render]) => [name, render(record)]);
  return { ...Object.fromEntries(exports), [FILES.result]: JSON.stringify(record) + "\n" };
}

/** Each run's report, certificate, clauses and downloads. They depend on that run alone, so a build can keep them. */
export default function* runs({ results }: { results: Results }): Generator<Page> {
  for (const slug of results.wanted) {
    const published = results.run(slug);
    const { record: run, check, evidence } = published;
    const { clauses, counts, identity } = run;
    const summary = results.summary(slug);
    const downloads = downloadsOf(published);
    const name = identity.serial ? `${run.title}, ${unitName(identity)}` : run.title;
    const shared = { slug, run, check, summary, section: "runs", marks: marksOf(summary), outcome: outcomeOf(summary) };
    const report = {
      ...shared,
      evidence,
      applicable: applicable(counts),
      unjudged: unjudged(counts),
      failures: clauses.filter(({ verdict }) => verdict === "fail"),
      gaps: gapsOf(clauses),
      groups: [...Map.groupBy(clauses, ({ group }) => group)]
        .map(([title, clauses]) => ({ title, clauses, counts: countVerdicts(clauses) })),
      instruments: instrumentsOf(run),
      rule: RULE_WORDS[run.decisionRule],
      lotPage: folded(identity.lot ?? "") ? PATHS.lot(lotSlug(run.device, identity.lot)) : undefined,
      downloads: Object.keys(downloads),
    };
    yield page(PATHS.run(slug), "run", { ...report, title: name });
    yield page(PATHS.certificate(slug), "certificate", { ...report, title: `Certificate: ${name}` });
    for (const [index, clause] of clauses.entries()) {
      yield page(PATHS.clause(slug, clause.id), "clause", {
        ...shared,
        title: `${clause.id} ${clause.title}: ${name}`,
        clause,
        rule: report.rule,
        readings: run.readings.filter((reading) => reading.clauses?.includes(clause.id)),
        previous: clauses[index - 1],
        next: clauses[index + 1],
      });
    }
    for (const [file, content] of Object.entries(downloads)) yield { url: `/runs/${slug}/${file}`, content };
  }
}
