// Each fault is put in the middle of the second of three clauses, while the supply is on.
import assert from "node:assert/strict";
import { join } from "node:path";
import { verifyRun } from "../reports/verify.ts";
import lamp from "../testing/lamp_suite.ts";
import { packproof, packproofCommand, PERMISSIONS } from "../testing/packproof.ts";
import { ROOT, testWith } from "../testing/prerequisites.ts";
import { serveBare, sideBySide } from "../testing/served_bench.ts";

const SUITE = ["--suite", join(ROOT, "testing/lamp_suite.ts"), "--no-site"];
const MAIN = [Deno.execPath(), "run", ...PERMISSIONS, "--config", join(ROOT, "deno.json"), join(ROOT, "cli/main.ts")];
const SAFE = { supply: "off", enable: false };
const BENCH = `
device: lamp
instruments:
  psu: { driver: scpi, model: rigol-dp800, address: 127.0.0.1:15001, accuracy: { absolute: 0.01 } }
  dmm: { driver: scpi, model: keysight-34461a, address: $FOLDER/tty, accuracy: { absolute: 0.01 } }
  io: { driver: modbus, address: 127.0.0.1:15002, timeout: 10 }
  adapter: { driver: slcan, address: 127.0.0.1:15003, bitrate: 500000 }
channels:
  supply: { instrument: psu, output: 1, current_limit: 1 }
  enable: { instrument: io, coil: 0 }
  go: { instrument: io, discrete_input: 0 }
  meter: { instrument: dmm, range: 100 }
  can: { instrument: adapter }
  operator: { manual: true }
emergency_stop: { instrument: io, discrete_input: 1, active_low: true }
`;

async function lampBench() {
  const lab = await serveBare(BENCH, lamp);
  lab.readings.meter = () => lab.outputs.enable ? Number(lab.outputs.supply) || 0 : 0;
  const out = join(lab.folder, "out");
  const args = (only = "LAMP") => ["run", ...SUITE, "--bench", lab.file.name, "--out", out, "--only", only];
  const directory = () => join(out, "runs", [...Deno.readDirSync(join(out, "runs"))][0].name);
  const record = () => JSON.parse(Deno.readTextFileSync(join(directory(), "result.json")));
  const midway = () => lab.until(() => lab.outputs.supply === 9 && lab.outputs.enable === true);
  return {
    ...lab,
    args,
    directory,
    record,
    midway,
    go: () => lab.lines.go.drive(true),
    verdicts: () => record().clauses.slice(0, 3).map(({ verdict }: { verdict: string }) => verdict).join(" "),
    resume: () => packproof(["run", ...SUITE, "--resume", directory()]),
    async start(command = packproofCommand(args())) {
      const child = command.spawn();
      const ended = child.output().then(({ code, stderr }) => ({ code, stderr: new TextDecoder().decode(stderr) }));
      const early = await Promise.race([midway(), ended]);
      assert.equal(early, undefined);
      return { child, ended };
    },
    async assertSafeAndVerified(outputs: object = SAFE) {
      assert.deepEqual(lab.outputs, outputs);
      assert.deepEqual((await verifyRun(directory(), { suiteOf: () => Promise.resolve(lamp) })).problems, []);
    },
  };
}

type Lab = Awaited<ReturnType<typeof lampBench>>;

function stoppedBy(stop: (child: Deno.ChildProcess, lab: Lab) => unknown, reason: RegExp) {
  return async () => {
    await using lab = await lampBench();
    const { child, ended } = await lab.start();
    await stop(child, lab);
    assert.equal((await ended).code, 130);
    assert.deepEqual(lab.changes.slice(-2), ["enable false", "supply off"]);
    assert.equal(lab.record().status, "partial");
    assert.match(lab.record().stopped, reason);
    assert.equal(lab.verdicts(), "pass not-run not-run");
    await lab.assertSafeAndVerified();
  };
}

function spoiledBy(fault: string, reason: RegExp) {
  return async () => {
    await using lab = await lampBench();
    const { ended } = await lab.start();
    await lab.control(fault);
    lab.go();
    await lab.until(() => lab.outputs.supply === "off");
    if (/^(mute|unplug)/.test(fault)) await lab.control(fault.replace(/^\w+/, "heal"));
    assert.equal((await ended).code, 3);
    assert.equal(lab.verdicts(), "pass error pass");
    assert.match(lab.record().clauses[1].reason, reason);
    // Nobody said "simulated: true": the instruments did.
    assert.deepEqual([lab.record().status, lab.record().source], ["complete", "simulated"]);
    await lab.assertSafeAndVerified();
  };
}

async function assertResumes(lab: Lab) {
  const first = lab.record().clauses[0];
  lab.go();
  const before = lab.changes.length;
  const { code, stderr } = await lab.resume();
  assert.equal(code, 0, stderr);
  assert.equal(lab.verdicts(), "pass pass pass");
  assert.deepEqual(lab.record().clauses[0], first);
  assert.ok(!lab.changes.slice(before).includes("supply 6"), "the finished clause ran again");
  await lab.assertSafeAndVerified();
  return lab.changes.slice(before);
}

