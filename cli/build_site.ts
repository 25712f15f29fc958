import { join, resolve } from "node:path";
import { sha256 } from "../reports/hash.ts";
import { fingerprint, type PublicKey } from "../reports/keys.ts";
import type { StoredRun } from "../reports/run_folder.ts";
import type { Catalog, Damaged } from "../site/_lib/model.ts";
import { DATA, Results } from "../site/_lib/results.ts";
import type { Devices } from "./devices.ts";
import { Cache, stampOfFolder } from "./site_cache.ts";
import { catalogOf } from "./site_catalog.ts";
import { claimDestination, clearSite, ownFolder, remove } from "./site_folder.ts";
import { SiteProject } from "./site_renderer.ts";
import { type GatheredRun, gatherRuns } from "./site_runs.ts";
import { SiteWorkers } from "./site_workers.ts";

/** What a site is built from. */
export interface SiteOptions {
  /** Holds `runs/`, `decisions/` and `selftest.json`. */
  out: string;
  devices: Devices;
  /** Runs that this process has just judged, and need not judge again. */
  fresh?: readonly StoredRun[];
  /** Where the site goes, in place of `out/site`. */
  to?: string;
  /** Limits the site to one customer or lot. */
  scope?: Catalog["scope"];
  /** Runs and decisions must be signed by one of these. */
  keys?: readonly PublicKey[];
  /** Publishes each run's own files. */
  evidence?: boolean;
  /** Two runs' folders or ids. */
  compare?: readonly [string, string];
  /** A folder whose files replace those of site/. */
  theme?: string;
  /** Is told what the site shows, and every run that it cannot. */
  report?(catalog: Catalog, damaged: Damaged[]): void;
}

async function packAll(runs: GatheredRun[], data: string): Promise<void> {
  const { packEvidence } = await import("./site_evidence.ts");
  ownFolder(join(data, "evidence"));
  for (const { directory, summary: { id, slug } } of runs) {
    await packEvidence(directory, id, join(data, DATA.evidence(slug)));
  }
}

/** Builds the site of `out/runs/`, and gives the path of its first page. Pages of unchanged runs are kept. */
export async function buildSite(options: SiteOptions): Promise<string> {
  const { out, devices, fresh = [], scope = {}, keys = [], evidence = false, compare } = options;
  const theme = options.theme ?? (Deno.env.get("PACKPROOF_THEME") || undefined);
  const project = new SiteProject(theme);
  using workers = new SiteWorkers();
  const data = ownFolder(join(out, DATA.folder));
  // Several benches may finish at once into one folder.
  using lock = Deno.openSync(join(data, "lock"), { write: true, create: true });
  lock.lockSync(true);
  ownFolder(join(data, "runs"));

  const checks = { devices, fresh, evidence, trusted: keys.map(fingerprint).sort() };
  const { runs, damaged } = await gatherRuns(out, checks, workers);
  const catalog = await catalogOf(runs, damaged, { ...checks, out, scope, compare });
  Deno.writeTextFileSync(join(data, DATA.catalog), JSON.stringify(catalog));

  const site = claimDestination(out, options.to);
  const pages = new Cache<string>(join(data, `pages-${sha256(resolve(site)).slice(0, 16)}.json`));
  const look = project.fingerprint();
  const stateOf = ({ key, summary }: GatheredRun): string =>
    `${key} ${look} ${stampOfFolder(join(site, "runs", summary.slug))}`;
  const summaries = new Set(catalog.runs);
  const shown = runs.filter(({ summary }) => summaries.has(summary));
  const states = new Map(shown.map((run) => [run.summary.slug, stateOf(run)]));
  const kept = new Set([...states.keys()].filter((slug) => pages.get(slug) === states.get(slug)));
  const stale = shown.filter(({ summary }) => !kept.has(summary.slug));
  clearSite(site, kept);

  const wanted = stale.map(({ summary }) => summary.slug);
  const shared = workers.pays(stale.length);
  if (shared) {
    await workers.share(stale, (some) => {
      const runs = some.map(({ summary }) => summary);
      return { kind: "render", data, site, theme, catalog: { ...catalog, runs, lots: [], specifications: [] } };
    });
  }
  await project.render({ results: new Results(data, catalog, shared ? [] : wanted) }, site);
  if (evidence) await packAll(stale, data);
  else remove(join(data, "evidence"));
  new Results(data, catalog, wanted).copyEvidence(site);
  for (const run of stale) states.set(run.summary.slug, stateOf(run));
  for (const [slug, state] of states) pages.set(slug, state);
  pages.save();
  options.report?.(catalog, damaged);
  return join(site, "index.html");
}
