import { byUrgency, matrixOf, MOST_ROWS } from "./_lib/matrix.ts";
import { decisionOf } from "./_lib/outcome.ts";
import { type Page, page, PATHS } from "./_lib/paths.ts";
import type { Results } from "./_lib/results.ts";
import { spreadsOf, UNITS_FOR_CPK } from "./_lib/spreads.ts";
import { lotName } from "./_lib/words.ts";

/** A page for each lot. */
export default function* lots({ results }: { results: Results }): Generator<Page> {
  const { catalog } = results;
  for (const lot of catalog.lots) {
    const units = lot.units.map((unit) => unit.map((slug) => results.summary(slug)));
    const runs = units.flat();
    const slugs = new Map(runs.map(({ id, slug }) => [id, slug]));
    const rulings = lot.ruling?.units ?? [];
    const shortfalls = rulings.flatMap(({ name, shortfalls }) =>
      shortfalls.map((shortfall) => {
        const slug = slugs.get(shortfall.run);
        const shown = slug !== undefined && Object.hasOwn(results.summary(slug).verdicts, shortfall.clause);
        return { ...shortfall, unit: name, path: shown ? PATHS.clause(slug, shortfall.clause) : undefined };
      })
    );
    yield page(PATHS.lot(lot.slug), "lot", {
      title: `${lotName(lot)}: ${runs[0].title}`,
      section: "overview",
      catalog,
      among: runs,
      lot,
      decision: decisionOf(lot, runs),
      rejected: rulings.filter(({ accepted }) => !accepted),
      noted: rulings.filter(({ notes }) => notes.length > 0),
      waived: shortfalls.filter(({ waiver }) => waiver),
      allowed: Map.groupBy(shortfalls.filter(({ allowed, waiver }) => allowed && !waiver), ({ clause }) => clause),
      matrix: matrixOf(byUrgency(runs).slice(0, MOST_ROWS)),
      whole: runs.length > MOST_ROWS ? matrixOf(runs) : undefined,
      retests: lot.units.filter((unit) => unit.length > 1).map((unit) =>
        unit.slice(-2).map((it) => results.summary(it))
      ),
      spreads: spreadsOf(units),
      unitsForCpk: UNITS_FOR_CPK,
    });
  }
}
