import { join } from "node:path";
import type { Catalog, PublishedRun, RunSummary } from "./model.ts";

/** Where things lie in the data folder that `packproof site` writes. */
export const DATA = {
  folder: "site-data",
  catalog: "catalog.json",
  run: (slug: string): string => join("runs", `${slug}.json`),
  evidence: (slug: string): string => join("evidence", `${slug}.zip`),
} as const;

/** The results that a site shows. Pages get it as `results`. */
export class Results {
  readonly #summaries: Map<string, RunSummary>;

  /** `wanted` names the runs whose own pages are to be made; the others' are up to date. */
  constructor(
    readonly folder: string,
    readonly catalog: Catalog = JSON.parse(Deno.readTextFileSync(join(folder, DATA.catalog))),
    readonly wanted: string[] = catalog.runs.map(({ slug }) => slug),
  ) {
    this.#summaries = new Map(catalog.runs.map((run) => [run.slug, run]));
  }

  summary(slug: string): RunSummary {
    return this.#summaries.get(slug)!;
  }

  /** Reads a whole run, which is too large to keep for a thousand of them. */
  run(slug: string): PublishedRun {
    return JSON.parse(Deno.readTextFileSync(join(this.folder, DATA.run(slug))));
  }

  /** Copies the raw evidence, where it was asked for, beside its runs' pages. */
  copyEvidence(site: string): void {
    for (const slug of this.catalog.evidence ? this.wanted : []) {
      Deno.copyFileSync(join(this.folder, DATA.evidence(slug)), join(site, "runs", slug, "evidence.zip"));
    }
  }
}
