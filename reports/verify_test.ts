import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { builtInSuite, judgeCapture, readPublicKey, readSigner, runSimulated, verifyRun } from "../mod.ts";
import { packproof, scratchFolder } from "../testing/packproof.ts";
import { ROOT, testWith } from "../testing/prerequisites.ts";
import leakSuite from "../examples/leak-sensor/suite.ts";
import { writeKeyPair } from "./keys.ts";
import { seal } from "./manifest.ts";
import { RunFiles } from "./run_files.ts";

const suite = await builtInSuite("bas");
const check = (directory, key) => verifyRun(directory, { suiteOf: builtInSuite, key });
const lateStart = (await import("../drivers/simulated/bas/simulator.ts")).basSimulator.defects
  .find(({ breaks }) => breaks.includes("BAS-MODE-01")).name;

async function signedRun(out, more = {}) {
  const keyFile = join(out, "lab.key");
  const key = writeKeyPair(keyFile);
  const signer = readSigner(keyFile);
  return { key, keyFile, signer, ...await runSimulated({ suite, out, signer, only: ["BAS-MODE-01"], ...more }) };
}

function editResult({ directory, record, signer }, edit) {
  const edited = structuredClone(record);
  edit(edited, edited.clauses.find(({ id }) => id === "BAS-MODE-01"));
  Deno.writeTextFileSync(join(directory, "result.json"), JSON.stringify(edited));
  seal(directory, record.id, signer);
}

Deno.test("a changed byte in any file, signed or not, fails verify and is named", async () => {
  for (const more of [{}, { signer: undefined }]) {
    using scratch = scratchFolder();
    const { directory } = await signedRun(scratch.path, more);
    assert.deepEqual((await check(directory)).problems, []);
    for (const name of new RunFiles(directory).names) {
      const path = join(directory, name);
      const bytes = Deno.readFileSync(path);
      for (const at of [0, 2, bytes.length >> 1, bytes.length - 1]) {
        Deno.writeFileSync(path, bytes.with(at, bytes[at] ^ 1));
        const { problems, altered } = await check(directory);
        assert(altered && problems.length > 0, `${name}, byte ${at}`);
        if (name !== "manifest.json") assert(problems.join().includes(name), problems.join());
      }
      Deno.removeSync(path);
      assert.match((await check(directory)).problems.join(), new RegExp(`${name}.*removed`));
      Deno.writeFileSync(path, bytes);
    }
    Deno.writeTextFileSync(join(directory, "extra.txt"), "");
    assert.deepEqual((await check(directory)).problems, ["extra.txt was added"]);
  }
});

Deno.test("a result that was edited and signed again fails verify", async () => {
  using scratch = scratchFolder();
  const run = await signedRun(scratch.path, { defect: lateStart });
  const edits = [
    [(_, clause) => clause.verdict = "pass", /BAS-MODE-01 is pass in result.json, but the evidence gives fail/],
    [(_, clause) => clause.measurements[0].value = 1, /BAS-MODE-01 has measurements that/],
    [(_, clause) => clause.reason = "fine", /BAS-MODE-01 has words/],
    [(record, clause) => (record.only = ["BAS-CAN"], clause.verdict = "not-run"), /the evidence gives fail/],
    [(record) => record.clauses = record.clauses.filter(({ id }) => id !== "BAS-MODE-01"), /BAS-MODE-01 is missing/],
    [(record) => (record.source = "bench", delete record.simulation), /the source in result.json/],
    [(record) => record.only = [], /the status in result.json/],
    [(record) => record.counts.fail = 0, /counts/],
    [(record) => record.profile.settingsSha256 = "0".repeat(64), /the profile in result.json/],
    [(record) => record.capture = { file: "../../lab.key", options: {} }, /names a capture/],
  ];
  for (const [edit, expected] of edits) {
    editResult(run, edit);
    const { problems, altered } = await check(run.directory, run.key);
    assert.match(problems.join("\n"), expected);
    assert(altered);
  }
});

Deno.test("verdicts that differ under another version of the clauses fail verify, which names the version", async () => {
  using scratch = scratchFolder();
  const run = await signedRun(scratch.path);
  editResult(run, (record, clause) => (record.suiteVersion = "0", clause.reason = "worded otherwise"));
  assert.deepEqual((await check(run.directory)).problems, []);
  editResult(run, (record, clause) => (record.suiteVersion = "0", clause.verdict = "fail"));
  assert.match((await check(run.directory)).problems.at(-1), /possible cause.*version 0/);
});

