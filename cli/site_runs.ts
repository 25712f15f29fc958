import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import { sha256, sha256OfFile } from "../reports/hash.ts";
import { RunFiles } from "../reports/run_files.ts";
import { clausesOf, clauseTexts } from "../rig/suite.ts";
import type { Damaged, RunSummary } from "../site/_lib/model.ts";
import { DATA } from "../site/_lib/results.ts";
import { summarise } from "../site/_lib/summarise.ts";
import { Cache, stampOf } from "./site_cache.ts";
import { type CheckOptions, checkRun } from "./site_check.ts";
import { keepOnly } from "./site_folder.ts";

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

/**
 * Checks the runs of `out/runs/`, and writes each into the data folder. A run is judged again unless its bytes, its
 * suite, the options and `program` are all as they were.
 */
export async function gatherRuns(
  out: string,
  program: string,
  options: CheckOptions,
): Promise<{ runs: GatheredRun[]; damaged: Damaged[] }> {
  const data = join(out, DATA.folder);
  const cache = new Cache<Entry>(join(data, "checked.json"));
  const judges = new Map<string, string>();
  const keyOf = async (content: string, device: string): Promise<string> => {
    if (!judges.has(device)) judges.set(device, await judgesOf(device, options));
    return sha256(JSON.stringify([program, options.trusted, options.evidence, judges.get(device), content]));
  };
  const stamp = ({ slug }: RunSummary): string | undefined => stampOf([join(data, DATA.run(slug))]);
  const runs = new Map<string, GatheredRun>();
  const damaged: Damaged[] = [];
  const stored = new Set<string>();
  for (const directory of foldersIn(join(out, "runs"))) {
    const content = contentOf(directory) ?? crypto.randomUUID();
    let entry = cache.get(basename(directory));
    if (!entry || entry.stamp !== stamp(entry.summary) || entry.key !== await keyOf(content, entry.summary.device)) {
      const run = await checkRun(directory, options);
      if (!("slug" in run)) {
        damaged.push(run);
        continue;
      }
      Deno.writeTextFileSync(join(data, DATA.run(run.slug)), JSON.stringify(run));
      const summary = summarise(run);
      entry = { summary, key: await keyOf(content, summary.device), stamp: stamp(summary) };
    }
    cache.set(basename(directory), entry);
    const { summary, key } = entry;
    stored.add(basename(DATA.run(summary.slug)));
    // A run that lies in two folders counts once, under its own id where that is one of them.
    if (!runs.has(content) || summary.slug === summary.id) runs.set(content, { directory, summary, key });
  }
  cache.save();
  keepOnly(join(data, "runs"), stored);
  const started = ({ summary }: GatheredRun): number => Date.parse(summary.started);
  return { runs: [...runs.values()].sort((a, b) => started(a) - started(b)), damaged };
}
