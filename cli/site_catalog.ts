import { basename, resolve } from "node:path";
import { folded } from "../reports/gate/requirements.ts";
import { RELEASE } from "../reports/release.ts";
import { InputError } from "../rig/errors.ts";
import { clauseTexts } from "../rig/suite.ts";
import type { Catalog, Damaged, Lot, RunSummary, Specification } from "../site/_lib/model.ts";
import type { CheckOptions } from "./site_check.ts";
import { readDecisions, rulings } from "./site_decisions.ts";
import { lotsOf } from "./site_lots.ts";
import { benchAddresses, type Redact, redactor } from "./site_redact.ts";
import type { GatheredRun } from "./site_runs.ts";
import { readSelftest } from "./site_selftest.ts";

/** What a site is to show. */
export interface Selection extends CheckOptions {
  out: string;
  scope: Catalog["scope"];
  /** Two runs' folders or ids. */
  compare?: readonly [string, string];
}

function inScope(runs: RunSummary[], { scope, out }: Selection): RunSummary[] {
  let chosen = runs;
  for (const field of ["customer", "lot"] as const) {
    const wanted = scope[field];
    if (wanted === undefined) continue;
    const names = [...new Set(chosen.flatMap((run) => run[field] ?? []))];
    chosen = chosen.filter((run) => folded(wanted) !== "" && folded(run[field] ?? "") === folded(wanted));
    if (chosen.length > 0) continue;
    const known = names.length > 0 ? `Use one of: ${names.slice(0, 20).join(", ")}.` : `Give --${field} to \`run\`.`;
    throw new InputError(`Cannot limit the site: no run in ${out} is of the ${field} "${wanted}". ${known}`);
  }
  return chosen;
}

function chosenPair(pair: readonly [string, string], runs: GatheredRun[]): [string, string] {
  const [before, after] = pair.map((name) => {
    const found = runs.find(({ directory, summary }) =>
      [basename(directory), summary.id].includes(basename(resolve(name)))
    );
    if (found) return found.summary;
    throw new InputError(
      `Cannot compare ${name}: the site has no such run. Give a run's id, or its folder in OUT/runs/.`,
    );
  });
  if (before.device === after.device) return [before.slug, after.slug];
  throw new InputError(`Cannot compare a run of ${before.device} with a run of ${after.device}`);
}

async function specificationsOf(keys: string[], { devices }: Selection): Promise<Specification[]> {
  const suites = await Promise.all(devices.keys.filter((key) => keys.includes(key)).map(devices.suite));
  return suites.map((suite) => {
    const { device, title, version, documents } = suite;
    return { device, title, version, documents, clauses: clauseTexts(suite) };
  });
}

/** Puts together all that a site shows. A limited one gets nothing of other runs, not even that some are damaged. */
export async function catalogOf(all: GatheredRun[], damaged: Damaged[], selection: Selection): Promise<Catalog> {
  const { out, scope, trusted, evidence, compare, devices } = selection;
  const limited = scope.customer !== undefined || scope.lot !== undefined;
  const everyRun = all.map(({ summary }) => summary);
  const runs = inScope(everyRun, selection);
  const shown = new Set(runs);

  const folders = Map.groupBy(all, ({ summary }) => summary.id);
  const redactFor = (ids: readonly string[]): Redact => {
    const directories = ids.flatMap((id) => folders.get(id) ?? []).map(({ directory }) => directory);
    return redactor([...directories, ...directories.flatMap(benchAddresses)]);
  };
  const decisions = readDecisions(out, trusted);
  const rulingOf = rulings(decisions.candidates, { shown: runs, limited, redactFor });
  const wholeLots = new Map(lotsOf(everyRun).map((lot) => [lot.slug, lot]));
  const lots = lotsOf(runs).map((lot): Lot => {
    const whole = wholeLots.get(lot.slug);
    return { ...lot, units: lot.units.map((unit) => unit.map(({ slug }) => slug)), ruling: whole && rulingOf(whole) };
  });

  const retests = lots.flatMap(({ units }) => units).filter((unit) => unit.length > 1);
  const pairs = retests.map((unit): [string, string] => [unit.at(-2)!, unit.at(-1)!]);
  if (compare) pairs.unshift(chosenPair(compare, all.filter(({ summary }) => shown.has(summary))));

  const tested = runs.map(({ device }) => device);
  const { selftest, ...read } = readSelftest(out);
  if (selftest && limited) selftest.devices = selftest.devices.filter(({ device }) => tested.includes(device));
  const selftested = selftest?.devices.map(({ device }) => device) ?? [];
  const described = [...tested, ...selftested];
  return {
    ...{ built: new Date().toISOString(), release: RELEASE, scope, evidence, runs, lots },
    specifications: await specificationsOf(described.length > 0 ? described : devices.keys, selection),
    comparisons: [...new Map(pairs.map((pair) => [pair.join(" "), pair])).values()],
    selftest: selftested.length > 0 ? selftest : undefined,
    damaged: limited ? [] : [...damaged, ...decisions.damaged, ...read.damaged],
  };
}