Deno.test("a link in a run is reported and never followed", async () => {
  using scratch = scratchFolder();
  const { directory } = await signedRun(scratch.path);
  Deno.renameSync(join(directory, "trace.jsonl"), join(scratch.path, "outside"));
  Deno.symlinkSync(join(scratch.path, "outside"), join(directory, "trace.jsonl"));
  const { problems, recomputed } = await check(directory);
  assert.match(problems[0], /trace.jsonl is a link/);
  assert.equal(recomputed, undefined);
});

Deno.test("a capture's verdicts are recomputed from the copy in the run", async () => {
  using scratch = scratchFolder();
  const capture = join(ROOT, "examples/leak-sensor/sample.log");
  const { directory, record } = await judgeCapture({ suite: leakSuite, out: scratch.path, capture });
  const verify = () => verifyRun(directory, { suiteOf: () => leakSuite });
  assert.deepEqual((await verify()).problems, []);
  Deno.writeTextFileSync(join(directory, record.capture.file), "(1766300001.0) can0 2A0#000000\n", { append: true });
  seal(directory, record.id);
  assert.match((await verify()).problems[0], /LEAK-01 is pass in result.json, but the evidence gives fail/);
  assert.match((await check(directory)).problems[0], /--suite/);
  for (const [edit, expected] of [[{ file: "../x" }, /is missing/], [{ options: { clockTolerance: -1 } }, /damaged/]]) {
    const edited = { ...record, capture: { ...record.capture, ...edit } };
    Deno.writeTextFileSync(join(directory, "result.json"), JSON.stringify(edited));
    assert.match((await verify()).problems.join(), expected);
  }
});

Deno.test("the command line tells unsigned runs, other keys and moved folders apart", async () => {
  using scratch = scratchFolder();
  const { directory, keyFile } = await signedRun(scratch.path);
  const unsigned = await runSimulated({ suite, out: scratch.path, only: ["BAS-MODE-01"] });
  const other = join(scratch.path, "other.key");
  assert.equal((await packproof(["keygen", other])).code, 0);
  assert.equal((await packproof(["keygen", other])).code, 2);
  cpSync(directory, join(scratch.path, "moved"), { recursive: true });
  const cases = [
    [[join(scratch.path, "moved"), "--key", `${keyFile}.pub`], 0, /the key given/],
    [[directory, "--key", `${other}.pub`], 1, /another key/],
    [[unsigned.directory], 0, /unsigned/],
    [[unsigned.directory, "--key", `${keyFile}.pub`], 1, /no valid signature/],
  ];
  for (const [args, code, message] of cases) {
    const finished = await packproof(["verify", ...args]);
    assert.equal(finished.code, code);
    assert.match(finished.stdout, message);
  }
});

Deno.test("a private key is its owner's alone, and is in no file of a run", async () => {
  using scratch = scratchFolder();
  const { directory, keyFile } = await signedRun(scratch.path);
  assert.equal(Deno.statSync(keyFile).mode & 0o777, 0o600);
  const secret = Deno.readTextFileSync(keyFile).split("\n")[1];
  const files = new RunFiles(directory);
  assert(files.names.every((name) => !files.readText(name).includes(secret)));
  assert.throws(() => readPublicKey(keyFile), /not an Ed25519 public key/);
  Deno.chmodSync(keyFile, 0o644);
  assert.throws(() => readSigner(keyFile), /chmod 600/);
});

testWith({ tools: ["openssl"] }, "openssl alone checks a run's signature", async () => {
  using scratch = scratchFolder();
  const { directory, keyFile } = await signedRun(scratch.path);
  const args = [
    "pkeyutl",
    "-verify",
    "-pubin",
    "-inkey",
    `${keyFile}.pub`,
    "-rawin",
    "-in",
    "manifest.json",
    "-sigfile",
    "manifest.sig",
  ];
  const holds = () => new Deno.Command("openssl", { args, cwd: directory }).outputSync().success;
  assert(holds());
  Deno.writeTextFileSync(join(directory, "manifest.json"), " ", { append: true });
  assert(!holds());
});
