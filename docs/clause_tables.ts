// Writes each device's clause table into its page of the manual: `deno task docs`.
import { BUILT_IN } from "../api/built_in.ts";
import { stimulusOf } from "../rig/clause.ts";
import { type AnyClause, clausesOf, clauseTexts, type Suite } from "../rig/suite.ts";

const TABLE = /<!-- clauses -->.*<!-- \/clauses -->/s;

function needsOf(clause: AnyClause): string {
  const { needs, stress } = stimulusOf(clause);
  const channels = needs.map((need) => [need].flat().map((name) => `\`${name}\``).join(" or "));
  return [...channels, ...stress ? ["`--stress`"] : []].join(", ") + (clause.watch ? "; or a capture" : "");
}

/** A page with its clause table made anew. */
export function withClauseTable(page: string, suite: Suite): string {
  if (!TABLE.test(page)) throw new Error(`The page of ${suite.device} has no place for its clause table`);
  const clauses = clausesOf(suite);
  const rows = clauseTexts(suite).map(({ id, requirement, basis, source }, index) => {
    const cited = source.map(({ document, section }) => `${document} ${section}`).join("; ");
    const cells = [id, requirement + (basis === "inferred" ? " (Inferred.)" : ""), cited, needsOf(clauses[index])];
    return `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  });
  const table = ["| Clause | Requirement | Source | Needs |", "| --- | --- | --- | --- |", ...rows].join("\n");
  return page.replace(TABLE, () => `<!-- clauses -->\n\n${table}\n\n<!-- /clauses -->`);
}

if (import.meta.main) {
  for (const [device, { suite }] of BUILT_IN) {
    const page = new URL(`./${device}.md`, import.meta.url);
    Deno.writeTextFileSync(page, withClauseTable(Deno.readTextFileSync(page), await suite()));
  }
}
