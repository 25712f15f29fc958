import { countVerdicts } from "../../reports/run_record.ts";
import type { PublishedRun, RunSummary, Value } from "./model.ts";

/** What pages about many runs need of one. */
export function summarise({ slug, check, record }: PublishedRun): RunSummary {
  const { id, device, title, source, status, started, counts, clauses } = record;
  const { serial, lot, customer, supplier } = record.identity;
  const values = clauses.flatMap((clause) =>
    clause.measurements.filter(({ value, flag, low, high }) => value !== null && !flag && low !== high)
      .map(({ name, value, unit, low, high }): Value => [clause.id, name, value!, unit, low, high])
  );
  return {
    ...{ slug, id, device, title, source, status, started, serial, lot, customer, supplier, check, counts, values },
    unsafe: (record.unsafe ?? []).length > 0,
    groups: [...Map.groupBy(clauses, ({ group }) => group)].map(([group, its]) => [group, countVerdicts(its)]),
    verdicts: Object.fromEntries(clauses.map(({ id, verdict }) => [id, verdict])),
  };
}
