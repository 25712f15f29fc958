import { byUrgency, matrixOf, MOST_ROWS } from "./_lib/matrix.ts";
import { decisionOf, marksOf, outcomeOf } from "./_lib/outcome.ts";
import { type Page, page } from "./_lib/paths.ts";
import type { Results } from "./_lib/results.ts";

/** The overview, and the list of all runs. */
export default function* overview({ results }: { results: Results }): Generator<Page> {
  const { catalog } = results;
  const byDevice = [...Map.groupBy(catalog.runs, ({ device }) => device)].sort(([a], [b]) => a < b ? -1 : 1);
  const devices = byDevice.map(([device, runs]) => ({
    device,
    title: runs.at(-1)!.title,
    described: catalog.specifications.some((specification) => specification.device === device),
    count: runs.length,
    matrix: matrixOf(byUrgency(runs).slice(0, MOST_ROWS)),
    lots: catalog.lots.filter((lot) => lot.device === device).toReversed().map((lot) => {
      const runs = lot.units.flat().map((slug) => results.summary(slug));
      const failed = lot.units.filter((unit) => unit.some((slug) => results.summary(slug).counts.fail > 0)).length;
      const latest = runs.map(({ started }) => started).sort().at(-1);
      return { lot, failed, latest, decision: decisionOf(lot, runs), marks: marksOf(...runs) };
    }),
  }));
  const tones = Map.groupBy(catalog.runs, (run): string => outcomeOf(run).tone);
  const totals = Object.fromEntries([...tones].map(([tone, runs]) => [tone, runs.length]));
  const simulatedPasses = tones.get("pass")?.filter(({ source }) => source === "simulated").length;
  const shared = { catalog, among: catalog.runs };
  yield page("index.html", "overview", {
    ...shared,
    title: "Overview",
    section: "overview",
    devices,
    totals,
    simulatedPasses,
  });
  yield page("runs.html", "runs", { ...shared, title: "All runs", section: "runs", totals });
}
