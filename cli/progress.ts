import type { Progress } from "../rig/runner.ts";
import { stderr } from "./terminal.ts";

const BAR = 20;

/**
 * A line for each verdict. On a terminal a bar also shows what is running; where the operator may be prompted, it is
 * left standing and not redrawn.
 */
export function showProgress({ prompts }: { prompts: boolean }): Progress {
  const redraws = stderr.live && !prompts;
  const clear = (): void => stderr.write(redraws ? "\r\x1b[K" : "");
  return {
    begin(ids, done, total): void {
      if (!stderr.live) return;
      const filled = Math.round(BAR * done / total);
      const running = ids.length > 1 ? `${ids[0]} and ${ids.length - 1} more` : ids[0];
      clear();
      stderr.write(
        stderr.styled(`${"█".repeat(filled)}${"░".repeat(BAR - filled)} ${done}/${total} ${running}`, "dim"),
      );
      if (!redraws) stderr.write("\n");
    },
    judged({ verdict, id, title }): void {
      clear();
      stderr.verdictLine(verdict, `${id.padEnd(13)} ${title}`);
    },
  };
}
