import assert from "node:assert/strict";
import { join } from "node:path";
import { scratchFolder } from "../testing/packproof.ts";
import { runDirectories } from "./run_directories.ts";

Deno.test("no run in a gathered folder is passed over: beside runs/, under a bench's folder, or emptied", () => {
  using scratch = scratchFolder();
  const at = (path) => join(scratch.path, path);
  const runs = ["bench-1/runs/a", "bench-1/stray", "bench-2/runs/b", "c"];
  for (const path of [...runs, "bench-1/site/runs/a", "bench-1/decisions", "bench-2/runs/emptied"]) {
    Deno.mkdirSync(at(path), { recursive: true });
  }
  for (const path of [...runs, "bench-1/site/runs/a"]) Deno.writeTextFileSync(at(`${path}/result.json`), "");
  assert.deepEqual(runDirectories([at("bench-1")]), runs.slice(0, 2).map(at));
  assert.deepEqual(runDirectories([scratch.path]), [...runs, "bench-2/runs/emptied"].sort().map(at));
  assert.throws(() => runDirectories([at("c/result.json")]), /not a folder/);
});
