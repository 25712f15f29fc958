import type { LotDecision, SamplingOutcome, UnitDecision } from "./decision.ts";
import { CLASSES, type PolicySettings } from "./policy.ts";
import { chanceOfAcceptance } from "./sampling.ts";
import { counts } from "./unit.ts";

const BAD_SHARES = [0.01, 0.05, 0.1];
const MOST_NAMED = 10;

/** What a unit is called. */
export function unitName({ serial, runs }: UnitDecision): string {
  return serial ?? `with no serial number (run ${runs[0].id})`;
}

function listed(units: UnitDecision[], detail: (unit: UnitDecision) => string = () => ""): string {
  const names = units.slice(0, MOST_NAMED).map((unit) => unitName(unit) + detail(unit));
  const more = units.length > MOST_NAMED ? ` and ${units.length - MOST_NAMED} more` : "";
  return `${units.length > 1 ? "units" : "unit"} ${names.join(", ")}${more}`;
}

/** Accepts or rejects a lot. Accept numbers bear failures alone: missing or refused evidence always rejects. */
export function decideLot(units: UnitDecision[], policy: PolicySettings): Omit<LotDecision, "device" | "lot"> {
  const reasons: string[] = [];
  const sampling: SamplingOutcome[] = [];
  const tested = units.filter(({ serial }) => serial !== undefined).length;
  for (const severity of CLASSES) {
    const failures = ({ shortfalls }: UnitDecision): string[] =>
      shortfalls.filter((each) => each.class === severity && each.verdict === "fail" && counts(each))
        .map(({ clause }) => clause);
    const failed = units.filter((unit) => failures(unit).length > 0);
    const { sample_size: sampleSize, accept = 0 } = policy.sampling[severity] ?? {};
    if (failed.length > accept) {
      const which = listed(failed, (unit) => ` (${failures(unit).join(", ")})`);
      reasons.push(
        `A ${severity} clause failed in ${which}; the policy allows ${accept || "no"} such unit${
          accept === 1 ? "" : "s"
        }.`,
      );
    }
    if (sampleSize === undefined) continue;
    if (tested < sampleSize) {
      reasons.push(`The ${severity} plan needs ${sampleSize} distinct serial numbers, and the lot has ${tested}.`);
    }
    const chances = BAD_SHARES.map((badShare) => {
      return { badShare, chance: +chanceOfAcceptance(sampleSize, accept, badShare).toFixed(4) };
    });
    sampling.push({ class: severity, sampleSize, accept, tested, failed: failed.length, chances });
  }
  const unsettled = units.filter(({ settled }) => !settled);
  if (unsettled.length > 0) reasons.push(`The evidence is refused or incomplete for ${listed(unsettled)}.`);
  return { accepted: reasons.length === 0, reasons, sampling, units };
}
