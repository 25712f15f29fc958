import { existsSync } from "node:fs";
import { join } from "node:path";
import { FILES } from "../reports/run_record.ts";
import { InputError } from "../rig/errors.ts";

const DEEPEST = 4;

function isRun(directory: string): boolean {
  return [FILES.result, FILES.manifest, FILES.trace].some((name) => existsSync(join(directory, name)));
}

/** The runs in a folder; none if nothing in it looks like one. */
function runsIn(folder: string, depth: number): string[] {
  if (isRun(folder)) return [folder];
  if (depth === DEEPEST) return [];
  const entries = [...Deno.readDirSync(folder)].filter(({ isFile }) => !isFile);
  const isOutput = entries.some(({ name }) => name === "runs");
  const inside = entries.filter(({ name }) => !isOutput || name !== "site").map(({ name, isDirectory }) => {
    const path = join(folder, name);
    const entered = isDirectory || (name === "runs" && existsSync(join(path, "/"))) || isRun(path);
    return { path, runs: entered ? runsIn(path, depth + 1) : [] };
  });
  if (inside.every(({ runs }) => runs.length === 0)) return [];
  // One damaged run among the others must be seen, not passed over.
  return inside.flatMap(({ path, runs }) => runs.length > 0 || isOutput ? runs : [path]).sort();
}

/** The run folders that some paths mean: a run's own folder, a folder of runs, an output folder, or a folder of those. */
export function runDirectories(paths: readonly string[]): string[] {
  const directories = paths.flatMap((path) => {
    if (!existsSync(path) || !Deno.statSync(path).isDirectory) {
      const why = existsSync(path) ? "it is not a folder; unpack it if it is an archive" : "there is no such folder";
      throw new InputError(`Cannot read the run ${path}: ${why}. Give a folder from OUT/runs/.`);
    }
    const runs = runsIn(path, 0);
    return runs.length > 0 ? runs : [path];
  });
  return [...new Set(directories)];
}
