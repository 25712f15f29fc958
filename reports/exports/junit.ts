import { create } from "npm:xmlbuilder2@4.1.0";
import { describeMeasurement } from "../../rig/describe.ts";
import type { ClauseResult } from "../../rig/result.ts";
import type { RunRecord } from "../run_record.ts";
import { cautions } from "./cautions.ts";

// An inconclusive clause is an error, not a skip: most CI systems show a skipped test as green.
const ELEMENT = {
  "fail": "failure",
  "error": "error",
  "inconclusive": "error",
  "not-run": "skipped",
  "not-applicable": "skipped",
} as const;

// The builder takes "&amp;" in a text for an entity, and lets characters through that XML forbids.
function literal(text: string): string {
  return text.toWellFormed().replace(/[^\t\n\r\x20-\uFFFD]/g, "\uFFFD").replaceAll("&", "&amp;");
}

function seconds({ start = 0, end = 0 }: ClauseResult): string {
  return (end - start).toFixed(3);
}

/** A run as JUnit XML, in a form that both the Ant and the Jenkins schema allow. */
export function junitXml(run: RunRecord): string {
  const { counts } = run;
  const partial = run.status === "partial";
  const suite = create({ version: "1.0", encoding: "UTF-8" }).ele("testsuites").ele("testsuite", {
    name: literal([run.title, ...cautions(run)].join(" - ")),
    package: run.device,
    id: 0,
    timestamp: run.started.slice(0, 19),
    hostname: "localhost",
    tests: run.clauses.length + +partial,
    failures: counts.fail,
    errors: counts.error + counts.inconclusive + +partial,
    skipped: counts["not-run"] + counts["not-applicable"],
    time: run.duration.toFixed(3),
  });
  const properties = suite.ele("properties");
  const { serial, lot } = run.identity;
  for (const [name, value] of Object.entries({ run: run.id, source: run.source, status: run.status, serial, lot })) {
    if (value) properties.ele("property", { name, value: literal(value) });
  }
  for (const clause of run.clauses) {
    const { id, title, group, verdict, reason, requirement, measurements } = clause;
    const names = { name: literal(`${id} ${title}`), classname: literal(`${run.device}.${group}`) };
    const testcase = suite.ele("testcase", { ...names, time: seconds(clause) });
    if (verdict === "pass") continue;
    const message = literal(`${verdict}: ${reason}`);
    if (ELEMENT[verdict] === "skipped") testcase.ele("skipped").txt(message);
    else {
      const body = [requirement, ...measurements.map(describeMeasurement)].join("\n");
      testcase.ele(ELEMENT[verdict], { type: verdict, message }).txt(literal(body));
    }
  }
  if (partial) {
    suite.ele("testcase", { name: "The run is complete", classname: run.device, time: "0" })
      .ele("error", { type: "partial", message: literal(run.stopped ?? "") });
  }
  suite.ele("system-out").up().ele("system-err");
  return suite.end({ prettyPrint: true }) + "\n";
}
