import type { LogOptions, LogReport } from "../formats/logs/mod.ts";
import type { InstrumentRecord } from "../rig/ports.ts";
import { type ClauseResult, type DecisionRule, type Source, type Verdict, VERDICTS } from "../rig/result.ts";
import type { UnsafeOutput } from "../rig/safe_state.ts";
import type { Reading } from "../rig/suite.ts";

export const RUN_FORMAT = "packproof-run";
export const RUN_VERSION = 1;

/** The fixed names in a run's folder. */
export const FILES = {
  result: "result.json",
  trace: "trace.jsonl",
  profile: "profile.yaml",
  dbc: "signals.dbc",
  bench: "bench.yaml",
  resume: "resume.json",
  manifest: "manifest.json",
  signature: "manifest.sig",
} as const;

/** Who tested what for whom: what ISO/IEC 17025, clause 7.8, asks of a report and the rig cannot know. */
export interface Identity {
  /** The unit's serial number. */
  serial?: string;
  /** The lot that it belongs to. */
  lot?: string;
  /** What it is, and the condition that it came in. */
  item?: string;
  /** Who made it. */
  supplier?: string;
  /** Whom the report is for. */
  customer?: string;
  /** The laboratory's name and address. */
  lab?: string;
  /** Who ran the test. */
  operator?: string;
  /** Who authorised the report. */
  authorisedBy?: string;
  /** The ambient conditions. */
  ambient?: string;
  /** Departures from the method. */
  deviations?: string[];
  /** The id of the report that this one replaces. */
  replaces?: string;
}

/** An input that is kept with a run. */
export interface StoredInput {
  /** The name that it had, without its folder. */
  name: string;
  /** The SHA-256 of the file, in hex. */
  sha256: string;
}

/** What `result.json` holds. */
export interface RunRecord {
  /** Always `packproof-run`. */
  format: string;
  /** The version of this format. */
  version: number;
  /** Unique across benches; also the folder's name. */
  id: string;
  /** The suite's key. */
  device: string;
  /** The suite's title. */
  title: string;
  /** Where the evidence came from. */
  source: Source;
  /** A partial run was stopped before its last clause. */
  status: "complete" | "partial";
  /** Why a partial run stopped. */
  stopped?: string;
  /** Outputs that could not be made safe at its end. */
  unsafe?: UnsafeOutput[];
  /** When it began, in UTC. */
  started: string;
  /** When it ended, in UTC. */
  finished: string;
  /** Each time that it was resumed, in UTC. */
  resumed?: string[];
  /** Bench time, or the length of a capture, in seconds. */
  duration: number;
  /** The release of Packproof that judged it. */
  release: string;
  /** The version of the clauses that judged it. */
  suiteVersion: string;
  /** The titles of the source documents, by the keys that clauses cite. */
  documents: Record<string, string>;
  /** How uncertainty was weighed. */
  decisionRule: DecisionRule;
  /** The ids and prefixes selected; empty for all. */
  only: string[];
  /** Whether stress clauses were allowed. */
  stress: boolean;
  /** Who tested what for whom. */
  identity: Identity;
  /** The profile; `settingsSha256` stays the same when only comments, order or line ends differ. */
  profile?: StoredInput & { settingsSha256: string };
  /** The DBC file. */
  dbc?: StoredInput;
  /** The capture: its path in the run's folder, how it was read, and what the reader found. */
  capture?: { file: string; options: LogOptions; report?: LogReport };
  /** What the built-in simulated bench was asked for. */
  simulation?: { seed: number; defect?: string };
  /** The bench's instruments. */
  instruments: InstrumentRecord[];
  /** Where the source is ambiguous, and the reading used. */
  readings: Reading[];
  /** What the suite says of the profile and the DBC file. */
  notes: string[];
  /** How many clauses got each verdict. */
  counts: Record<Verdict, number>;
  /** Every clause of the suite. */
  clauses: ClauseResult[];
}

/** How many clauses got each verdict. */
export function countVerdicts(clauses: readonly { verdict: Verdict }[]): Record<Verdict, number> {
  const counts = VERDICTS.map((verdict) => [verdict, clauses.filter((clause) => clause.verdict === verdict).length]);
  return Object.fromEntries(counts);
}

/** The counts in words: `41 pass, 2 not-run`. */
export function describeCounts(counts: Record<Verdict, number>): string {
  return VERDICTS.filter((verdict) => counts[verdict] > 0).map((verdict) => `${counts[verdict]} ${verdict}`).join(", ");
}
