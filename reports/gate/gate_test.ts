import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { basename, join } from "node:path";
import { stringify } from "npm:yaml@2.9.1";
import { basSimulator } from "../../drivers/simulated/bas/simulator.ts";
import leakSuite, { simulator } from "../../examples/leak-sensor/simulated.ts";
import { simulatedBench } from "../../drivers/simulated/bench.ts";
import { builtInSuite, judgeCapture, readSigner, runSimulated, runSuite } from "../../mod.ts";
import { packproof, scratchFolder } from "../../testing/packproof.ts";
import { ROOT } from "../../testing/prerequisites.ts";
import { VirtualClock } from "../../rig/virtual_clock.ts";
import { seal } from "../manifest.ts";
import { fingerprint, writeKeyPair } from "../keys.ts";
import { POLICY_TEMPLATE } from "../policy_template.ts";
import { gate } from "./gate.ts";
import { readPolicy } from "./policy.ts";
import { chanceOfAcceptance } from "./sampling.ts";

const file = (text) => ({ name: "policy.yaml", bytes: new TextEncoder().encode(text) });

Deno.test("the story of a lot of 13: a critical defect rejects it; a minor one is waived until the waiver expires", async () => {
  using scratch = scratchFolder();
  const at = (name) => join(scratch.path, name);
  const suite = await builtInSuite("bas");
  writeKeyPair(at("supplier.key"));
  writeKeyPair(at("quality.key"));
  const signer = readSigner(at("supplier.key"));
  const defectOf = (id) => basSimulator.defects.find(({ breaks, variant }) => breaks.join() === id && !variant).name;
  const unit = async (seed, defect) =>
    await runSimulated({ suite, out: at("out"), signer, seed, defect, identity: { serial: `SN-${seed}`, lot: "L42" } });
  const sound = [];
  for (let seed = 1; seed <= 12; seed++) sound.push(await unit(seed));
  const [critical, minor] = [await unit(13, defectOf("BAS-MODE-01")), await unit(14, defectOf("BAS-INSP-02"))];
  const plan = { sample_size: 13, accept: 0 };
  Deno.writeTextFileSync(
    at("policy.yaml"),
    stringify({
      require: [{ class: "major" }, { clauses: ["BAS-MODE", "BAS-WAKE"], class: "critical" }, {
        clauses: ["BAS-INSP"],
        class: "minor",
      }],
      profile_sha256: critical.record.profile.settingsSha256,
      decision_rule: "guard-band",
      trusted_keys: ["supplier.key.pub"],
      waivers: [{
        clause: "BAS-INSP-02",
        scope: { lots: ["l42"] },
        reason: "M5 agreed",
        approver: "Quality",
        expires: "2099-06-30",
      }],
      sampling: { critical: plan, major: plan, minor: plan },
      allow: { simulated: true },
    }),
  );
  const decide = (last, ...more) =>
    packproof([
      "gate",
      ...[...sound, ...last].map(({ directory }) => directory),
      "--policy",
      at("policy.yaml"),
      "--out",
      at("out"),
      ...more,
    ]);

  const rejected = await decide([critical]);
  assert.equal(rejected.code, 1);
  assert.match(
    rejected.stdout,
    /REJECTED {2}lot L42 of bas - SIMULATED\n +A critical clause failed in unit SN-13 \(BAS-MODE-01\)/,
  );
  assert.match(rejected.stdout, /87.8 % at 1 % bad, 51.3 % at 5 % bad, 25.4 % at 10 % bad/);

  const waived = await decide([minor], "--as-of", "2099-06-30", "--sign", at("quality.key"));
  assert.equal(waived.code, 0, waived.stdout + waived.stderr);
  assert.match(waived.stdout, /BAS-INSP-02: fail, waived by Quality/);
  const decision = waived.stderr.match(/Decision: (.*)/)[1];
  assert.equal((await packproof(["verify", decision, "--key", at("quality.key.pub")])).code, 0);
  Deno.writeTextFileSync(decision, Deno.readTextFileSync(decision).replace("L42", "L43"));
  assert.equal((await packproof(["verify", decision])).code, 1);

  const expired = await decide([minor], "--as-of", "2099-07-01");
  assert.equal(expired.code, 1);
  assert.match(expired.stdout, /waiver expired on 2099-06-30/);
  assert.match((await decide([sound[0]])).stdout, /needs 13 distinct serial numbers, and the lot has 12/);
});

