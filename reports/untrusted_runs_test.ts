import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import suite, { simulator } from "../examples/leak-sensor/simulated.ts";
import { runSimulated, verifyRun } from "../mod.ts";
import { packproof, scratchFolder } from "../testing/packproof.ts";
import { testWith } from "../testing/prerequisites.ts";
import { measurementsCsv } from "./exports/csv.ts";
import { checkDecisionFile, writeDecision } from "./gate/decision_file.ts";
import { gate } from "./gate/gate.ts";
import { seal } from "./manifest.ts";

/** Verifies copies of one run, each with some files edited (or removed) and sealed again. */
async function resealer(out) {
  const { directory, record } = await runSimulated({ suite, simulator, out, defect: "leak-slow" });
  let copies = 0;
  return async (edits, judge = suite) => {
    const copy = join(out, `copy-${copies++}`);
    cpSync(directory, copy, { recursive: true });
    for (const [name, edit] of Object.entries(edits)) {
      const path = join(copy, name);
      if (edit) Deno.writeTextFileSync(path, edit(Deno.readTextFileSync(path)));
      else Deno.removeSync(path);
    }
    seal(copy, record.id);
    const found = await verifyRun(copy, { suiteOf: () => judge });
    return { ...found, said: found.problems.join("\n") };
  };
}

const stating = (fields) => (text) => JSON.stringify({ ...JSON.parse(text), ...fields });

Deno.test("an export that was edited or removed and sealed again fails verify, whatever version the run names", async () => {
  using scratch = scratchFolder();
  const verify = await resealer(scratch.path);
  for (const fields of [{}, { release: "0.0.1" }, { suiteVersion: "0" }]) {
    const result = { "result.json": stating(fields) };
    const untouched = await verify(result);
    assert.equal(untouched.said, "");
    assert.equal(untouched.unchecked !== undefined, Object.keys(fields).length > 0);
    for (const name of ["junit.xml", "measurements.csv", "summary.md", "can.log", "can.asc"]) {
      const edited = await verify({ ...result, [name]: (text) => text.replace(/fail|2A0/, "pass") });
      assert.match(edited.said, new RegExp(`${name} does not say`));
      assert.match((await verify({ ...result, [name]: null })).said, new RegExp(`${name} was removed`));
    }
  }
});

Deno.test("a run that is older than a clause fails verify, but is not called altered", async () => {
  using scratch = scratchFolder();
  const [{ title, clauses }] = suite.groups;
  const later = {
    ...suite,
    version: "2",
    groups: [{ title, clauses: [...clauses, { ...clauses[0], id: "LEAK-03" }] }],
  };
  const { said, altered } = await (await resealer(scratch.path))({}, later);
  assert.match(said, /possible cause.*version 1/);
  assert(!altered);
});

Deno.test("a trace that the rig cannot have written is refused", async () => {
  using scratch = scratchFolder();
  const verify = await resealer(scratch.path);
  const body = (text) => text.slice(text.indexOf("\n"));
  const resumed = { "result.json": stating({ resumed: ["2030-01-01T00:00:00Z"] }) };
  assert.match((await verify({ "trace.jsonl": (text) => text + text })).said, /another header/);
  assert.match((await verify({ "trace.jsonl": (text) => text + body(text) })).said, /repeats the procedure of LEAK-01/);
  assert.match((await verify({ ...resumed, "trace.jsonl": (text) => text + text })).said, /repeats the procedure/);
  const cut = await verify({ "trace.jsonl": (text) => text.slice(0, text.lastIndexOf('"end"')) });
  assert.equal(cut.recomputed.status, "partial");
  assert(cut.altered);
});

Deno.test("files past a limit get a message that names it", async () => {
  using scratch = scratchFolder();
  const verify = await resealer(scratch.path);
  const deep = "[".repeat(100_000) + "]".repeat(100_000);
  const adding = (lines) => ({ "trace.jsonl": (text) => text + lines });
  const buses = Array.from({ length: 40 }, (_, i) => `b${i}`);
  const channels = Object.fromEntries(buses.map((name) => [name, { kind: "can" }]));
  const manyBuses = [
    { format: "packproof-trace", version: 1, device: "leak", simulated: true, channels },
    { t: 0, begin: [] },
    ...buses.map((name) => [0, name, "rx", "123#"]),
  ].map((line) => JSON.stringify(line)).join("\n");
  const cases = [
    [{ "result.json": (text) => text.replace("{", `{"x":${deep},`) }, /result.json nests deeper/],
    [{ "result.json": () => `[${"0,".repeat(4_000_000)}0]` }, /4 million values/],
    [{ "result.json": stating({ notes: Array(500_000).fill(0) }) }, /damaged at notes.0/],
    [{ "result.json": stating({ identity: { serial: "x".repeat(20_000) } }) }, /damaged at identity.serial/],
    [adding(`{"t":0,"begin":${deep}}`), /trace.jsonl, line \d+ nests deeper/],
    [adding('{"t":0,"begin":[]}\n'.repeat(100_001)), /limit of 100000 attempts/],
    [adding("\n".repeat(2_000_001)), /limit of 2 million events/],
    [
      adding('{"t":0,"begin":[]}\n' + `{"t":0,"on":"a","type":"b","value":[${"0,".repeat(1e6)}0]}\n`.repeat(13)),
      /12 million/,
    ],
    [{ "trace.jsonl": () => manyBuses }, /limit of 32 buses/],
  ];
  for (const [edits, expected] of cases) assert.match((await verify(edits)).said, expected);
});

Deno.test("no length of white space hides a formula from the CSV's guard", async () => {
  using scratch = scratchFolder();
  const { record } = await runSimulated({ suite, simulator, out: scratch.path });
  for (const spaces of [0, 19, 20, 500]) {
    assert.match(measurementsCsv({ ...record, identity: { serial: " ".repeat(spaces) + "=1" } }), /,"' *=1"/);
  }
});

testWith({ tools: ["mkfifo"] }, "an unsigned decision is not verified, and a pipe is never opened", async () => {
  using scratch = scratchFolder();
  const { directory } = await runSimulated({ suite, simulator, out: scratch.path });
  const path = join(scratch.path, "lot 42.json");
  Deno.renameSync(writeDecision(await gate([directory], { suites: [suite] }), scratch.path), path);
  const { code, stdout } = await packproof(["verify", path]);
  assert.equal(code, 1);
  assert.match(stdout, /it is not signed/);
  const pipes = [join(scratch.path, "lot 42.sig"), join(scratch.path, "pipe.json"), join(directory, "pipe")];
  new Deno.Command("mkfifo", { args: pipes }).outputSync();
  for (const file of [path, pipes[1]]) assert.match(checkDecisionFile(file).problems[0], /not a plain file/);
  assert.match((await verifyRun(directory, { suiteOf: () => suite })).problems[0], /not a plain file/);
});
