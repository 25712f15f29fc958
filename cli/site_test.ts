import assert from "node:assert/strict";
import { cpSync, existsSync } from "node:fs";
import { join } from "node:path";
import { builtInSuite } from "../api/built_in.ts";
import { judgeCapture } from "../reports/capture_run.ts";
import type { StoredRun } from "../reports/run_folder.ts";
import { lotSlug } from "../site/_lib/paths.ts";
import { packproof, scratchFolder } from "../testing/packproof.ts";
import { ROOT, testWith } from "../testing/prerequisites.ts";
import { basRun, benchRun, built, decide, filesOf, HOSTILE, newSigner, rewrite } from "../testing/sample_runs.ts";
import { Devices } from "./devices.ts";

type Files = Map<string, string>;

const SHORT = { only: ["BAS-MODE-01"] };
const headline = (html?: string) => html!.match(/class="verdict[^>]*><div>\s*<h2>([^<]*)/)![1];
const report = (files: Files, { record }: StoredRun) => files.get(`runs/${record.id}/index.html`)!;
const lotPage = (files: Files, lot: string) => files.get(`lots/${lotSlug("bas", lot)}.html`)!;
const holding = (files: Files, pattern: RegExp) =>
  [...files].filter((file) => pattern.test(file.join())).map(([name]) => name);
const pagesOf = (files: Files, { record }: StoredRun) =>
  [...files].filter(([name]) => name.includes(record.id) && name.endsWith(".html")).map(([, html]) => html);

function test(name: string, fn: (out: string) => Promise<void>) {
  Deno.test(name, async () => {
    using out = scratchFolder();
    await fn(out.path);
  });
}

test("only a verified run that passed every clause conforms, and each of its pages carries its marks", async (out) => {
  const real = await benchRun(out, () => {}, { signer: newSigner(join(out, "key")) });
  const [sound, failed] = [await basRun(out), await basRun(out, { defect: "bas-starts-late", ...SHORT })];
  const [selected, partial] = [await basRun(out, SHORT), await basRun(out, { signal: AbortSignal.abort() })];
  const forged = await basRun(out, { defect: "bas-starts-late" });
  rewrite(forged, ({ clauses }) => clauses.forEach((clause) => clause.verdict = "pass"), true);
  const files = await built(out);
  assert.deepEqual(
    [real, sound, failed, selected, partial, forged].map((run) => headline(report(files, run))),
    ["Conforms", "Conforms (simulated)", "Does not conform", "Incomplete", "Incomplete", "Altered or damaged"],
  );
  assert.equal(headline(files.get(`runs/${forged.record.id}/clause-BAS-MODE-01.html`)), "Fail, not verified");
  assert(!files.has(`runs/${forged.record.id}/result.json`));
  const marks = (run: StoredRun) =>
    pagesOf(files, run).map((html) => html.match(/class="watermark"[^>]*>([^<]*)/)?.[1]);
  assert.deepEqual(marks(real), Array(45).fill(undefined));
  assert.deepEqual(marks(partial), Array(45).fill("Simulated · Partial · Unsigned"));
  assert.deepEqual(marks(forged), Array(45).fill("Altered · Simulated · Unsigned"));
});

test("with keys, a run that none of them signed is not verified", async (out) => {
  const [ours, theirs] = ["ours", "theirs"].map((name) => newSigner(join(out, name)));
  const runs = [await basRun(out, { signer: ours }), await basRun(out, { signer: theirs }), await basRun(out)];
  await built(out);
  const files = await built(out, { keys: [ours.publicKey] });
  assert.deepEqual(runs.map((run) => headline(report(files, run))), [
    "Conforms (simulated)",
    "Not verified",
    "Not verified",
  ]);
});

test("a build keeps unchanged runs' pages, and notices an edit that keeps a file's size and date", async (out) => {
  const [kept, edited, removed] = [await basRun(out), await basRun(out), await basRun(out)];
  const page = join(out, "site", "runs", kept.record.id, "index.html");
  await built(out);
  const { ctime } = Deno.statSync(page);
  const trace = join(edited.directory, "trace.jsonl");
  const { mtime } = Deno.statSync(trace);
  Deno.writeTextFileSync(trace, Deno.readTextFileSync(trace).replace("3C4#", "3C5#"));
  Deno.utimeSync(trace, mtime!, mtime!);
  Deno.removeSync(removed.directory, { recursive: true });
  const files = await built(out);
  assert.deepEqual(Deno.statSync(page).ctime, ctime);
  assert.equal(headline(report(files, edited)), "Altered or damaged");
  assert.deepEqual(holding(filesOf(out), new RegExp(removed.record.id)), []);
  Deno.writeTextFileSync(page, "defaced");
  assert.equal(report(await built(out), kept), report(files, kept));
});

test("a cache that came with a supplier's folder is not believed", async (scratch) => {
  const [theirs, ours] = [join(scratch, "theirs"), join(scratch, "ours")];
  const run = await basRun(theirs, { defect: "bas-starts-late", ...SHORT });
  await built(theirs);
  for (const [name, text] of filesOf(theirs)) {
    if (!name.startsWith("site")) continue;
    Deno.writeTextFileSync(
      join(theirs, name),
      text.replaceAll("Does not conform", "Conforms").replaceAll("fail", "pass"),
    );
  }
  cpSync(theirs, ours, { recursive: true, preserveTimestamps: true });
  assert.equal(headline(report(await built(ours), run)), "Does not conform");
});

test("workers build the same pages as one thread does", async (out) => {
  const first = await basRun(out, { defect: "bas-starts-late", ...SHORT });
  const alone = await built(out);
  for (let seed = 2; seed <= 41; seed++) await basRun(out, { seed, ...SHORT });
  Deno.removeSync(join(out, "site-data"), { recursive: true });
  const shared = await built(out);
  assert.deepEqual(pagesOf(shared, first), pagesOf(alone, first));
  assert.equal([...shared.keys()].filter((name) => name.endsWith("certificate.html")).length, 41);
});

test("a capture that was just judged is not judged again, unless its result changed meanwhile", async (out) => {
  const capture = join((await basRun(join(out, "source"))).directory, "can.log");
  const suite = await builtInSuite("bas");
  const [whole, changed] = [await judgeCapture({ suite, out, capture }), await judgeCapture({ suite, out, capture })];
  rewrite(changed, ({ clauses }) => clauses.forEach((clause) => clause.verdict = "pass"), true);
  // A suite that cannot judge shows which runs were given to it.
  const devices = Object.assign(new Devices(), { suite: () => Promise.resolve({ ...suite, groups: [] }) });
  const files = await built(out, { devices, fresh: [whole, changed] });
  assert.deepEqual([whole, changed].map((run) => /Verified: every file/.test(report(files, run))), [true, false]);
});

test("a decision counts only while it covers exactly the lot's runs, and its signature holds", async (out) => {
  const unit = (serial: string, lot = "L1") => basRun(out, { identity: { serial, lot } });
  const signer = newSigner(join(out, "key"));
  const decision = async (options = {}) => headline(lotPage(await built(out, options), "L1"));
  const runs = [await unit("1"), await unit("2", "l1 ")];
  assert.equal(await decision(), "No decision");
  const file = await decide(out, runs, "", signer);
  assert.equal(await decision(), "Accepted (simulated)");
  assert.equal(await decision({ keys: [newSigner(join(out, "other")).publicKey] }), "Decision not trusted");

  const retest = await unit("2", "L2");
  assert.equal(await decision(), "Decision out of date");
  Deno.removeSync(retest.directory, { recursive: true });
  Deno.writeTextFileSync(join(runs[0].directory, "added.txt"), "");
  assert.equal(await decision(), "Decision out of date");
  Deno.removeSync(join(runs[0].directory, "added.txt"));
  Deno.writeTextFileSync(file, " ", { append: true });
  assert.equal(await decision(), "Decision not trusted");
});

test("a site for one customer or lot holds nothing of the others, also where it replaces a whole one", async (out) => {
  const ours = await basRun(out, { identity: { serial: "OURS-1", lot: "L1", customer: "Acme" } });
  const rival = { customer: "Rival Ltd", lot: "L1" };
  const others = [
    await basRun(out, { identity: { ...rival, serial: "RIVAL-1" }, defect: "bas-starts-late" }),
    await basRun(out, { identity: { ...rival, serial: "OURS-1", lot: "RIVAL-LOT" }, defect: "bas-slow-period" }),
  ];
  await decide(out, [ours, ...others], "name: Terms for Rival and Acme");
  Deno.mkdirSync(join(out, "runs", "rival-torn"));
  const foreign = new RegExp(["rival", ...others.map(({ record }) => record.id)].join("|"), "i");
  assert(holding(await built(out), foreign).length > 90);

  const limited = await built(out, { scope: { customer: "acme" } });
  assert.deepEqual(holding(limited, foreign), []);
  assert.equal(headline(lotPage(limited, "L1")), "Rejected");
  const lot = await built(out, { scope: { lot: "RIVAL-LOT" }, to: join(out, "public") });
  assert.deepEqual(holding(lot, new RegExp(`Acme|RIVAL-1|${ours.record.id}`)), []);
  await assert.rejects(built(out, { scope: { customer: "Nobody" } }), /Use one of: Acme, Rival Ltd/);
});

testWith({ tools: ["unzip"] }, "addresses and paths are published only in the evidence, which verifies", async () => {
  using scratch = scratchFolder();
  const out = scratch.path;
  const refuse = () => {
    throw new Error(`no answer from benchpsu7 (192.0.2.10:5025), nor at /dev/ttyUSB3; see ${out}/bench.yaml`);
  };
  const run = await benchRun(out, (bench) => {
    bench.instruments = [{ name: "psu", driver: "scpi", identity: "DP832 at benchpsu7, fe80::1c2a" }];
    bench.ports.supply = { kind: "supply", info: bench.ports.supply.info, on: refuse, off: refuse } as never;
  }, { ...SHORT, benchFile: "instruments: { psu: { address: 'benchpsu7:5025' } }", identity: { lot: "L1" } });
  await decide(out, [run], "");
  const secret = new RegExp(`benchpsu7|192\\.0\\.2|ttyUSB|fe80|${out}`);
  assert.match(JSON.stringify([run.record.unsafe, run.record.instruments]), secret);
  const files = await built(out);
  assert.deepEqual(holding(files, secret), []);
  assert.match(report(files, run), /no answer from \[withheld\]/);

  const zip = `runs/${run.record.id}/evidence.zip`;
  assert.deepEqual(holding(await built(out, { evidence: true }), secret), [zip]);
  assert(
    new Deno.Command("unzip", { args: [join(out, "site", zip), "-d", join(out, "received")] }).outputSync().success,
  );
  assert.equal((await packproof(["verify", join(out, "received", run.record.id)])).code, 0);
  assert(!(await built(out)).has(zip));
});

test("malformed, huge and hostile runs and decisions are reported, and stop nothing", async (out) => {
  const sound = await basRun(out);
  const odd = await basRun(out, SHORT);
  const long = { label: HOSTILE, role: "measured", points: Array.from({ length: 200_000 }, (_, x) => [x, x % 7]) };
  const axis = { label: HOSTILE, unit: HOSTILE };
  rewrite(odd, (record) => {
    Object.assign(record, {
      device: "gadget",
      title: HOSTILE,
      unsafe: [7],
      capture: { file: "x", options: {}, report: 1 },
    });
    Object.assign(record.clauses[0], {
      id: "index",
      reason: HOSTILE.repeat(50_000),
      actions: "none",
      otherAttempts: [0],
    });
    record.clauses[0].figures = [
      { kind: "curve", title: HOSTILE, x: axis, y: axis, series: [long] },
      { kind: "timing", title: "", from: 0, to: 0, lanes: [] },
      { kind: "heatMap", title: "", unit: "", values: [[], [null]] },
      { kind: "timing", title: "no lanes" },
      { kind: "histogram", title: "", unit: "", start: 1e308, width: -1, counts: [1] },
      { kind: "hologram", title: "" },
    ] as never;
  }, true);
  Deno.mkdirSync(join(out, "runs", "<b>torn"));
  Deno.mkdirSync(join(out, "decisions"));
  Deno.writeTextFileSync(
    join(out, "decisions", "odd.json"),
    '{"format":"packproof-decision","version":1,"lots":[null]}',
  );
  Deno.writeTextFileSync(join(out, "selftest.json"), "[]");
  const files = await built(out);
  assert.equal(headline(report(files, sound)), "Conforms (simulated)");
  assert.equal(headline(report(files, odd)), "Not checked");
  assert.match(files.get("index.html")!, /3 items could not be read.*&lt;b&gt;torn.*odd\.json.*selftest\.json/s);
  const clause = files.get(`runs/${odd.record.id}/clause-index.html`)!;
  assert.match(clause, /传感器 &lt;script&gt;.*too large to draw: 3/s);
  assert(clause.length < 100_000);
  assert.deepEqual(
    holding(files, /<script>alert|<img src=x|"49"|NaN|undefined/).filter((it) => it.endsWith("html")),
    [],
  );
});

test("a build never empties a folder of other files, nor follows a link out of its own", async (out) => {
  await basRun(out, SHORT);
  const precious = join(out, "precious");
  Deno.mkdirSync(precious);
  Deno.writeTextFileSync(join(precious, "notes.txt"), "keep");
  await assert.rejects(built(out, { to: precious }), /it holds other files/);
  await assert.rejects(built(out, { to: out }), /would mix/);
  Deno.removeSync(join(out, "site-data"), { recursive: true });
  for (const name of ["site", "site-data"]) Deno.symlinkSync(precious, join(out, name));
  await built(out);
  assert.deepEqual([...filesOf(precious)], [["notes.txt", "keep"]]);
});

test("the command needs only read, write and env; it takes a suite, a theme and two runs to compare", async (out) => {
  const suite = join(ROOT, "examples/leak-sensor/suite.ts");
  const capture = join(ROOT, "examples/leak-sensor/sample.log");
  const { stdout } = await packproof(["run", "--suite", suite, "--capture", capture, "--out", out, "--json"]);
  const { runs: [own] } = JSON.parse(stdout);
  const [a, b] = [await basRun(out, SHORT), await basRun(out, { defect: "bas-starts-late", ...SHORT })];
  Deno.mkdirSync(join(out, "theme/_data"), { recursive: true });
  Deno.writeTextFileSync(join(out, "theme/_data/brand.yml"), "name: Example Lab");
  const site = async (...flags: string[]) => {
    const permissions = ["--allow-read", `--allow-write=${out}`, "--allow-env"];
    const args = ["run", "--no-prompt", ...permissions, join(ROOT, "cli/main.ts"), "site", "--out", out, ...flags];
    const { code, stdout, stderr } = await new Deno.Command(Deno.execPath(), { args, cwd: ROOT }).output();
    assert.equal(code, 0, new TextDecoder().decode(stderr));
    assert(existsSync(new TextDecoder().decode(stdout).trim()));
    return filesOf(join(out, "site"));
  };
  assert.equal(headline((await site()).get(`runs/${own.id}/index.html`)), "Not checked");
  const files = await site("--suite", suite, "--theme", join(out, "theme"), "--compare", a.directory, b.record.id);
  assert.match(files.get(`runs/${own.id}/index.html`)!, /Verified: every file/);
  assert.match(report(files, a), /<b>Example Lab<\/b>/);
  assert.equal(holding(files, /1 verdict changed, and 1 measurement moved/).length, 1);
  assert.equal((await packproof(["site", "--out", join(out, "absent")])).code, 2);
});

test("an accepted lot's page shows a failure that its policy does not require", async (out) => {
  const run = await basRun(out, { defect: "bas-starts-late", identity: { serial: "1", lot: "L" } });
  await decide(out, [run], "require: [{ clauses: [BAS-CAN] }]");
  assert.match(lotPage(await built(out), "L"), /Found, and not counted.*BAS-MODE-01[^<]*failed/s);
});
