import { existsSync } from "node:fs";
import { join } from "node:path";
import { cautions } from "../reports/exports/cautions.ts";
import { describeCounts } from "../reports/run_record.ts";
import { verifyRun } from "../reports/verify.ts";
import type { Devices } from "./devices.ts";

/** Builds the site of `out/runs/`, and gives the path of its first page. */
export async function buildSite({ out, devices }: { out: string; devices: Devices }): Promise<string> {
  const runs = join(out, "runs");
  const rows = [];
  for (const { name } of existsSync(runs) ? Deno.readDirSync(runs) : []) {
    const { recomputed: run, problems } = await verifyRun(join(runs, name), { suiteOf: devices.suite });
    const words = run && problems.length === 0
      ? [run.id, describeCounts(run.counts), ...cautions(run)]
      : ["NOT VERIFIED"];
    rows.push(`<li>${words.join(" - ")}</li>`);
  }
  const index = join(out, "site", "index.html");
  Deno.mkdirSync(join(out, "site"), { recursive: true });
  Deno.writeTextFileSync(index, `<!doctype html><html lang="en"><title>Runs</title><ul>${rows.join("")}</ul></html>`);
  return index;
}
