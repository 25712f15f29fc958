import { check, inconclusive, measure, notRun } from "../../../rig/findings.ts";
import { agreed, exactly, within } from "../../../rig/limits.ts";
import { manual, unless } from "../clause.ts";
import { mildFault } from "../failsafes/faults.ts";
import { judgeInterlock, tryInterlock } from "../modes/interlock.ts";
import { listen, spoke } from "../modes/sleep.ts";
import {
  cellStep,
  CHARGE,
  DISCHARGE,
  inputFor,
  limitByCell,
  look,
  type Pack,
  packClause,
  powerUp,
  provided,
  restart,
  rowNear,
  settle,
  sights,
} from "../pack/mod.ts";
import type { Profile, Settings } from "../profile.ts";

const source = manual("Multi-Purpose Inputs");
type Use = Settings["inputs"]["input1"];

function withoutInput(use: Use): (profile: Profile) => string | false {
  return unless((settings) => inputFor(settings, use), `no input under inputs is ${use}`);
}

function energize({ bench, settings }: Pack, use: Use, on: boolean): Promise<void> {
  return bench[inputFor(settings, use)!].set(on);
}

export const keepAwake = packClause({
  id: "ORI-IO-06",
  title: "The keep-awake input holds the unit awake",
  requirement: "The keep-awake input holds the unit awake on always-on power.",
  method:
    "With the input energized, READY power is taken away for three times as long as the unit may take to sleep. Then the input is released.",
  source: [...source, ...manual("Failure Mitigation")],
  notApplicable: (profile) =>
    withoutInput("keep_awake")(profile) ||
    unless(
      ({ readings }) => readings.keep_awake === "supplies_lost",
      "readings.keep_awake is supplies_present, when the unit is awake anyway",
    )(profile),
  needs: ["alwaysOnPower"],
  async procedure(pack, bench) {
    const { sleep_s } = pack.settings.tolerances;
    await energize(pack, "keep_awake", true);
    await settle(pack);
    await pack.power("sleep");
    await bench.clock.sleep(3 * sleep_s);
    await listen(pack, "held");
    await energize(pack, "keep_awake", false);
    await bench.clock.sleep(3 * sleep_s);
    await listen(pack, "released");
    await powerUp(pack);
    await listen(pack, "woken");
  },
  judge(trace) {
    const [[held], [released], [woken]] = ["held", "released", "woken"].map((name) => trace.steps(name));
    return [
      check("the unit stays awake while the input is energized", spoke(held), { at: held.end }),
      provided(
        spoke(woken),
        "the unit did not wake again, so its silence was no sleep",
        () => check("it sleeps once the input is released", !spoke(released), { at: released.end }),
      ),
    ];
  },
});

export const clearingInput = packClause({
  id: "ORI-IO-07",
  title: "The clear-codes input clears them",
  requirement: "The clear-codes input clears the trouble codes; a fault still present comes back.",
  method: "A fault sets a code. The input is pulsed while the fault is present, and again after it has gone.",
  source,
  notApplicable: withoutInput("clear_codes"),
  async procedure(pack) {
    const fault = mildFault(pack);
    const see = (name: string): Promise<void> =>
      look(pack, name, { code: fault.code, detail: fault.detail }, {
        codes: true,
        after: pack.settings.tolerances.fault_s,
      });
    const pulse = async (): Promise<void> => {
      await energize(pack, "clear_codes", true);
      await settle(pack);
      await energize(pack, "clear_codes", false);
    };
    await fault.apply();
    await see("set");
    await pulse();
    await see("present");
    await fault.remove();
    await see("stored");
    await pulse();
    await see("cleared");
  },
  judge(trace, profile) {
    const [set, present, stored, cleared] = ["set", "present", "stored", "cleared"].map((name) =>
      sights<{ code: string }>(trace, profile, name)[0]
    );
    const { code } = set.data;
    return provided(set.hasCode(code), `${set.where.detail} did not set ${code}`, () => [
      present.check("a fault still present comes back", present.hasCode(code)),
      present.hasCode(code) &&
      provided(
        stored.hasCode(code),
        `${code} went with its fault`,
        () => cleared.check("the input clears the code", cleared.hasCode(code), false),
      ),
    ]);
  },
});

