import assert from "node:assert/strict";
import { join } from "node:path";
import { builtInSuite, runSimulated, runSuite } from "../../mod.ts";
import { check, inconclusive, measure } from "../../rig/findings.ts";
import { atLeast } from "../../rig/limits.ts";
import { scratchFolder } from "../../testing/packproof.ts";
import { CACHE, PYTHON, testWith } from "../../testing/prerequisites.ts";
import { toyBench, toyClause, toySuite } from "../../testing/toy_bench.ts";
import { compareClauses } from "../compare.ts";

const JUNIT_SCHEMA = join(CACHE, "jenkins-junit.xsd");
const SERIAL = '=cmd|"x";@SUM(1) <b>&amp; ]]> 序列\u0007\n| [a](b)';

function output(program, args, cwd) {
  const { success, stdout, stderr } = new Deno.Command(program, { args, cwd }).outputSync();
  assert(success, new TextDecoder().decode(stderr));
  return new TextDecoder().decode(stdout);
}

const python = (script, cwd) => JSON.parse(output(PYTHON, ["-c", `import json\n${script}`], cwd));

function everyVerdict(out) {
  const suite = toySuite(
    toyClause("PASS", { judge: () => measure("cold", -40, atLeast(-41, "degC")) }),
    toyClause("FAIL", { judge: () => check("holds", false, { detail: SERIAL }) }),
    toyClause("THIN", { judge: () => inconclusive("-1 is too few") }),
    toyClause("ERROR", { procedure: () => Promise.reject(new Error("no reply")) }),
    toyClause("LACKING", { needs: ["meter"] }),
    toyClause("OFF", { notApplicable: () => "switched off" }),
  );
  return runSuite({ suite, out, bench: toyBench(), identity: { serial: SERIAL } });
}

testWith(
  { tools: ["xmllint", JUNIT_SCHEMA], python: ["xml"] },
  "JUnit XML fits the schema, keeps text as text and shows only a pass as one",
  async () => {
    using scratch = scratchFolder();
    const { directory } = await everyVerdict(scratch.path);
    output("xmllint", ["--noout", "--nonet", "--schema", JUNIT_SCHEMA, "junit.xml"], directory);
    const [cases, serial] = python(
      `import xml.etree.ElementTree as E
root = E.parse("junit.xml")
print(json.dumps([[[c.tag for c in t] for t in root.iter("testcase")], root.find(".//property[@name='serial']").get("value")]))`,
      directory,
    );
    assert.deepEqual(cases, [[], ["failure"], ["error"], ["error"], ["skipped"], ["skipped"]]);
    assert.equal(serial, SERIAL.replace("\u0007", "\uFFFD"));
  },
);

testWith(
  { python: ["csv"] },
  "no CSV cell runs as a formula, split at commas or semicolons, and numbers stay numbers",
  async () => {
    using scratch = scratchFolder();
    const { directory } = await everyVerdict(scratch.path);
    const rows = (delimiter) =>
      python(
        `import csv\nprint(json.dumps(list(csv.reader(open("measurements.csv", encoding="utf-8-sig", newline=""), delimiter="${delimiter}"))))`,
        directory,
      );
    const [header, ...body] = rows(",");
    assert(body.length === 6 && body.every((row) => row.length === header.length));
    assert.equal(body[0][header.indexOf("value")], "-40");
    for (const cell of [...body, ...rows(";")].flat()) assert(!/^[=+\-@]/.test(cell) || Number.isFinite(+cell), cell);
    const summary = Deno.readTextFileSync(join(directory, "summary.md"));
    assert(summary.includes("**SIMULATED**") && !summary.includes("<b>") && !summary.includes("[a](b)"));
  },
);

testWith(
  { tools: ["log2long", "asc2log"], python: ["can"] },
  "python-can and can-utils read the traffic back",
  async () => {
    using scratch = scratchFolder();
    const { directory } = await runSimulated({
      suite: await builtInSuite("bas"),
      out: scratch.path,
      only: ["BAS-CAN-10"],
    });
    const traced = Deno.readTextFileSync(join(directory, "trace.jsonl")).split("\n").filter((line) =>
      line.startsWith("[")
    )
      .map((line) => JSON.parse(line)[3]);
    assert(traced.length > 16);
    for (const name of ["can.log", "can.asc"]) {
      const script =
        `import can\nprint(json.dumps(["%03X#%s" % (m.arbitration_id, m.data.hex().upper()) for m in can.LogReader("${name}")]))`;
      assert.deepEqual(python(script, directory), traced);
    }
    assert.deepEqual(output("asc2log", ["-I", "can.asc"], directory).match(/\w+#\w+/g), traced);
    assert.equal(output("sh", ["-c", "log2long < can.log"], directory).trim().split("\n").length, traced.length);
  },
);

Deno.test("a comparison lists changed verdicts, and drift beyond the uncertainty alone", () => {
  const clause = (id, verdict, value) => ({
    id,
    title: id,
    verdict,
    measurements: [{ name: "x", value, uncertainty: 0.1, low: null, high: 2 }],
  });
  const { verdicts, drifts } = compareClauses([clause("A", "pass", 1), clause("B", "pass", 1)], [
    clause("A", "pass", 1.15),
    clause("B", "fail", 3),
  ]);
  assert.deepEqual(verdicts, [{ id: "B", title: "B", before: "pass", after: "fail" }]);
  assert.deepEqual(drifts.map(({ id }) => id), ["B"]);
});
