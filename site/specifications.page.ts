import { countVerdicts } from "../reports/run_record.ts";
import type { CurveFigure, Series } from "../rig/figures.ts";
import { thin } from "../rig/thin.ts";
import type { RunSummary, Value } from "./_lib/model.ts";
import { type Page, page, PATHS } from "./_lib/paths.ts";
import { curvePlot } from "./_lib/plots/curve.ts";
import type { Results } from "./_lib/results.ts";
import { capitalised } from "./_lib/words.ts";

const LATEST = 10;
const MOST_LISTED = 50;
const MOST_TRENDS = 4;

type Taken = { order: number; value: Value; simulated: boolean };

function trendOf(taken: Taken[]): CurveFigure {
  const [, name, , unit] = taken[0].value;
  const series = (label: string, role: Series["role"], among: Taken[], field: 2 | 4 | 5): Series => {
    const points = among.flatMap(({ order, value }): [number, number][] =>
      value[field] === null ? [] : [[order, value[field]]]
    );
    return { label, role, points: thin(points), style: role === "limit" ? "steps" : "points" };
  };
  const all = [
    series("Measured", "measured", taken.filter(({ simulated }) => !simulated), 2),
    series("Simulated", "measured", taken.filter(({ simulated }) => simulated), 2),
    series("Limit", "limit", taken, 4),
    series("Limit", "limit", taken, 5),
  ];
  const axes = { x: { label: "Run, from the oldest", unit: "" }, y: { label: "Value", unit } };
  return { kind: "curve", title: capitalised(name), ...axes, series: all.filter(({ points }) => points.length > 0) };
}

function valuesByClause(runs: RunSummary[]): Map<string, Taken[]> {
  const taken = runs.flatMap(({ values, source }, index) =>
    values.map((value) => ({ order: index + 1, value, simulated: source === "simulated" }))
  );
  return Map.groupBy(taken, ({ value: [clause] }) => clause);
}

/** Each device's clauses, traced to their source and to their results in verified runs. */
export default function* specifications({ results: { catalog } }: { results: Results }): Generator<Page> {
  const section = "specifications";
  for (const specification of catalog.specifications) {
    const { device, title } = specification;
    const runs = catalog.runs.filter((run) => run.device === device && run.check.standing === "verified");
    const values = valuesByClause(runs);
    const shared = { section, catalog, specification, among: runs };
    const clauses = specification.clauses.map((clause) => {
      const history = runs.filter(({ verdicts }) => Object.hasOwn(verdicts, clause.id))
        .map((run) => ({ run, verdict: run.verdicts[clause.id] }));
      return { ...clause, history, counts: countVerdicts(history), latest: history.slice(-LATEST) };
    });
    const groups = Map.groupBy(clauses, ({ group }) => group);
    yield page(PATHS.specification(device), "specification", { ...shared, title: `Specification: ${title}`, groups });
    for (const clause of clauses) {
      const newest = clause.history.toReversed();
      const failures = newest.filter(({ verdict }) => verdict === "fail").slice(0, MOST_LISTED);
      const chosen = new Set([...failures, ...newest.slice(0, MOST_LISTED)]);
      const trends = [
        ...Map.groupBy(values.get(clause.id) ?? [], ({ value: [, name, , unit] }) => `${name} ${unit}`).values(),
      ]
        .filter((taken) => taken.at(-1)!.order > taken[0].order).slice(0, MOST_TRENDS).map(trendOf);
      yield page(PATHS.requirement(device, clause.id), "requirement", {
        ...shared,
        title: `${clause.id} ${clause.title}`,
        clause,
        listed: newest.filter((result) => chosen.has(result)),
        trends: trends.map((figure) => ({ title: figure.title, svg: curvePlot(figure, true) })),
      });
    }
  }
  yield page("specifications/index.html", "specifications", { title: "Specifications", section, catalog });
}
