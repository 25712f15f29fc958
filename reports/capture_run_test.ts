import assert from "node:assert/strict";
import { join } from "node:path";
import { judgeCapture, measure, verifyRun } from "../mod.ts";
import { atLeast } from "../rig/limits.ts";
import { scratchFolder } from "../testing/packproof.ts";
import { toyClause, toySuite } from "../testing/toy_bench.ts";

Deno.test("a log that grows while it is judged gives a run that verifies", async () => {
  using scratch = scratchFolder();
  const capture = join(scratch.path, "live.log");
  const append = (second) => Deno.writeTextFileSync(capture, `(${second}.000000) can0 123#00\n`, { append: true });
  append(1);
  let watched = 0;
  const suite = toySuite(toyClause("A", {
    watch() {
      let frames = 0;
      watched++;
      return {
        frame: () => ++frames === 1 && watched === 1 && append(2),
        finish: () => measure("frames", frames, atLeast(1)),
      };
    },
  }));
  const { directory } = await judgeCapture({ suite, capture, out: scratch.path });
  assert.equal(watched, 2);
  assert.deepEqual((await verifyRun(directory, { suiteOf: () => suite })).problems, []);
});