testWith({ tools: ["prlimit"] }, "however a run ends, the bench is safe and the evidence kept", (t) =>
  sideBySide(t, {
    "a dead instrument": async () => {
      await using lab = await lampBench();
      const { ended } = await lab.start();
      await lab.control("mute psu");
      lab.go();
      const { code, stderr } = await ended;
      assert.equal(code, 3);
      assert.match(stderr, /NOT SAFE: supply .* off by hand/);
      assert.equal(lab.verdicts(), "pass error error");
      assert.deepEqual(lab.record().unsafe.map(({ channel }: { channel: string }) => channel), ["supply"]);
      await lab.assertSafeAndVerified({ supply: 9, enable: false });
    },
    "Ctrl-C": stoppedBy((child) => child.kill("SIGINT"), /SIGINT/),
    "Ctrl-C twice, while the supply is slow": stoppedBy(async (child, lab) => {
      await lab.control("delay psu 1");
      child.kill("SIGINT");
      await lab.until(() => lab.outputs.enable === false);
      child.kill("SIGINT");
    }, /SIGINT/),
    "SIGTERM": stoppedBy((child) => child.kill("SIGTERM"), /SIGTERM/),
    "a hang-up": stoppedBy((child) => child.kill("SIGHUP"), /SIGHUP/),
    "the emergency stop": stoppedBy((_, lab) => lab.control("press"), /emergency stop was pressed/),
    "an exception": async () => {
      await using lab = await lampBench();
      assert.equal((await packproof(lab.args("STRAY"))).code, 3);
      assert.ok(lab.changes.includes("supply 9"));
      assert.match(lab.record().stopped, /a stray exception/);
      await lab.assertSafeAndVerified();
    },
    "a time-out": spoiledBy("mute dmm", /no reply to READ\?/),
    "a late reply": spoiledBy("delay dmm 4", /no reply to READ\?/),
    "a garbled reply": spoiledBy("garble dmm", /no number/),
    "a dropped connection": spoiledBy("drop psu", /connection was dropped/),
    "an unplugged adapter": spoiledBy("unplug adapter", /^can: /),
    "kill -9, the lock, and a resume": async () => {
      await using lab = await lampBench();
      const { child, ended } = await lab.start();
      const copy = join(lab.folder, "copy.yaml");
      Deno.copyFileSync(lab.file.name, copy);
      const second = await packproof(["run", ...SUITE, "--bench", copy, "--out", join(lab.folder, "other")]);
      assert.equal(second.code, 2);
      assert.match(second.stderr, /bench is in use/);
      child.kill("SIGKILL");
      await ended;
      assert.deepEqual(lab.outputs, { supply: 9, enable: true });
      assert.equal(lab.record().status, "partial");
      assert.deepEqual((await assertResumes(lab)).slice(0, 2), ["enable false", "supply off"]);
      assert.equal(lab.record().clauses[1].otherAttempts.length, 1);
    },
    "kill -9, and an instrument that does not come back": async () => {
      await using lab = await lampBench();
      const { child, ended } = await lab.start();
      child.kill("SIGKILL");
      await ended;
      await lab.control("unplug io");
      const { code, stderr } = await lab.resume();
      assert.equal(code, 3);
      assert.match(stderr, /line 6: instruments.io: cannot connect[^]*by hand: enable \(low\)/);
      assert.deepEqual(lab.outputs, { supply: "off", enable: true });
    },
    "a full disk, and a resume": async () => {
      await using lab = await lampBench();
      // A file that may not grow fails its writes as on a full disk, once the signal for that is ignored.
      const args = ["-c", 'trap "" XFSZ; exec "$@"', "sh", ...MAIN, ...lab.args()];
      const { child, ended } = await lab.start(new Deno.Command("sh", { args, stdout: "piped", stderr: "piped" }));
      assert.ok((await new Deno.Command("prlimit", { args: [`--pid=${child.pid}`, "--fsize=1"] }).output()).success);
      lab.go();
      assert.equal((await ended).code, 3);
      assert.deepEqual(lab.outputs, SAFE);
      assert.ok(!lab.changes.includes("supply 12"), "it went on without evidence");
      assert.equal(lab.record().status, "partial");
      await assertResumes(lab);
    },
    "no terminal for the operator": async () => {
      await using lab = await lampBench();
      await packproof(lab.args("LOOK"));
      const { verdict, reason } = lab.record().clauses.at(-1);
      assert.equal(verdict, "not-run");
      assert.match(reason, /no terminal/);
    },
  }));

testWith({ tools: ["script"] }, "an operator at a terminal", (t) => {
  async function atTerminal(lab: Lab, answers: [string, string][]) {
    const line = `exec ${[...MAIN, ...lab.args("LOOK")].map((word) => `'${word}'`).join(" ")}`;
    const child = new Deno.Command("script", { args: ["-qec", line, "/dev/null"], stdin: "piped", stdout: "piped" })
      .spawn();
    const keys = child.stdin.getWriter();
    let shown = "";
    for await (const text of child.stdout.pipeThrough(new TextDecoderStream())) {
      shown += text;
      if (answers.length === 0 || !shown.includes(answers[0][0])) continue;
      shown = "";
      await keys.write(new TextEncoder().encode(answers.shift()![1]));
    }
    await keys.close().catch(() => {});
    return (await child.status).code;
  }
  return sideBySide(t, {
    "inspects, with a note and a photo": async () => {
      await using lab = await lampBench();
      const photo = join(lab.folder, "lamp.jpg");
      Deno.writeFileSync(photo, new Uint8Array([0xff, 0xd8, 0xff, 1]));
      assert.equal(await atTerminal(lab, [["y, n", "y\n"], ["Note", "bright\n"], ["photo", `${photo}\n`]]), 0);
      const answer = lab.record().clauses.at(-1).actions.find(({ photo }: { photo?: string }) => photo);
      assert.match(answer.text, /yes \(bright\)/);
      assert.deepEqual(Deno.readFileSync(join(lab.directory(), answer.photo)), Deno.readFileSync(photo));
      await lab.assertSafeAndVerified();
    },
    "presses Ctrl-C at a question": async () => {
      await using lab = await lampBench();
      assert.equal(await atTerminal(lab, [["y, n", "\x03"]]), 130);
      assert.equal(lab.record().status, "partial");
      await lab.assertSafeAndVerified();
    },
  });
});
