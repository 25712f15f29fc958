export const SELFTEST_FORMAT = "packproof-selftest";
export const SELFTEST_VERSION = 1;
/** Its name in the output folder. */
export const SELFTEST_FILE = "selftest.json";

/** What the self-test asks of a suite. */
export const CHECKS = {
  "sensitivity": "Every clause has a seeded defect that fails it, and each defect fails exactly the clauses it lists.",
  "sharpness": "A unit just inside each numeric limit passes, and one just outside fails.",
  "false-alarms": "Sound units, spread across their tolerances, pass every clause.",
  "absence": "A dead or unplugged unit, an empty trace or an empty capture passes no clause that depends on the unit.",
  "recompute": "The stored trace gives the same results again, and no verdict depends on the order of clauses.",
} as const;

export type CheckName = keyof typeof CHECKS;

/** How sharp one side of one limit is. */
export interface Sharpness {
  limit: number;
  unit: string;
  /** How far inside and outside the limit the units were put. */
  step: number;
  /** The smallest excess, of the step and its halves, that still failed. */
  smallestCaught?: number;
}

/** One trial of a check. */
export interface ProbeResult {
  check: CheckName;
  /** What was tried: a defect, a limit, a seed. */
  subject: string;
  /** The clauses that it is about. */
  clauses: string[];
  /** What went wrong; empty when it held. */
  problems: string[];
  sharpness?: Sharpness;
}

/** What `selftest.json` holds. */
export interface SelftestRecord {
  format: string;
  version: number;
  made: string;
  release: string;
  /** How many sound units of each device were run. */
  seeds: number;
  /** Each defect was run on the clauses that it lists alone, and the smallest violations were not sought. */
  quick: boolean;
  /** The ids and prefixes that it was limited to. */
  only: string[];
  checks: CheckName[];
  passed: boolean;
  devices: { device: string; title: string; suiteVersion: string; clauses: number; probes: ProbeResult[] }[];
}
