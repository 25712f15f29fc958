// Each numbered folder holds files as a release stored them. They are never edited: they must open in every later one.
import assert from "node:assert/strict";
import { join } from "node:path";
import { BUILT_IN } from "../../api/built_in.ts";
import { parseBench } from "../../drivers/bench_file/bench_file.ts";
import { planBench } from "../../drivers/bench_file/plan.ts";
import { loadProfile } from "../../formats/profile.ts";
import { packproof, scratchFolder } from "../packproof.ts";
import { ROOT } from "../prerequisites.ts";

const cwd = join(import.meta.dirname, "1");
const input = (name) => ({ name: join(cwd, name), bytes: Deno.readFileSync(join(cwd, name)) });
const SUITE = ["--suite", join(ROOT, "examples/leak-sensor/suite.ts")];

Deno.test("stored runs and decisions of version 1 verify, and its policy gives the same decision", async () => {
  using out = scratchFolder();
  const [{ name }] = [...Deno.readDirSync(join(cwd, "decisions"))].filter(({ name }) => name.endsWith(".json"));
  const verified = await packproof(["verify", "runs", `decisions/${name}`, "--key", "lab.key.pub", ...SUITE], { cwd });
  assert.deepEqual([verified.code, verified.stdout.match(/^Verified/gm)?.length], [0, 3], verified.stdout);
  const gated = await packproof(["gate", "runs", "--policy", "policy.yaml", "--json", "--out", out.path, ...SUITE], {
    cwd,
  });
  const outcome = ({ lots }) =>
    lots.map(({ accepted, units }) => [accepted, units.map((unit) => [unit.serial, unit.passed])]);
  assert.deepEqual(
    outcome(JSON.parse(gated.stdout)),
    outcome(JSON.parse(Deno.readTextFileSync(join(cwd, "decisions", name)))),
  );
});

Deno.test("profiles and bench files of version 1 are accepted", async () => {
  for (const [device, { suite: load }] of BUILT_IN) {
    const suite = await load();
    assert(loadProfile(suite, input(`${device}-profile.yaml`), { source: "bench" }).settings);
    const { bytes, name } = input(`${device}-bench.yaml`);
    assert((await planBench(parseBench(bytes, name), suite)).channels.length > 0);
  }
});
