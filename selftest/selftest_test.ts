import assert from "node:assert/strict";
import { BUILT_IN } from "../api/built_in.ts";
import suite, { simulator } from "../examples/leak-sensor/simulated.ts";
import { check } from "../rig/findings.ts";
import { packproof, scratchFolder } from "../testing/packproof.ts";
import { planSelftest } from "./plan.ts";

for (const device of BUILT_IN.keys()) {
  Deno.test(`the ${device} suite meets the self-test`, async () => {
    using scratch = scratchFolder();
    // The Orion's defects on its whole suite take minutes; `packproof selftest` runs them.
    const depth = device === "orion" ? ["--quick", "--seeds", "2"] : ["--seeds", "5"];
    const { code, stdout, stderr } = await packproof(["selftest", "--device", device, ...depth, "--out", scratch.path]);
    assert.equal(code, 0, stderr);
    assert.equal(stdout.match(/^pass /gm).length, 5);
  });
}

async function problems(name, changes) {
  const subject = { suite, simulator, seeds: 3, quick: false, only: [], ...changes };
  const found = [];
  for (const trial of planSelftest(subject, [name])) found.push(...(await trial())?.problems ?? []);
  return found.join("\n");
}

function withJudge(judge) {
  const [{ title, clauses: [length, alarm] }] = suite.groups;
  return { suite: { ...suite, groups: [{ title, clauses: [length, { ...alarm, judge }] }] } };
}

Deno.test("each check of the self-test catches the fault that it is there for", async () => {
  const alwaysPasses = withJudge(() => check("fine", true));
  assert.match(await problems("sensitivity", alwaysPasses), /LEAK-02 is pass/);
  assert.match(await problems("absence", alwaysPasses), /LEAK-02 is pass/);
  assert.match(await problems("false-alarms", withJudge(() => check("fine", false))), /LEAK-02 is fail/);
  let calls = 0;
  assert.match(await problems("recompute", withJudge(() => check("pure", ++calls % 2 === 0))), /differs/);

  const using = (more) => ({ simulator: { ...simulator, ...more } });
  const [first, second] = simulator.defects;
  assert.match(await problems("sensitivity", using({ defects: [first] })), /no defect fails LEAK-02/);
  const both = { ...first, flaws: { ...first.flaws, ...second.flaws } };
  assert.match(await problems("sensitivity", using({ defects: [both, second] })), /unlisted LEAK-02/);
  assert.match(await problems("sharpness", using({ dials: [] })), /"alarm delay" has no dial/);
  const blunt = { ...simulator.dials[0], flaws: (delay) => ({ delay: delay - 0.1 }) };
  assert.match(await problems("sharpness", using({ dials: [blunt] })), /outside the limit/);
});
