import { folded } from "../reports/gate/requirements.ts";
import type { Lot, RunSummary } from "../site/_lib/model.ts";
import { lotSlug } from "../site/_lib/paths.ts";

/** A lot with its runs whole. */
export type LotOfRuns = Omit<Lot, "units" | "ruling"> & { units: RunSummary[][] };

function named(text?: string): text is string {
  return folded(text ?? "") !== "";
}

/** Sorts runs into units and lots as the gate does: a unit brings all its runs into each lot that any of them names. */
export function lotsOf(runs: readonly RunSummary[]): LotOfRuns[] {
  const lots = new Map<string, LotOfRuns>();
  const units = Map.groupBy(runs, (run) => named(run.serial) ? `${run.device} ${folded(run.serial)}` : run);
  for (const unit of units.values()) {
    const [{ device }] = unit;
    const names = unit.map(({ lot }) => lot).filter(named);
    for (const name of names.length > 0 ? names : [undefined]) {
      const slug = lotSlug(device, name);
      if (!lots.has(slug)) lots.set(slug, { slug, device, name, units: [] });
      if (lots.get(slug)!.units.at(-1) !== unit) lots.get(slug)!.units.push(unit);
    }
  }
  return [...lots.values()];
}
