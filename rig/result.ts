import type { Figure } from "./figures.ts";

/** The six verdicts. */
export type Verdict = "pass" | "fail" | "inconclusive" | "not-run" | "not-applicable" | "error";

/** The verdicts, the gravest first. */
export const VERDICTS: readonly Verdict[] = ["fail", "error", "inconclusive", "not-run", "pass", "not-applicable"];

/** After ILAC-G8: a guard band equal to the uncertainty, or simple acceptance. */
export type DecisionRule = "guard-band" | "simple";

/** Where a run's evidence came from. */
export type Source = "bench" | "capture" | "simulated";

/** A place in a source document. */
export interface Citation {
  /** The key of one of the suite's documents. */
  document: string;
  /** The section, table or chapter. */
  section: string;
}

/** A measurement, decided. */
export interface Measurement {
  /** What was measured. */
  name: string;
  /** The value; `null` when it was never taken. */
  value: number | null;
  /** Its unit; empty for a count or a flag. */
  unit: string;
  /** The lowest value allowed. */
  low: number | null;
  /** The highest value allowed. */
  high: number | null;
  /** Its expanded uncertainty. */
  uncertainty: number;
  /** What the decision rule makes of it. */
  verdict: "pass" | "fail" | "inconclusive";
  /** Whether the source document specifies the limits, or they were agreed in the profile. */
  origin: "specified" | "profile";
  /** The profile setting that agreed limits come from. */
  setting?: string;
  /** A value equal to a limit fails. */
  exclusive?: boolean;
  /** The value is 1 for yes and 0 for no. */
  flag?: boolean;
  /** When, in seconds on the trace's time base. */
  at?: number;
  /** Which frame, cell or test point. */
  detail?: string;
}

/** A clause's words. */
export interface ClauseText {
  /** Such as `BAS-MODE-01`. */
  id: string;
  /** A few words. */
  title: string;
  /** The title of its group. */
  group: string;
  /** What the device must do. */
  requirement: string;
  /** What the rig does, and how it judges. */
  method: string;
  /** Whether the source says it, or it follows from what the source says. */
  basis: "stated" | "inferred";
  /** Where the source says it. */
  source: Citation[];
}

/** What judging a clause gives. */
export interface Judgement {
  /** The verdict. */
  verdict: Verdict;
  /** Why, in one or a few sentences. */
  reason: string;
  /** What was measured. */
  measurements: Measurement[];
  /** What the reader should also know. */
  notes: string[];
  /** The evidence, to draw. */
  figures: Figure[];
}

/** Something that the rig or the operator did. */
export interface Action {
  /** When, in seconds on the trace's time base. */
  t: number;
  /** What, in words. */
  text: string;
  /** A photo's path in the run's folder. */
  photo?: string;
}

/** A clause in a run. */
export interface ClauseResult extends ClauseText, Judgement {
  /** When its procedure began, in seconds on the trace's time base. */
  start?: number;
  /** When it ended. */
  end?: number;
  /** The first things that the rig did. */
  actions?: Action[];
  /** Other attempts at it in a resumed run. */
  otherAttempts?: { verdict: Verdict; reason: string; start?: number }[];
}
