import { join } from "node:path";
import config from "../deno.json" with { type: "json" };
import { ROOT } from "./prerequisites.ts";

// Those of the task that users run, so that a test notices when a command needs more.
export const PERMISSIONS: string[] = config.tasks.packproof.split(" ").filter((word) => word.startsWith("--allow-"));

/** How a command ended. */
export interface Finished {
  code: number;
  stdout: string;
  stderr: string;
}

/** The command line in a process of its own, not yet started. */
export function packproofCommand(args: string[], options: Deno.CommandOptions = {}): Deno.Command {
  return new Deno.Command(Deno.execPath(), {
    stdin: "null",
    stdout: "piped",
    stderr: "piped",
    ...options,
    args: ["run", ...PERMISSIONS, "--config", join(ROOT, "deno.json"), join(ROOT, "cli/main.ts"), ...args],
  });
}

/** Runs the command line to its end. */
export async function packproof(args: string[], options: Deno.CommandOptions = {}): Promise<Finished> {
  const { code, stdout, stderr } = await packproofCommand(args, options).output();
  const decoder = new TextDecoder();
  return { code, stdout: decoder.decode(stdout), stderr: decoder.decode(stderr) };
}

/** A folder that is removed at the end of a `using` scope. */
export function scratchFolder(): { path: string } & Disposable {
  const path = Deno.makeTempDirSync({ prefix: "packproof-" });
  return { path, [Symbol.dispose]: (): void => Deno.removeSync(path, { recursive: true }) };
}
