import { compareClauses } from "../reports/compare.ts";
import { type Page, page, PATHS } from "./_lib/paths.ts";
import type { Results } from "./_lib/results.ts";

/** How each retest differs from the run before it, and the pair that `--compare` chose. */
export default function* comparisons({ results }: { results: Results }): Generator<Page> {
  const { catalog } = results;
  for (const pair of catalog.comparisons) {
    const [first, second] = pair.map((slug) => results.run(slug).record);
    const among = pair.map((slug) => results.summary(slug));
    yield page(PATHS.comparison(...pair), "comparison", {
      title: `Two runs compared: ${second.title}`,
      section: "runs",
      catalog,
      among,
      sameProfile: first.profile?.settingsSha256 === second.profile?.settingsSha256,
      ...compareClauses(first.clauses, second.clauses),
    });
  }
}