/** Runs of the example sensor that claim a real bench, and a gate for them. */
function lab(out) {
  let runs = 0;
  const run = async ({ flaws, serial = "A", lot = "L", replaces, instruments = [], at = runs++, ...more } = {}) => {
    const clock = new VirtualClock(at);
    const bench = { ...simulatedBench(simulator, { settings: {}, flaws, clock }), simulated: false, instruments };
    return (await runSuite({ suite: leakSuite, out, bench, identity: { serial, lot, replaces }, ...more })).directory;
  };
  const reasons = async (directories, policy) => {
    const { accepted, lots } = await gate(directories, {
      suites: [leakSuite],
      policy: policy && file(stringify(policy)),
    });
    return accepted
      ? "accepted"
      : lots.flatMap((lot) => [...lot.reasons, ...lot.units.flatMap((unit) => unit.reasons)]).join("\n");
  };
  return { run, reasons };
}

const SLOW = { flaws: { delay: 0.6 } };

Deno.test("with no policy, only whole, real, unaltered runs that pass everything are accepted", async () => {
  using scratch = scratchFolder();
  const { run, reasons } = lab(scratch.path);
  const good = await run();
  assert.equal(await reasons([good]), "accepted");
  assert.match(await reasons([await run(SLOW)]), /LEAK-02.*failed/);
  assert.match(await reasons([await run({ only: ["LEAK-01"] })]), /LEAK-02 is required but not-run/);
  assert.match(await reasons([await run({ signal: AbortSignal.abort("stopped") })]), /it is partial/);
  assert.match(
    await reasons([(await runSimulated({ suite: leakSuite, simulator, out: scratch.path })).directory]),
    /it is simulated/,
  );
  Deno.writeTextFileSync(join(good, "summary.md"), "All fine");
  const lenient = { allow: { simulated: true, partial: true, verdicts: ["not-run", "inconclusive", "error"] } };
  assert.match(await reasons([good], lenient), /altered.*summary.md was changed/);
  assert.match(
    await reasons([await run({ signal: AbortSignal.abort("stopped") })], lenient),
    /No required clause passed/,
  );
});

Deno.test("runs of one unit add up, and no retest hides a failure, even under another lot or spelling", async () => {
  using scratch = scratchFolder();
  const { run, reasons } = lab(scratch.path);
  const halves = [await run({ only: ["LEAK-01"] }), await run({ only: ["LEAK-02"] })];
  assert.equal(await reasons(halves), "accepted");
  assert.match(await reasons(halves, { combine: "single-run" }), /required but not-run/);
  assert.match(await reasons([halves[0], await run({ only: ["LEAK-02"], serial: "B" })]), /required but not-run/);
  const retest = [await run({ ...SLOW, serial: "sn-1" }), await run({ serial: "ＳＮ-1 ", lot: "M" })];
  for (const combine of ["add-up", "single-run"]) {
    assert.equal((await reasons(retest, { combine })).match(/A major clause failed/g).length, 2);
  }
});

Deno.test("an accept number bears failures of its class, but no missing evidence and no copied run", async () => {
  using scratch = scratchFolder();
  const { run, reasons } = lab(scratch.path);
  const policy = { sampling: { major: { sample_size: 3, accept: 1 } } };
  const two = [await run({ serial: "1" }), await run({ ...SLOW, serial: "2" })];
  assert.equal(await reasons([...two, await run({ serial: "3" })], policy), "accepted");
  assert.match(await reasons([...two, await run({ ...SLOW, serial: "3" })], policy), /allows 1 such unit/);
  assert.match(await reasons([...two, await run({ serial: "3", only: ["LEAK-01"] })], policy), /incomplete for unit 3/);
  assert.match(await reasons([...two, await run({ serial: "" })], policy), /the lot has 2/);
  cpSync(two[0], join(scratch.path, "copy"), { recursive: true });
  assert.match(await reasons([...two, join(scratch.path, "copy")], policy), /the lot has 2/);
});

