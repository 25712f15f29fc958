import type { RunRecord } from "../run_record.ts";
import type { Verification } from "../verify.ts";
import type { PolicySettings } from "./policy.ts";

const DAY_MS = 86_400_000;

function isAgreed(agreed: string | string[] | undefined, ...found: (string | undefined)[]): boolean {
  return [agreed ?? []].flat().some((hash) => found.includes(hash.toLowerCase()));
}

function* termsObjections(
  { device, profile, dbc, decisionRule }: RunRecord,
  policy: PolicySettings,
): Generator<string> {
  if (policy.device && policy.device.toLowerCase() !== device) yield `it tested ${device}, not ${policy.device}`;
  if (policy.profile_sha256 && !isAgreed(policy.profile_sha256, profile?.sha256, profile?.settingsSha256)) {
    yield profile
      ? `its profile (${profile.settingsSha256}) is not the agreed one`
      : "it was judged without the agreed profile";
  }
  // A DBC file sets periods and scales, so it could loosen an agreed profile.
  if ((policy.dbc_sha256 || (policy.profile_sha256 && dbc)) && !isAgreed(policy.dbc_sha256, dbc?.sha256)) {
    yield dbc
      ? `its DBC file (${dbc.sha256}) is not one that dbc_sha256 names`
      : "it was judged without the agreed DBC file";
  }
  if (policy.decision_rule && policy.decision_rule !== decisionRule) {
    yield `its decision rule is ${decisionRule}, and ${policy.decision_rule} was agreed`;
  }
}

function* dateObjections(run: RunRecord, policy: PolicySettings, asOf: string): Generator<string> {
  const age = (Date.parse(asOf) - Date.parse(run.started.slice(0, 10))) / DAY_MS;
  const { max_age_days: oldest, waivers } = policy;
  if (oldest !== undefined && age > oldest) yield `it is ${age} days old, and the policy allows ${oldest}`;
  // Weighing on an earlier day must not revive a waiver that had expired before the test.
  if (age < -1 && (oldest !== undefined || waivers.length > 0)) {
    yield `it is dated ${run.started.slice(0, 10)}, which is after the day of the decision, ${asOf}`;
  }
  if (!policy.calibration?.required) return;
  const { exempt } = policy.calibration;
  const lastDay = [run.started, run.finished].sort()[1].slice(0, 10);
  if (run.instruments.length === 0) yield "it names no instrument, so no calibration can be shown";
  for (const { name, calibrationDue } of run.instruments.filter(({ name }) => !exempt.includes(name))) {
    if (calibrationDue === undefined) yield `its instrument ${name} has no calibration date`;
    else if (calibrationDue < lastDay) yield `its instrument ${name} was due for calibration on ${calibrationDue}`;
  }
}

/** Every reason why a policy does not take a run as evidence. */
export function* objectionsTo(verification: Verification, policy: PolicySettings, asOf: string): Generator<string> {
  const { altered, problems, signedBy, recomputed: run } = verification;
  if (altered || !run) {
    const more = problems.length > 3 ? `; and ${problems.length - 3} more` : "";
    yield `it ${altered ? "was altered or is damaged" : "cannot be checked"}: ${
      problems.slice(0, 3).join("; ")
    }${more}`;
  }
  if (policy.trusted_keys && !policy.trusted_keys.includes(signedBy ?? "")) {
    yield signedBy ? `it is signed by ${signedBy}, which is not a trusted key` : "it is not signed";
  }
  if (!run) return;
  if (run.source === "simulated" && !policy.allow.simulated) yield "it is simulated";
  if (run.status === "partial" && !policy.allow.partial) yield `it is partial: ${run.stopped ?? "it was cut short"}`;
  yield* termsObjections(run, policy);
  yield* dateObjections(run, policy, asOf);
}
