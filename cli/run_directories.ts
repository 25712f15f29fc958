import { existsSync } from "node:fs";
import { join } from "node:path";
import { FILES } from "../reports/run_record.ts";
import { InputError } from "../rig/errors.ts";

function isRun(directory: string): boolean {
  return [FILES.result, FILES.manifest, FILES.trace].some((name) => existsSync(join(directory, name)));
}

/** The run folders that some paths mean: a run's own folder, a folder of runs, or an output folder. */
export function runDirectories(paths: readonly string[]): string[] {
  const directories = paths.flatMap((path) => {
    if (!existsSync(path) || !Deno.statSync(path).isDirectory) {
      throw new InputError(`Cannot read the run ${path}: there is no such folder. Give a folder from OUT/runs/.`);
    }
    if (isRun(path)) return [path];
    const parent = existsSync(join(path, "runs")) ? join(path, "runs") : path;
    const inside = [...Deno.readDirSync(parent)].filter((entry) => !entry.isFile).map(({ name }) => join(parent, name));
    // One damaged run among the others must be seen, not passed over.
    return inside.some(isRun) ? inside.sort() : [path];
  });
  return [...new Set(directories)];
}
