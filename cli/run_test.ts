import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { packproof, scratchFolder } from "../testing/packproof.ts";
import { ROOT } from "../testing/prerequisites.ts";

const LEAK = join(ROOT, "examples/leak-sensor");

async function run(...args) {
  using scratch = scratchFolder();
  const finished = await packproof(["run", "--no-site", ...args], { cwd: scratch.path });
  const stored = existsSync(join(scratch.path, "out/runs"))
    ? [...Deno.readDirSync(join(scratch.path, "out/runs"))]
    : [];
  return { ...finished, stored: stored.length };
}

Deno.test("the task runs all 198 clauses, builds the site where the caller is, and every run verifies", async () => {
  using scratch = scratchFolder();
  const args = ["task", "--quiet", "--config", join(ROOT, "deno.json"), "conformance", "--json"];
  const env = Deno.env.toObject();
  delete env.INIT_CWD;
  const { code, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args,
    cwd: scratch.path,
    env,
    clearEnv: true,
  }).output();
  assert.equal(code, 0, new TextDecoder().decode(stderr));
  const { runs } = JSON.parse(new TextDecoder().decode(stdout));
  assert.deepEqual(runs.map(({ device, source, clauses }) => [device, source, clauses.length]), [
    ["bas", "simulated", 43],
    ["orion", "simulated", 102],
    ["sensibat", "simulated", 30],
    ["runaway", "simulated", 23],
  ]);
  assert(
    runs.flatMap(({ clauses }) => clauses).every(({ verdict }) => verdict === "pass" || verdict === "not-applicable"),
  );
  assert(existsSync(join(scratch.path, "out/site/index.html")));
  const verified = await packproof(["verify", ...runs.map(({ directory }) => directory)], { cwd: scratch.path });
  assert.equal(verified.code, 0, verified.stdout);
});

Deno.test("a defect gives exit 1, with the requirement, expected beside measured, and when", async () => {
  const defects = JSON.parse((await packproof(["defects", "--json"])).stdout);
  assert.equal(new Set(defects.map(({ name }) => name)).size, defects.length);
  const { name } = defects.find(({ breaks }) => breaks.includes("BAS-MODE-01"));
  const { code, stdout, stored } = await run("--defect", name, "--only", "bas-mode-01");
  assert.deepEqual([code, stored], [1, 1]);
  assert.match(stdout, /Requirement: .*\n.*\n +expected +at most 2 s\n +measured +2\.\d+ ± .*\n +when +\d/);
});

Deno.test("one seed gives one result, and another seed another", async () => {
  const measured = async (seed) =>
    JSON.parse((await run("--only", "BAS-MODE-01", "--seed", seed, "--json")).stdout).runs[0].clauses.flatMap((
      clause,
    ) => clause.measurements);
  assert.deepEqual(await measured("7"), await measured("7"));
  assert.notDeepEqual(await measured("7"), await measured("8"));
});

Deno.test("exit 3 means that nothing passed, or with --strict that a selected clause was not run", async () => {
  const capture = ["--suite", join(LEAK, "suite.ts"), "--capture", join(LEAK, "sample.log")];
  const codes = [];
  for (
    const more of [[], ["--strict"], ["--strict", "--only", "LEAK-01"], ["--only", "LEAK-02"], ["--device", "bas"]]
  ) {
    codes.push((await run(...capture, ...more)).code);
  }
  assert.deepEqual(codes, [0, 3, 0, 3, 3]);
});

Deno.test("bad usage gets exit 2 and a remedy, no stack trace and no run", async () => {
  const cases = [
    [["--devise", "bas"], /Did you mean --device/],
    [["--device", "orian"], /Did you mean "orion"/],
    [["--device", "bas", "--only", "BAS-MOED-01"], /Did you mean "BAS-MODE-01"/],
    [["--device", "bas", "--defect", "nothing"], /no defect "nothing"/],
    [["--seed", "x"], /whole number/],
    [["--device", "bas", "--profile", "absent.yaml"], /absent.yaml: there is no such file/],
    [["--device", "bas", "--capture", "absent.log"], /absent.log: there is no such file/],
    [["--device", "bas", "--capture", join(ROOT, "LICENSE")], /not a CAN log/],
    [["--capture", "a", "--defect", "b"], /cannot be used with/],
    [["--suite", join(ROOT, "rig/frame.ts")], /export default/],
    [["--resume", "absent"], /Cannot resume/],
    [["--device", "bas", "--out", join(ROOT, "LICENSE")], /Choose another folder/],
  ];
  for (const [args, message] of cases) {
    const { code, stderr, stored } = await run(...args);
    assert.match(stderr, message);
    assert.deepEqual([code, stored, /^\s+at /m.test(stderr)], [2, 0, false], args.join(" "));
  }
});

Deno.test("a user's text reaches the terminal without its control characters", async () => {
  const { stderr } = await run("--device", "\x1b[2Jbas\x07");
  assert(stderr.includes("[2jbas") && !stderr.includes("\x1b") && !stderr.includes("\x07"));
});

Deno.test("a suite that only judges has no network, FFI or subprocess", async () => {
  using scratch = scratchFolder();
  const suite = join(scratch.path, "suite.ts");
  const states = `["net", "ffi", "run"].map((name) => Deno.permissions.querySync({ name }).state)`;
  Deno.writeTextFileSync(suite, `console.log(${states}.join());\nexport { default } from "${LEAK}/suite.ts";`);
  assert.match((await packproof(["clauses", "--suite", suite])).stdout, /^prompt,prompt,prompt\nLEAK-01/);
});

Deno.test("every command's help has examples", async () => {
  const commands = [
    ...(await packproof(["--help"])).stdout.split("Commands:")[1].matchAll(/^ {2}(?!help|packproof)(\w+)/gm),
  ];
  assert.equal(commands.length, 13);
  for (const [, command] of commands) {
    assert.match((await packproof([command, "--help"])).stdout, /Examples:\n +\S/, command);
  }
});
