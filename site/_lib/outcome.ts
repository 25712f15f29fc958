// The one place that decides what a run or a lot is called, so that no page can flatter it.
import { type Verdict, VERDICTS } from "../../rig/result.ts";
import type { Counts, Lot, RunSummary } from "./model.ts";
import { plural } from "./words.ts";

/** A result in a few words. */
export interface Outcome {
  /** Picks the colour and the icon. */
  tone: Verdict | "void";
  label: string;
  sentence: string;
}

/** A warning that goes wherever a run does. */
export interface Mark {
  label: string;
  tone: "grave" | "simulated" | "caution";
  meaning: string;
}

const MARKS = {
  altered: { label: "Altered", tone: "grave", meaning: "Its files are not as they were sealed. Do not rely on it." },
  unverified: { label: "Not verified", tone: "grave", meaning: "It did not pass the checks made for this site." },
  unchecked: { label: "Not checked", tone: "grave", meaning: "Its verdicts are as it states them, not recomputed." },
  simulated: { label: "Simulated", tone: "simulated", meaning: "It says nothing about any physical unit." },
  partial: { label: "Partial", tone: "caution", meaning: "It stopped before its last clause." },
  unsigned: { label: "Unsigned", tone: "caution", meaning: "Nothing shows who made it." },
} as const satisfies Record<string, Mark>;

/** The warnings that any of some runs carries, the gravest first. */
export function marksOf(...runs: RunSummary[]): Mark[] {
  const present = new Set<string>(
    runs.flatMap(({ check, source, status }) => [check.standing, source, status, check.signedBy ? "" : "unsigned"]),
  );
  return Object.entries(MARKS).filter(([key]) => present.has(key)).map(([, mark]) => mark);
}

/** How many clauses apply. */
export function applicable(counts: Counts): number {
  return counts.pass + counts.fail + unjudged(counts);
}

/** How many clauses apply, and neither passed nor failed. */
export function unjudged(counts: Counts): number {
  return counts.error + counts.inconclusive + counts["not-run"];
}

/** The gravest verdict that was given. */
export function gravest(counts: Counts): Verdict {
  return VERDICTS.find((verdict) => counts[verdict] > 0) ?? "not-run";
}

const DISBELIEF = {
  altered: ["Altered or damaged", "This run's files are not what was sealed, so it proves nothing."],
  unchecked: ["Not checked", "This run's suite was not loaded, so its verdicts could not be recomputed."],
  unverified: ["Not verified", "This run did not pass verification, so its verdicts should not be relied on."],
} as const;

/** A run conforms only when it is verified and complete, and every clause that applies has passed. */
export function outcomeOf({ check, counts, status, source, unsafe }: RunSummary): Outcome {
  if (check.standing !== "verified") {
    const [label, sentence] = DISBELIEF[check.standing];
    return { tone: "void", label, sentence };
  }
  const [all, open] = [applicable(counts), unjudged(counts)];
  const of = `of ${plural(all, "applicable clause")}`;
  if (counts.fail > 0) {
    const rest = open > 0 ? `, and ${open} had no verdict` : "";
    return { tone: "fail", label: "Does not conform", sentence: `${counts.fail} ${of} failed${rest}.` };
  }
  if (open > 0 || counts.pass === 0 || status === "partial" || unsafe) {
    const why = open > 0
      ? `${open} ${of} had no verdict`
      : all === 0
      ? "no clause applied"
      : "the run did not end in order";
    return {
      tone: "inconclusive",
      label: "Incomplete",
      sentence: `Nothing failed, but ${why}. Conformity is not shown.`,
    };
  }
  const label = source === "simulated" ? "Conforms (simulated)" : "Conforms";
  return {
    tone: "pass",
    label,
    sentence: all > 1 ? `All ${all} applicable clauses passed.` : "The one applicable clause passed.",
  };
}

/** A lot is accepted or rejected only by a current decision of the gate. */
export function decisionOf({ ruling }: Lot, runs: RunSummary[]): Outcome {
  if (!ruling) {
    return { tone: "not-run", label: "No decision", sentence: "The acceptance gate has not ruled on these units." };
  }
  if (ruling.state === "untrusted") {
    return {
      tone: "void",
      label: "Decision not trusted",
      sentence: "The gate's decision did not pass its signature check.",
    };
  }
  if (ruling.state === "outdated") {
    return {
      tone: "inconclusive",
      label: "Decision out of date",
      sentence: "The last decision was not made on these runs.",
    };
  }
  if (!ruling.accepted) return { tone: "fail", label: "Rejected", sentence: "The acceptance gate rejected this lot." };
  const waived = ruling.units.some(({ shortfalls }) => shortfalls.some(({ waiver }) => waiver));
  const simulated = runs.some(({ source }) => source === "simulated");
  const rejected = ruling.units.filter(({ accepted }) => !accepted).length;
  const label = ["Accepted", waived && "with waivers", simulated && "(simulated)"].filter(Boolean).join(" ");
  const but = rejected > 0 ? `, but rejected ${rejected} of its units` : "";
  return { tone: "pass", label, sentence: `The acceptance gate accepted this lot${but}.` };
}
