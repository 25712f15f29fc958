import { describeMeasurement } from "./describe.ts";
import { messageOf } from "./errors.ts";
import type { Figure } from "./figures.ts";
import { type Findings, flatten, inconclusive, margin, type Measured, type Remark, ThinEvidence } from "./findings.ts";
import type { DecisionRule, Judgement, Measurement, Verdict } from "./result.ts";

// Twelve digits drop the noise of binary arithmetic (0.1 + 0.2), which would otherwise fail a value on its limit.
function tidy(value: number): number {
  return +value.toPrecision(12) + 0;
}

function finiteOrNull(value: number | null): number | null {
  return value !== null && Number.isFinite(value) ? tidy(value) : null;
}

function verdictOf(measured: Measured, rule: DecisionRule): Measurement["verdict"] {
  const { value, uncertainty, limits } = measured;
  const band = rule === "guard-band" ? Math.abs(uncertainty) : 0;
  const inside = margin(measured);
  if (Number.isNaN(inside + band) || Number.isNaN(value)) return "inconclusive";
  const slack = Number.isFinite(value) ? 1e-12 * Math.max(1e-3, Math.abs(value)) : 0;
  const meets = (distance: number): boolean => limits.exclusive ? distance > slack : distance >= -slack;
  if (!meets(inside + band)) return "fail";
  return meets(inside - band) && Number.isFinite(value) ? "pass" : "inconclusive";
}

/** Applies the decision rule to one measurement. */
export function decideMeasurement(measured: Measured, rule: DecisionRule): Measurement {
  const { name, limits: { low, high, unit, exclusive, setting }, flag, at, detail } = measured;
  return {
    name,
    value: finiteOrNull(measured.value),
    unit,
    low: finiteOrNull(low),
    high: finiteOrNull(high),
    uncertainty: finiteOrNull(measured.uncertainty) ?? 0,
    verdict: verdictOf(measured, rule),
    origin: setting === undefined ? "specified" : "profile",
    setting,
    exclusive,
    flag,
    at: finiteOrNull(at ?? null) ?? undefined,
    detail,
  };
}

/** A verdict that rests on no measurement. */
export function unmeasured(verdict: Verdict, reason: string): Judgement {
  return { verdict, reason, measurements: [], notes: [], figures: [] };
}

function list(texts: string[]): string {
  const distinct = [...new Set(texts)];
  return distinct.slice(0, 4).join("; ") + (distinct.length > 4 ? `; and ${distinct.length - 4} more` : "");
}

function conclude(measurements: Measurement[], said: (kind: Remark["kind"]) => string[]): [Verdict, string] {
  const described = (verdict: Verdict): string[] =>
    measurements.filter((measurement) => measurement.verdict === verdict).map(describeMeasurement);
  if (described("fail").length > 0) return ["fail", [list(described("fail")), ...said("note")].join(". ")];
  for (const verdict of ["not-applicable", "not-run"] as const) {
    if (said(verdict).length > 0) return [verdict, list(said(verdict))];
  }
  const doubts = [...said("inconclusive"), ...described("inconclusive")];
  if (doubts.length > 0) return ["inconclusive", list(doubts)];
  return measurements.length > 0 ? ["pass", list(described("pass"))] : ["inconclusive", "nothing was measured"];
}

/** Runs a judge and draws the verdict from its findings. A judge that throws is the rig's fault. */
export function decide(judge: () => Findings, rule: DecisionRule): Judgement {
  let findings;
  try {
    findings = flatten(judge());
  } catch (thrown) {
    if (!(thrown instanceof ThinEvidence)) return unmeasured("error", `the judge failed: ${messageOf(thrown)}`);
    findings = [inconclusive(thrown.message)];
  }
  const measurements = findings.filter((finding) => finding.kind === "measured")
    .map((measured) => decideMeasurement(measured, rule));
  const said = (kind: Remark["kind"]): string[] =>
    findings.flatMap((finding) => finding.kind === kind && "text" in finding ? [finding.text] : []);
  const [verdict, reason] = conclude(measurements, said);
  const figures = findings.filter((finding): finding is Figure => "title" in finding);
  const rounded = (_: string, value: unknown): unknown => typeof value === "number" ? +value.toPrecision(10) : value;
  return {
    verdict,
    reason,
    measurements: JSON.parse(JSON.stringify(measurements)),
    notes: [...new Set(said("note"))],
    figures: JSON.parse(JSON.stringify(figures, rounded)),
  };
}
