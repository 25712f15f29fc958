import type { Source, Verdict } from "../../rig/result.ts";
import type { PolicySettings, SeverityClass } from "./policy.ts";

export const DECISION_FORMAT = "packproof-decision";
export const DECISION_VERSION = 1;

/** A run as the gate saw it. */
export interface GatedRun {
  /** Its id; for a run that cannot be read, its folder's name. */
  id: string;
  /** The SHA-256 of its manifest, which ties the decision to these very files. */
  manifestSha256?: string;
  source?: Source;
  status?: "complete" | "partial";
  started?: string;
  /** The fingerprint of the key that signed it. */
  signedBy?: string;
  altered: boolean;
  /** Why the policy does not take it as evidence. */
  objections: string[];
}

/** A waiver, as the policy words it. */
export interface Waiver {
  clause: string;
  reason: string;
  approver: string;
  expires: string;
}

/** A required clause that a unit did not pass. */
export interface Shortfall {
  clause: string;
  title: string;
  class: SeverityClass;
  verdict: Verdict;
  /** The clause's own reason. */
  reason: string;
  /** The run that gave this verdict. */
  run: string;
  /** The waiver in force that covers it. */
  waiver?: Waiver;
  /** A waiver that would cover it, had it not expired. */
  expiredWaiver?: Waiver;
  /** The policy allows this verdict. */
  allowed?: boolean;
}

/** One serial number of one device. */
export interface UnitDecision {
  /** Absent when its run names none; it then counts toward no sample. */
  serial?: string;
  accepted: boolean;
  /** Every reason to reject it, in plain words. */
  reasons: string[];
  /** Whether its evidence is in order and every required clause is settled, so that only failures remain to count. */
  settled: boolean;
  /** How many clauses the policy requires of it, less those that do not apply. */
  required: number;
  passed: number;
  shortfalls: Shortfall[];
  /** What the reader should know, though it does not count against the unit. */
  notes?: string[];
  runs: GatedRun[];
}

/** One class of a lot's sampling plan. */
export interface SamplingOutcome {
  class: SeverityClass;
  sampleSize: number;
  accept: number;
  /** Distinct serial numbers tested. */
  tested: number;
  /** Units with a failure of this class that is not waived. */
  failed: number;
  /** The plan's chance, 0 to 1, of accepting a lot in which this share of units is bad. */
  chances: { badShare: number; chance: number }[];
}

/** One lot of one device. */
export interface LotDecision {
  device: string;
  /** Absent for the units whose runs name no lot. */
  lot?: string;
  accepted: boolean;
  /** Every reason to reject it, in plain words. */
  reasons: string[];
  sampling: SamplingOutcome[];
  units: UnitDecision[];
}

/** What a decision file holds. */
export interface Decision {
  format: string;
  version: number;
  id: string;
  /** When it was made, in UTC. */
  made: string;
  /** The day on which ages and waivers were weighed. */
  asOf: string;
  release: string;
  /** The key that signed this file. */
  publicKey?: string;
  /** Absent when no policy was given. */
  policy?: { name: string; sha256: string; settings: PolicySettings };
  /** Whether every lot is accepted. */
  accepted: boolean;
  /** Whether any of its runs is simulated. */
  simulated: boolean;
  lots: LotDecision[];
}
