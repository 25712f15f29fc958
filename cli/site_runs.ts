import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import { sha256, sha256OfFile } from "../reports/hash.ts";
import { RELEASE } from "../reports/release.ts";
import { RunFiles } from "../reports/run_files.ts";
import { clausesOf, clauseTexts } from "../rig/suite.ts";
import type { Damaged, RunSummary } from "../site/_lib/model.ts";
import { DATA } from "../site/_lib/results.ts";
import { Cache, stampOf } from "./site_cache.ts";
import { type CheckOptions, storeRun } from "./site_check.ts";
import { keepOnly } from "./site_folder.ts";
import type { SiteWorkers } from "./site_workers.ts";

/** A run that can be shown. */
export interface GatheredRun {
  directory: string;
  summary: RunSummary;
  /** Changes whenever anything does that its pages show. */
  key: string;
}

interface Entry {
  summary: RunSummary;
  /** Of all that the check depended on. */
  key: string;
  /** Of the file that holds the whole run. */
  stamp?: string;
}

// Every byte is read on every build: sizes and dates would let an altered run pass for the one that was verified.
function contentOf(directory: string): string | undefined {
  try {
    const files = new RunFiles(directory);
    return JSON.stringify([files.names.map((name) => [name, sha256OfFile(files.pathOf(name))]), files.irregular]);
  } catch {
    return undefined;
  }
}

async function judgesOf(device: string, { devices }: CheckOptions): Promise<string> {
  if (!devices.keys.includes(device.toLowerCase())) return "none";
  const suite = await devices.suite(device);
  const code = clausesOf(suite).map(({ judge, watch }) => String(judge ?? watch));
  return sha256(JSON.stringify([suite.version, suite.title, clauseTexts(suite), code]));
}

function foldersIn(runs: string): string[] {
  const entries = existsSync(runs) ? [...Deno.readDirSync(runs)] : [];
  return entries.filter(({ isFile, name }) => !isFile && !name.startsWith(".")).map(({ name }) => join(runs, name))
    .sort();
}

async function storeAll(
  directories: string[],
  data: string,
  options: CheckOptions,
  workers: SiteWorkers,
): Promise<Map<string, RunSummary | Damaged>> {
  const { trusted, evidence, devices, fresh } = options;
  // A folder's name begins with its device; one that misleads is caught below.
  const shared = directories.filter((directory) =>
    !devices.own.some((key) => basename(directory).startsWith(`${key}-`)) &&
    !fresh.some(({ record }) => record.id === basename(directory))
  );
  const found = new Map<string, RunSummary | Damaged>();
  if (workers.pays(shared.length)) {
    const results = await workers.share<string, RunSummary | Damaged>(shared, (directories) => (
      { kind: "check", data, directories, options: { trusted, evidence } }
    ));
    for (const [index, run] of results.entries()) {
      if (!("slug" in run && devices.own.includes(run.device.toLowerCase()))) found.set(shared[index], run);
    }
  }
  for (const directory of directories.filter((directory) => !found.has(directory))) {
    found.set(directory, await storeRun(directory, data, options));
  }
  return found;
}

/**
 * Checks the runs of `out/runs/`, and writes each into the data folder. A run is judged again unless its bytes, its
 * suite, the options and the release are all as they were.
 */
export async function gatherRuns(
  out: string,
  options: CheckOptions,
  workers: SiteWorkers,
): Promise<{ runs: GatheredRun[]; damaged: Damaged[] }> {
  const data = join(out, DATA.folder);
  const cache = new Cache<Entry>(join(data, "checked.json"));
  const judges = new Map<string, string>();
  const entryOf = async (summary: RunSummary, content: string): Promise<Entry> => {
    if (!judges.has(summary.device)) judges.set(summary.device, await judgesOf(summary.device, options));
    const key = sha256(
      JSON.stringify([RELEASE, options.trusted, options.evidence, judges.get(summary.device), content]),
    );
    return { summary, key, stamp: stampOf([join(data, DATA.run(summary.slug))]) };
  };
  const contents = new Map(foldersIn(join(out, "runs")).map((run) => [run, contentOf(run) ?? crypto.randomUUID()]));
  const known = new Map<string, RunSummary>();
  for (const [directory, content] of contents) {
    const before = cache.get(basename(directory));
    const now = before && await entryOf(before.summary, content);
    if (now && now.key === before.key && now.stamp === before.stamp) known.set(directory, now.summary);
  }
  const checked = await storeAll([...contents.keys()].filter((run) => !known.has(run)), data, options, workers);

  const runs = new Map<string, GatheredRun>();
  const damaged: Damaged[] = [];
  const stored = new Set<string>();
  for (const [directory, content] of contents) {
    const summary = known.get(directory) ?? checked.get(directory)!;
    if (!("slug" in summary)) {
      damaged.push(summary);
      continue;
    }
    const entry = await entryOf(summary, content);
    cache.set(basename(directory), entry);
    stored.add(basename(DATA.run(summary.slug)));
    // A run that lies in two folders counts once, under its own id where that is one of them.
    if (!runs.has(content) || summary.slug === summary.id) runs.set(content, { directory, summary, key: entry.key });
  }
  cache.save();
  keepOnly(join(data, "runs"), stored);
  const started = ({ summary }: GatheredRun): number => Date.parse(summary.started);
  return { runs: [...runs.values()].sort((a, b) => started(a) - started(b)), damaged };
}