Deno.test("loosened limits, other rules, unknown keys, old runs and overdue instruments are refused", async () => {
  using scratch = scratchFolder();
  const { run, reasons } = lab(scratch.path);
  const profile = (text) => ({ profile: file(text) });
  const agreed = await run(profile("alarm_within: 0.5"));
  const { settingsSha256 } = JSON.parse(Deno.readTextFileSync(join(agreed, "result.json"))).profile;
  const pinned = { profile_sha256: settingsSha256 };
  assert.equal(await reasons([await run(profile("# ours\r\nalarm_within: 0.50\r\n"))], pinned), "accepted");
  assert.match(await reasons([await run({ ...SLOW, ...profile("alarm_within: 0.9") })], pinned), /not the agreed one/);
  assert.match(
    await reasons([await run({ decisionRule: "simple" })], { decision_rule: "guard-band" }),
    /rule is simple/,
  );

  const trusted_keys = [fingerprint(writeKeyPair(join(scratch.path, "a")))];
  writeKeyPair(join(scratch.path, "b"));
  const signed = (name) => run({ signer: readSigner(join(scratch.path, name)) });
  assert.equal(await reasons([await signed("a")], { trusted_keys }), "accepted");
  assert.match(await reasons([await signed("b")], { trusted_keys }), /not a trusted key/);
  assert.match(await reasons([agreed], { trusted_keys }), /not signed/);

  const aged = (asOf) => gate([agreed], { suites: [leakSuite], policy: file("max_age_days: 30"), asOf });
  assert.deepEqual([(await aged()).accepted, (await aged("2099-01-01")).accepted], [true, false]);

  const calibration = { required: true, exempt: ["relays"] };
  const metered = (calibrationDue) =>
    run({ instruments: [{ name: "meter", driver: "scpi", calibrationDue }, { name: "relays", driver: "modbus" }] });
  assert.equal(await reasons([await metered("2099-01-01")], { calibration }), "accepted");
  assert.match(
    await reasons([await metered("2020-01-01")], { calibration }),
    /meter was due for calibration on 2020-01-01/,
  );
  assert.match(await reasons([await metered()], { calibration }), /meter has no calibration date/);
});

Deno.test("a waiver covers its own scope alone, and a policy that names no real clause is refused", async () => {
  using scratch = scratchFolder();
  const { run, reasons } = lab(scratch.path);
  const slow = [await run(SLOW)];
  const waiving = (scope, clause = "LEAK-02") => ({
    waivers: [{ clause, scope, reason: "r", approver: "a", expires: "2099-01-01" }],
  });
  assert.equal(await reasons(slow, waiving({ serials: ["a"] })), "accepted");
  assert.match(await reasons(slow, waiving({ serials: ["B"] })), /failed/);
  assert.match(await reasons(slow, waiving("all", "LEAK-01")), /failed/);
  assert.equal(await reasons(slow, { require: [{ clauses: ["LEAK-01"] }] }), "accepted");
  await assert.rejects(reasons(slow, { require: [{ clauses: ["LAEK-02"] }] }), /line 2.*Did you mean "LEAK-02"/);
  await assert.rejects(reasons(slow, { require: [{ groups: ["Alarms"] }] }), /Did you mean "Alarm"/);
  await assert.rejects(reasons(slow, waiving({ serials: [17] })), /put a number in quotes/);
});

