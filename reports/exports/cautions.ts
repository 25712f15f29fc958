import type { RunRecord } from "../run_record.ts";

/** What must be said of a run wherever it appears. */
export function cautions(run: RunRecord): string[] {
  return [...run.source === "simulated" ? ["SIMULATED"] : [], ...run.status === "partial" ? ["PARTIAL"] : []];
}
