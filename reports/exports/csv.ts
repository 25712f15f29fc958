import type { RunRecord } from "../run_record.ts";

type Cell = string | number | null | undefined;

const HEADER = "run,device,source,status,serial,lot,clause,clause_verdict,measurement,value,unit,low,high," +
  "uncertainty,verdict,limit_origin,time_s,detail";

function cell(value: Cell): string {
  if (typeof value !== "string") return String(value ?? "");
  // A spreadsheet runs text that starts like a formula, also where its locale splits the line at a semicolon.
  const text = value.replace(/(^|[;\t\r\n])(?=[\s"]{0,19}[=+\-@＝＋－＠]|[\s"]{20})/g, "$1'");
  return `"${text.replaceAll('"', '""')}"`;
}

/** A run's measurements as CSV, one to a row; a clause with none has a row too. Excel needs the BOM to see UTF-8. */
export function measurementsCsv(run: RunRecord): string {
  const { serial, lot } = run.identity;
  const rows = run.clauses.flatMap((clause) => {
    const lead = [run.id, run.device, run.source, run.status, serial, lot, clause.id, clause.verdict];
    if (clause.measurements.length === 0) return [[...lead, ...Array<Cell>(9).fill(null), clause.reason]];
    return clause.measurements.map((
      { name, value, unit, low, high, uncertainty, verdict, origin, at, detail },
    ) => [...lead, name, value, unit, low, high, uncertainty, verdict, origin, at, detail]);
  });
  return "\uFEFF" + [HEADER, ...rows.map((row) => row.map(cell).join(","))].join("\r\n") + "\r\n";
}