Deno.test("one recording fills no sample under several serial numbers, but each bus of a capture is its own", async () => {
  using scratch = scratchFolder();
  const { run, reasons } = lab(scratch.path);
  assert.match(await reasons([await run({ at: 9 }), await run({ at: 9, serial: "B" })]), /also that of unit B/);
  const capture = join(scratch.path, "two.log");
  const log = Deno.readTextFileSync(join(ROOT, "examples/leak-sensor/sample.log"));
  Deno.writeTextFileSync(capture, log.replace(/^.*can0.*\n/gm, (line) => line + line.replace("can0", "can1")));
  const judged = async (serial, channel) =>
    (await judgeCapture({
      suite: leakSuite,
      out: scratch.path,
      capture,
      identity: { serial },
      logOptions: { channel },
    }))
      .directory;
  const policy = { require: [{ clauses: ["LEAK-01"] }], sampling: { major: { sample_size: 2, accept: 0 } } };
  assert.match(await reasons([await judged("1", "can0"), await judged("2", "can0")], policy), /also that of unit/);
  assert.equal(await reasons([await judged("1", "can0"), await judged("2", "can1")], policy), "accepted");
});

Deno.test("a waiver for one lot follows no unit into another, and no earlier day revives it", async () => {
  using scratch = scratchFolder();
  const { run, reasons } = lab(scratch.path);
  const waivers = [{ clause: "LEAK-02", scope: { lots: ["L"] }, reason: "r", approver: "a", expires: "2099-01-01" }];
  const slow = await run(SLOW);
  assert.match(await reasons([slow, await run({ ...SLOW, lot: "M" })], { waivers }), /LEAK-02.*failed/);
  const typeTest = await run({ ...SLOW, lot: "" });
  assert.match(await reasons([typeTest], { waivers }), /LEAK-02.*failed/);
  assert.equal(await reasons([typeTest, await run({ only: ["LEAK-01"] })], { waivers }), "accepted");
  const policy = file(stringify({ waivers: [{ ...waivers[0], expires: "2020-01-01" }] }));
  assert(!(await gate([slow], { suites: [leakSuite], policy, asOf: "2020-01-01" })).accepted);
});

Deno.test("no failure is lost to a replaced report, another dash, a damaged run or a narrow policy", async () => {
  using scratch = scratchFolder();
  const { run, reasons } = lab(scratch.path);
  const [slow, good] = [await run({ ...SLOW, serial: "S-1" }), await run({ serial: "S\u20111" })];
  const decide = (runs, policy = { name: "plain" }) =>
    gate(runs, { suites: [leakSuite], policy: file(stringify(policy)) });
  const [narrow] = (await decide([slow, good], { require: [{ clauses: ["LEAK-01"] }] })).lots;
  assert.equal(narrow.units.length, 1);
  assert.match(narrow.units[0].notes[0], /LEAK-02 .* failed, but the policy does not require it/);

  const retest = await run({ replaces: basename(good) });
  assert.match(await reasons([retest]), /replaces .* which was not given/);
  assert.equal(await reasons([retest, good]), "accepted");

  const result = join(slow, "result.json");
  Deno.writeTextFileSync(result, Deno.readTextFileSync(result).replace('"device": "leak"', '"device": "LEAK"'));
  seal(slow, basename(slow));
  assert.deepEqual((await decide([slow, good])).lots.map(({ accepted }) => accepted), [false]);
  Deno.writeTextFileSync(result, "");
  assert.deepEqual((await decide([slow, good])).lots.map(({ accepted }) => accepted), [false, false]);
});

Deno.test("the policy that init writes asks what no policy asks", () => {
  const { name: _, ...written } = readPolicy(file(POLICY_TEMPLATE)).settings;
  assert.deepEqual(written, readPolicy().settings);
  assert.throws(() => readPolicy(file("# nothing\n")), /the policy is empty/);
});

Deno.test("a plan's chance of acceptance follows the binomial law", () => {
  assert.equal(chanceOfAcceptance(2, 1, 0.5).toFixed(6), "0.750000");
  assert.equal(chanceOfAcceptance(50, 2, 0.05).toFixed(4), "0.5405");
  assert.equal(chanceOfAcceptance(20_000, 2000, 0.1).toFixed(1), "0.5");
});