export const alternateLimit = packClause({
  id: "ORI-IO-08",
  title: "The alternate charge limit only ever lowers the limit",
  requirement: "The alternate charge limit input only ever lowers the limit.",
  method:
    "The input comes and goes at rest, with the limit derated below the alternate one, and in charge mode. The limit must be the lower of the alternate one and the one before.",
  source,
  notApplicable: withoutInput("alternate_charge_limit"),
  async procedure(pack, bench) {
    const trial = (detail: string): Promise<void> =>
      bench.step("trial", { detail }, async () => {
        for (const [name, on] of [["before", false], ["during", true], ["after", false]] as const) {
          await energize(pack, "alternate_charge_limit", on);
          await look(pack, name);
        }
      });
    await trial("at rest");
    const below = Math.min(pack.settings.inputs.alternate_charge_limit_a!, pack.settings.charge_limit.continuous_a);
    const celsius = rowNear(pack.settings, CHARGE, below / 2, below);
    if (celsius !== undefined && pack.thermistors.length > 0) {
      await pack.setTemperature(celsius);
      await trial("derated");
    } else if (pack.canSetCells && pack.settings.current_sensor) {
      await limitByCell(pack, CHARGE, below / 2);
      await trial("derated");
    }
    if (pack.canPower("charge") && await restart(pack, "charge")) await trial("in charge mode");
  },
  judge(trace, profile, { inputs, tolerances }) {
    const trials = sights(trace, profile, "trial");
    if (!trials[0].one("before")!.value(CHARGE.limit)) return inconclusive("the charge limit was zero at rest");
    const lower = trials.some((trial) => trial.one("before")!.value(CHARGE.limit)! < inputs.alternate_charge_limit_a!);
    const untried = !lower && inputs.alternate_charge_limit_a! > 1 &&
      notRun("the bench could not derate the charge limit below the alternate one");
    return [
      untried,
      trials.map((trial) => {
        const [before, during, after] = ["before", "during", "after"].map((name) =>
          trial.one(name)!.value(CHARGE.limit) ?? NaN
        );
        const limits = agreed(within(0, tolerances.limit_a, "A"), "tolerances.limit_a");
        return [
          measure(
            "limit error with the input energized",
            during - Math.min(before, inputs.alternate_charge_limit_a!),
            limits,
            trial.where,
          ),
          trial.check(
            "the limit is as before once the input is released",
            Math.abs(after - before) <= 2 * tolerances.limit_a,
          ),
        ];
      }),
    ];
  },
});

export const alternateMinimum = packClause({
  id: "ORI-IO-09",
  title: "The alternate least cell voltage holds while its input is off",
  requirement: "The alternate least cell voltage holds while its input is off.",
  method:
    "With the input off a cell goes just above and just below the alternate voltage. With it energized the same cell must allow discharge, down to the ordinary least voltage.",
  source,
  notApplicable: withoutInput("alternate_min_cell"),
  async procedure(pack) {
    const { settings } = pack;
    const [alternate, step] = [settings.inputs.alternate_min_cell_v!, cellStep(settings)];
    const points = [[false, alternate + 2 * step, true], [false, alternate - step, false], [
      true,
      alternate - step,
      true,
    ], [true, settings.cells.min_v - step, false]] as const;
    for (const [on, volts, allowed] of points) {
      await energize(pack, "alternate_min_cell", on);
      await pack.setCell(0, volts);
      const detail = `a cell at ${volts.toFixed(3)} V, the input ${on ? "energized" : "off"}`;
      await look(pack, allowed ? "allowed" : "forbidden", { detail }, { after: settings.tolerances.cut_off_s });
    }
  },
  judge: (trace, profile) => [
    sights(trace, profile, "allowed").map((sight) =>
      sight.check("discharge is allowed above the voltage in force", Math.sign(sight.value(DISCHARGE.limit) ?? NaN), 1)
    ),
    sights(trace, profile, "forbidden").map((sight) =>
      measure("discharge limit below the voltage in force", sight.value(DISCHARGE.limit), exactly(0, "A"), sight.where)
    ),
  ],
});

export const pluggedIn = packClause({
  id: "ORI-IO-10",
  title: "The charger-plugged-in input sets the interlock",
  requirement: "The charger-plugged-in input sets the interlock.",
  method: "With READY power on, the input comes and goes.",
  source,
  notApplicable: (profile) =>
    withoutInput("charger_plugged_in")(profile) || unless(({ interlock }) => interlock, "interlock is null")(profile),
  uses: ["dischargeEnable"],
  pins: ({ relays, interlock }) => relays.discharge.enabled && interlock?.stops_discharge ? ["dischargeEnable"] : [],
  procedure: (pack) => tryInterlock(pack, "by the input", (present) => energize(pack, "charger_plugged_in", present)),
  judge: (trace, profile) => sights(trace, profile, "interlock").map(judgeInterlock),
});
