import type { ClauseText, Verdict } from "../../rig/result.ts";
import type { GatedRun, Shortfall, UnitDecision, Waiver } from "./decision.ts";
import type { PolicySettings } from "./policy.ts";
import { classOf, folded } from "./requirements.ts";

/** What the gate keeps of a run: small, as a lot may have thousands. */
export interface Evidence {
  run: GatedRun;
  device: string;
  serial?: string;
  lot?: string;
  /** The id of the report that it replaces. */
  replaces?: string;
  /** The hash of its trace or capture, and the one bus of a capture that was judged. */
  recording?: { sha256: string; channel?: string };
  /** Whether its `result.json` differs from what this release makes of its evidence. */
  differs: boolean;
  /** The recomputed verdicts, by clause id; empty where there are none. */
  verdicts: Map<string, { verdict: Verdict; reason: string }>;
}

/** What a unit is judged by. */
export interface UnitTerms {
  policy: PolicySettings;
  clauses: readonly ClauseText[];
  asOf: string;
}

// No retest hides a failure, but a pass settles what another run left open.
const PRECEDENCE: readonly Verdict[] = ["fail", "pass", "inconclusive", "error", "not-run", "not-applicable"];

function waiversFor(
  { clause, verdict }: Shortfall,
  runs: Evidence[],
  { policy, asOf }: UnitTerms,
): Pick<Shortfall, "waiver" | "expiredWaiver"> {
  // A unit that is offered in several lots needs the waiver in each.
  const names = (list: string[] | undefined, label: "lot" | "serial"): boolean => {
    const labels = runs.flatMap((run) => run[label] ?? []);
    return !list || (labels.length > 0 && labels.every((name) => list.map(folded).includes(folded(name))));
  };
  const covering = policy.waivers
    .filter((waiver) => folded(waiver.clause) === folded(clause) && (waiver.verdicts as Verdict[]).includes(verdict))
    .filter(({ scope }) => scope === "all" || (names(scope.lots, "lot") && names(scope.serials, "serial")))
    .map(({ reason, approver, expires }): Waiver => ({ clause, reason, approver, expires }));
  const waiver = covering.find(({ expires }) => expires >= asOf);
  return waiver ? { waiver } : { expiredWaiver: covering[0] };
}

/** Whether a shortfall counts against its unit. */
export function counts({ waiver, allowed }: Shortfall): boolean {
  return !waiver && !allowed;
}

function tally(
  runs: Evidence[],
  all: Evidence[],
  terms: UnitTerms,
): Pick<UnitDecision, "required" | "passed" | "shortfalls"> {
  const found = { required: 0, passed: 0, shortfalls: [] as Shortfall[] };
  for (const clause of terms.clauses) {
    const severity = classOf(clause, terms.policy);
    const [decisive] = all.flatMap((evidence) => {
      const result = evidence.verdicts.get(clause.id);
      return result && (runs.includes(evidence) || result.verdict === "fail") ? [{ ...result, evidence }] : [];
    }).sort((a, b) => PRECEDENCE.indexOf(a.verdict) - PRECEDENCE.indexOf(b.verdict));
    if (!severity || !decisive || decisive.verdict === "not-applicable") continue;
    const { verdict, reason, evidence } = decisive;
    found.required++;
    if (verdict === "pass") found.passed++;
    else {
      const shortfall = {
        clause: clause.id,
        title: clause.title,
        class: severity,
        verdict,
        reason,
        run: evidence.run.id,
      };
      const allowed = (terms.policy.allow.verdicts as Verdict[]).includes(verdict) || undefined;
      found.shortfalls.push({ ...shortfall, allowed, ...waiversFor(shortfall, all, terms) });
    }
  }
  return found;
}

function describeShortfalls(shortfalls: Shortfall[]): string[] {
  const alike = Map.groupBy(shortfalls, (each) => each.verdict === "fail" ? each.clause : each.verdict + each.reason);
  return [...alike.values()].map((group) => {
    const [{ clause, title, class: severity, verdict, reason, expiredWaiver }] = group;
    const expired = expiredWaiver ? ` Its waiver expired on ${expiredWaiver.expires}.` : "";
    if (verdict === "fail") return `${clause} (${title}), a ${severity} clause, failed: ${reason}.${expired}`;
    const ids = group.map(({ clause }) => clause).join(", ");
    return `${ids} ${group.length > 1 ? "are" : "is"} required but ${verdict}: ${reason}.${expired}`;
  });
}

function notesOn(evidence: Evidence[], { clauses, policy }: UnitTerms): string[] {
  const failed = clauses.filter(({ id }) => evidence.some(({ verdicts }) => verdicts.get(id)?.verdict === "fail"));
  return [
    ...failed.filter((clause) => !classOf(clause, policy))
      .map(({ id, title }) => `${id} (${title}) failed, but the policy does not require it.`),
    ...evidence.filter(({ differs }) => differs).map(({ run }) =>
      `The run ${run.id} names another version and does not pass verify; its recomputed verdicts were used.`
    ),
  ];
}

/** Accepts or rejects one unit on all of its runs. */
export function decideUnit(evidence: Evidence[], terms: UnitTerms): UnitDecision {
  const sets = terms.policy.combine === "add-up" ? [evidence] : evidence.map((run) => [run]);
  const [best] = sets.map((runs) => tally(runs, evidence, terms))
    .sort((a, b) => a.shortfalls.filter(counts).length - b.shortfalls.filter(counts).length || b.passed - a.passed);
  const against = best.shortfalls.filter(counts);
  const objections = evidence.flatMap(({ run }) =>
    run.objections.map((why) => `The run ${run.id} is refused: ${why}.`)
  );
  if (best.passed === 0 && against.length + objections.length === 0) objections.push("No required clause passed.");
  return {
    serial: evidence[0].serial,
    accepted: against.length + objections.length === 0,
    reasons: [...objections, ...describeShortfalls(against)],
    settled: objections.length === 0 && against.every(({ verdict }) => verdict === "fail"),
    ...best,
    notes: notesOn(evidence, terms),
    runs: evidence.map(({ run }) => run),
  };
}
