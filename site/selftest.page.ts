import { type CheckName, CHECKS, type SelftestRecord } from "../reports/selftest_record.ts";
import type { Outcome } from "./_lib/outcome.ts";
import { type Page, page } from "./_lib/paths.ts";
import type { Results } from "./_lib/results.ts";
import { plural } from "./_lib/words.ts";

const TITLES: Record<CheckName, string> = {
  "sensitivity": "Sensitivity",
  "sharpness": "Sharpness",
  "false-alarms": "No false alarm",
  "absence": "No pass by absence",
  "recompute": "Recomputable",
};

function outcomeOf(selftest: SelftestRecord | undefined, outdated: boolean, untested: number): Outcome {
  if (!selftest) return { tone: "not-run", label: "Not run", sentence: "No self-test was stored with these runs." };
  const probes = selftest.devices.flatMap(({ probes }) => probes);
  const broken = probes.filter(({ problems }) => problems.length > 0).length;
  const trials = plural(probes.length, "trial");
  if (broken > 0) return { tone: "fail", label: "Failed", sentence: `${broken} of ${trials} went wrong.` };
  const sentence = `All ${trials} held.`;
  if (outdated) {
    return { tone: "inconclusive", label: "Out of date", sentence: `${sentence} The suites have changed since.` };
  }
  const whole = !selftest.quick && selftest.only.length === 0 &&
    new Set(selftest.checks).size === Object.keys(CHECKS).length;
  return whole && untested === 0 && probes.length > 0
    ? { tone: "pass", label: "Passed", sentence }
    : { tone: "inconclusive", label: "Passed in part", sentence: `${sentence} It was not the whole self-test.` };
}

/** Who tests the tester: the result of `packproof selftest`. */
export default function* selftestPage({ results: { catalog } }: { results: Results }): Generator<Page> {
  const { selftest, specifications } = catalog;
  const checks = (Object.keys(CHECKS) as CheckName[]).map((name) => ({
    name,
    title: TITLES[name],
    claim: CHECKS[name],
  }));
  const devices = (selftest?.devices ?? []).map((device) => {
    const specification = specifications.find((each) => each.device === device.device);
    const probes = Map.groupBy(device.probes, ({ check }) => check);
    const defects = (probes.get("sensitivity") ?? []).filter(({ clauses }) => clauses.length > 0);
    return {
      ...device,
      ids: new Set(specification?.clauses.map(({ id }) => id)),
      outdated: specification !== undefined && specification.version !== device.suiteVersion,
      cells: checks.map(({ name }) => {
        const all = probes.get(name) ?? [];
        return { all: all.length, held: all.filter(({ problems }) => problems.length === 0).length };
      }),
      broken: device.probes.filter(({ problems }) => problems.length > 0),
      defects,
      covered: new Set(defects.filter(({ problems }) => problems.length === 0).flatMap(({ clauses }) => clauses)).size,
      limits: device.probes.filter(({ sharpness }) => sharpness),
    };
  });
  const outdated = devices.some(({ outdated }) => outdated) || selftest?.release !== catalog.release;
  const untested = specifications.filter(({ device }) => !devices.some((each) => each.device === device));
  yield page("selftest.html", "selftest", {
    ...{ title: "Self-test", section: "selftest", catalog, selftest, checks, devices, titles: TITLES },
    outcome: outcomeOf(selftest, outdated, untested.length),
    untested,
  });
}
