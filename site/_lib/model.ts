// What `packproof site` hands to the pages. All of it has been checked, bounded and cleared of bench addresses.
import type { SamplingOutcome, Shortfall } from "../../reports/gate/decision.ts";
import type { RunRecord } from "../../reports/run_record.ts";
import type { SelftestRecord } from "../../reports/selftest_record.ts";
import type { ClauseText, Source, Verdict } from "../../rig/result.ts";

export type Counts = Record<Verdict, number>;

/**
 * How far a run can be believed. An `unchecked` one has no loaded suite. An `unverified` one is whole, but lacks a
 * trusted signature or was judged otherwise by another version of its clauses.
 */
export type Standing = "verified" | "altered" | "unchecked" | "unverified";

/** What checking a run found. */
export interface Check {
  standing: Standing;
  problems: string[];
  /** Whether the verdicts shown were worked out from the evidence, not taken from the run's word. */
  recomputed: boolean;
  /** The fingerprint of the key whose signature holds. */
  signedBy?: string;
  /** Whether that key is one of those given. */
  keyKnown: boolean;
  manifestSha256?: string;
}

/** A run, whole. */
export interface PublishedRun {
  /** Its folder in the site. */
  slug: string;
  check: Check;
  record: RunRecord;
  /** Whether its raw evidence is published. */
  evidence: boolean;
}

/** One measurement with numeric limits, as lots and histories need it. */
export type Value = [
  clause: string,
  name: string,
  value: number,
  unit: string,
  low: number | null,
  high: number | null,
];

/** What pages about many runs know of each. */
export interface RunSummary {
  slug: string;
  id: string;
  device: string;
  title: string;
  source: Source;
  status: RunRecord["status"];
  started: string;
  serial?: string;
  lot?: string;
  customer?: string;
  supplier?: string;
  /** Whether an output could not be made safe. */
  unsafe: boolean;
  check: Check;
  counts: Counts;
  groups: [title: string, counts: Counts][];
  verdicts: Record<string, Verdict>;
  values: Value[];
}

/** The gate's word on one unit. */
export interface UnitRuling {
  name: string;
  accepted: boolean;
  reasons: string[];
  /** What does not count against it, such as the failure of a clause that the policy does not require. */
  notes: string[];
  required: number;
  passed: number;
  shortfalls: Shortfall[];
}

/** The gate's word on one lot. */
export interface Ruling {
  id: string;
  made: string;
  asOf: string;
  /** Only a `current` decision covers the lot's present runs and has no fault in its signature. */
  state: "current" | "outdated" | "untrusted";
  /** Why it is not current. */
  problems: string[];
  signedBy?: string;
  accepted: boolean;
  reasons: string[];
  /** Whether reasons were left out because they speak of units that this site does not show. */
  abridged: boolean;
  policy?: { name?: string; sha256: string };
  sampling: SamplingOutcome[];
  units: UnitRuling[];
}

/** The units of one device that share a lot number, or have none. */
export interface Lot {
  slug: string;
  device: string;
  name?: string;
  /** For each unit the slugs of its runs, the oldest first. */
  units: string[][];
  ruling?: Ruling;
}

/** A suite's words. */
export interface Specification {
  device: string;
  title: string;
  version: string;
  documents: Record<string, string>;
  clauses: ClauseText[];
}

/** A file or folder that could not be read. */
export interface Damaged {
  name: string;
  problems: string[];
}

/** All that a site shows, but for the runs' own pages. */
export interface Catalog {
  /** When it was gathered, in UTC. */
  built: string;
  release: string;
  /** What the site is limited to. */
  scope: { customer?: string; lot?: string };
  /** Whether raw evidence is published. */
  evidence: boolean;
  /** The oldest first. */
  runs: RunSummary[];
  lots: Lot[];
  specifications: Specification[];
  /** Pairs of slugs. */
  comparisons: [before: string, after: string][];
  selftest?: SelftestRecord;
  damaged: Damaged[];
}
