import { basename, join } from "node:path";
import { loadProfile } from "../formats/profile.ts";
import { SettingsFile } from "../formats/settings_file.ts";
import { InputError, messageOf } from "../rig/errors.ts";
import type { Terms } from "../rig/judging.ts";
import type { ClauseResult, DecisionRule, Source } from "../rig/result.ts";
import type { InputFile, Suite } from "../rig/suite.ts";
import { EXPORTS } from "./exports/mod.ts";
import { sha256, sha256OfData } from "./hash.ts";
import type { Signer } from "./keys.ts";
import { seal } from "./manifest.ts";
import { RELEASE } from "./release.ts";
import { countVerdicts, FILES, type Identity, RUN_FORMAT, RUN_VERSION, type RunRecord } from "./run_record.ts";
import { uniqueId } from "./unique_id.ts";
import { writeWhole } from "./write_whole.ts";

/** What any run is made from. */
export interface RunOptions {
  /** The clauses. */
  suite: Suite;
  /** The run's folder is made under `out/runs/`. */
  out: string;
  /** The device's profile. */
  profile?: InputFile;
  /** The device's DBC file. */
  dbc?: InputFile;
  /** Ids and prefixes of the clauses to judge; all by default. */
  only?: readonly string[];
  /** A guard band by default. */
  decisionRule?: DecisionRule;
  /** Who tested what for whom. */
  identity?: Identity;
  /** Signs the run. */
  signer?: Signer;
}

/** A run on disk. */
export interface StoredRun {
  /** Its folder. */
  directory: string;
  /** What its `result.json` holds. */
  record: RunRecord;
}

/** The terms that a run is judged on, and what its record says of them. */
export function readTerms(
  { suite, profile: file, dbc, only = [], decisionRule = "guard-band" }: Omit<RunOptions, "out">,
  source: Source,
): { terms: Terms; settings: unknown; described: Pick<RunRecord, "profile" | "dbc" | "readings" | "notes"> } {
  const { profile, settings } = loadProfile(suite, file, { source, dbc });
  const written = file && new SettingsFile(file.bytes, file.name).data;
  return {
    terms: { suite, profile, rule: decisionRule, only },
    settings,
    described: {
      profile: file && { name: basename(file.name), sha256: sha256(file.bytes), settingsSha256: sha256OfData(written) },
      dbc: dbc && { name: basename(dbc.name), sha256: sha256(dbc.bytes) },
      readings: suite.profile?.readings?.(profile) ?? [],
      notes: suite.profile?.notes?.(profile) ?? [],
    },
  };
}

/** Makes a run's folder and stores its inputs. Until `finishRun`, its result says that it is partial. */
export function beginRun(options: RunOptions, source: Source, more: Partial<RunRecord>): StoredRun & { terms: Terms } {
  const { suite } = options;
  // Errors name the files by their paths; the record, which is published, by their names alone.
  loadProfile(suite, options.profile, { source, dbc: options.dbc });
  const named = (file?: InputFile): InputFile | undefined => file && { ...file, name: basename(file.name) };
  const { terms, described } = readTerms(
    { ...options, profile: named(options.profile), dbc: named(options.dbc) },
    source,
  );
  const started = new Date().toISOString();
  const id = uniqueId(suite.device, started);
  const record: RunRecord = {
    format: RUN_FORMAT,
    version: RUN_VERSION,
    id,
    device: suite.device,
    title: suite.title,
    source,
    status: "partial",
    stopped: "the run was cut off",
    started,
    finished: started,
    duration: 0,
    release: RELEASE,
    suiteVersion: suite.version,
    documents: suite.documents,
    decisionRule: terms.rule,
    only: [...options.only ?? []],
    stress: false,
    identity: options.identity ?? {},
    instruments: [],
    ...described,
    ...more,
    counts: countVerdicts([]),
    clauses: [],
  };
  const directory = join(options.out, "runs", id);
  try {
    Deno.mkdirSync(directory, { recursive: true });
    if (options.profile) writeWhole(join(directory, FILES.profile), options.profile.bytes);
    if (options.dbc) writeWhole(join(directory, FILES.dbc), options.dbc.bytes);
    saveResult({ directory, record }, []);
  } catch (thrown) {
    throw new InputError(
      `Cannot store a run in ${options.out}: ${messageOf(thrown)}. Choose another folder with --out.`,
    );
  }
  return { directory, record, terms };
}

// Indented for people, but for lists of numbers, which figures have by the thousand.
function resultJson(record: RunRecord): string {
  return JSON.stringify(record, null, 1).replace(/\n *(?=[-\d\]]|\[\n|null\b)/g, "") + "\n";
}

/** Brings `result.json` up to date. */
export function saveResult({ directory, record }: StoredRun, clauses: ClauseResult[]): void {
  Object.assign(record, { finished: new Date().toISOString(), counts: countVerdicts(clauses), clauses });
  writeWhole(join(directory, FILES.result), resultJson(record));
}

/** Writes the result and its exports, and seals the folder. */
export function finishRun(run: StoredRun, clauses: ClauseResult[], signer?: Signer): void {
  saveResult(run, clauses);
  for (const [name, render] of Object.entries(EXPORTS)) writeWhole(join(run.directory, name), render(run.record));
  seal(run.directory, run.record.id, signer);
}
