import { check, type Findings, inconclusive, measure, notRun } from "../../../rig/findings.ts";
import { exactly } from "../../../rig/limits.ts";
import { type Clause, manual } from "../clause.ts";
import {
  agreedTime,
  cellStep,
  CHARGE,
  firstSet,
  limitByCell,
  limitError,
  limitStep,
  look,
  measureDelay,
  outputIsOn,
  OUTPUTS,
  packClause,
  pinIsWatched,
  powerDown,
  powerUp,
  provided,
  pulseAmps,
  RELAYS,
  restart,
  type Sight,
  sights,
} from "../pack/mod.ts";
import { firstWhere, waitAwake } from "../wire/mod.ts";
import { judgeInterlock, tryInterlock } from "./interlock.ts";
import { listen, spoke } from "./sleep.ts";

const source = manual("CHARGE and READY Modes");
const VOLTS = [12, 24];
const OTHER_SUPPLIES = [
  ["alwaysOnPower", "Always_On_Signal", "always-on"],
  ["readyPower", "Ready_Power_Signal", "READY"],
] as const;
const LATCHED_PLUG_OHMS = 150;

/** Whether the unit does anything that it does only in charge mode; `undefined` if the profile gives it nothing to. */
function actsAsCharging(sight: Sight, ready: Sight): boolean | undefined {
  const { relays, charge_limit } = sight.settings;
  const capped = ready.value(CHARGE.limit)! > charge_limit.while_charging_a;
  if (!relays.charger_safety.enabled && !capped) return undefined;
  return sight.isOn("chargerSafety") || sight.value(CHARGE.limit)! < ready.value(CHARGE.limit)!;
}

const chargeMode = packClause({
  id: "ORI-MODE-01",
  title: "CHARGE power gives charge mode",
  requirement: "CHARGE power gives charge mode, with or without READY, at 12 V and at 24 V.",
  method:
    "The unit starts on each combination at each voltage. It must report each supply as it is, and act on CHARGE power by charger safety or by a lower charge limit.",
  source,
  needs: ["chargePower"],
  uses: ["chargerSafety"],
  async procedure(pack, bench) {
    for (const volts of VOLTS.filter((volts) => pack.canPower("both", volts))) {
      await bench.step("voltage", { volts }, async () => {
        for (
          const [mode, supplies] of [["ready", "READY"], ["charge", "CHARGE"], ["both", "READY and CHARGE"]] as const
        ) {
          if (pack.canPower("off")) await powerDown(pack);
          await powerUp(pack, mode, volts);
          await look(pack, mode, { detail: `${supplies} at ${volts} V` }, { after: 0 });
        }
      });
    }
  },
  judge: (trace, profile) =>
    VOLTS.map((volts): Findings => {
      const run = sights<{ volts: number }>(trace, profile, "voltage").find(({ data }) => data.volts === volts);
      if (!run) return notRun(`the bench's supplies cannot give ${volts} V`);
      const ready = run.one("ready")!;
      return [
        [ready, run.one("charge")!, run.one("both")!].map((sight) =>
          OTHER_SUPPLIES.map(([supply, flag, label]) =>
            sight.check(
              `${label} power is reported as it is`,
              sight.flag(flag),
              (sight.step.valueAt(supply)?.value ?? 0) > 0,
            )
          )
        ),
        ready.check("READY alone is not reported as CHARGE power", ready.flag("Charge_Power_Signal"), false),
        [run.one("charge")!, run.one("both")!].map((sight) => [
          sight.check("CHARGE power is reported", sight.flag("Charge_Power_Signal") ?? false),
          actsAsCharging(sight, ready) !== undefined &&
          sight.check("the unit acts as in charge mode", actsAsCharging(sight, ready)),
        ]),
      ];
    }),
});

const sleeping = packClause({
  id: "ORI-MODE-02",
  title: "The unit sleeps without READY and CHARGE, and either wakes it",
  requirement: "With neither READY nor CHARGE power, and unless kept awake, the unit sleeps; either one wakes it.",
  method:
    "On always-on power alone the unit must fall silent, with its relays off, within the agreed time. Each of the two supplies then wakes it, and it must sleep again when that one goes.",
  source: manual("Failure Mitigation"),
  needs: ["alwaysOnPower", "chargePower"],
  uses: RELAYS,
  async procedure(pack, bench) {
    const { sleep_s, start_up_s } = pack.settings.tolerances;
    for (const mode of ["charge", "ready", "charge"] as const) {
      await pack.power("sleep");
      await bench.clock.sleep(sleep_s);
      await listen(pack, "asleep");
      await bench.step("waking", { detail: `by ${mode.toUpperCase()} power`, supply: `${mode}Power` }, async () => {
        await pack.power(mode);
        await waitAwake(bench, 1.5 * start_up_s);
      });
      await bench.clock.sleep(start_up_s);
    }
  },
  judge: (trace, profile, settings) => [
    trace.steps("asleep").map((step) => [
      check("the unit is silent on always-on power alone", !spoke(step), { at: step.end }),
      !spoke(step) && RELAYS.filter((relay) => pinIsWatched(step, relay))
        .map((relay) =>
          check(`${OUTPUTS[relay].label} is off in sleep`, !outputIsOn(step, profile, relay), { at: step.end })
        ),
    ]),
    sights<{ supply: "readyPower" | "chargePower" }>(trace, profile, "waking").map(({ step, data, where }) =>
      measureDelay(
        "time to wake",
        step,
        firstSet(step, data.supply),
        firstWhere(step, profile, "Relay_State", () => true),
        agreedTime(settings, "start_up_s"),
        where,
      )
    ),
  ],
});

const whileCharging = packClause({
  id: "ORI-MODE-03",
  title: "Charge mode has its own charge limit and highest cell voltage",
  requirement: "In charge mode the charge limit and the highest cell voltage follow the while-charging settings.",
  method:
    "In charge mode the limit is read at rest, with a cell near the while-charging voltage, and with it just above. In ready mode neither setting may hold.",
  source,
  needs: ["chargePower"],
  async procedure(pack) {
    const { settings } = pack;
    const { max_v, max_while_charging_v } = settings.cells;
    const withResistances = { cells: ["CellResistance"] } as const;
    await look(pack, "point", { detail: "in ready mode" }, withResistances);
    if (max_v - max_while_charging_v > 3 * cellStep(settings)) {
      await pack.setCell(0, max_while_charging_v + cellStep(settings));
      await look(pack, "ready", { detail: "in ready mode" });
    }
    await restart(pack, "charge");
    await look(pack, "point", { detail: "in charge mode" }, withResistances);
    await limitByCell(pack, CHARGE, Math.max(settings.charge_limit.while_charging_a / 4, limitStep(settings)));
    await look(pack, "near", {}, withResistances);
    await pack.setCell(0, max_while_charging_v + cellStep(settings));
    await look(pack, "full", {}, { after: settings.tolerances.cut_off_s });
  },
  judge(trace, profile, settings) {
    const [[inReady, inCharge], [ready], [near], [full]] = ["point", "ready", "near", "full"].map((name) =>
      sights(trace, profile, name)
    );
    if (!inReady.value(CHARGE.limit)) return inconclusive("the charge limit was zero in ready mode");
    const uncapped = limitError(inReady, CHARGE, ["maximum"]);
    const capped = settings.charge_limit.while_charging_a < pulseAmps(settings, CHARGE);
    return [
      limitError(inCharge, CHARGE, ["maximum"]),
      capped &&
      inReady.check(
        "the while-charging limit does not hold in ready mode",
        uncapped.value >= uncapped.limits.low!,
      ),
      ready?.check(
        "the while-charging voltage does not hold in ready mode",
        Math.sign(ready.value(CHARGE.limit) ?? NaN),
        1,
      ),
      provided(inCharge.value(CHARGE.limit), "the charge limit was zero in charge mode", () => [
        near.check("charge goes on below the while-charging voltage", Math.sign(near.value(CHARGE.limit) ?? NaN), 1),
        measure("charge limit above the while-charging voltage", full.value(CHARGE.limit), exactly(0, "A"), full.where),
      ]),
    ];
  },
});

const interlock = packClause({
  id: "ORI-MODE-04",
  title: "CHARGE with READY sets the interlock",
  requirement:
    "CHARGE with READY (or a J1772 plug) sets the interlock: P0ACA that does not latch, discharge off, status on CAN, each as configured.",
  method: "With READY power on, CHARGE power comes and goes; so does a latched plug where J1772 is set up.",
  source: manual("Charge Interlock"),
  needs: ["chargePower"],
  uses: ["dischargeEnable"],
  pins: ({ relays, interlock }) => relays.discharge.enabled && interlock?.stops_discharge ? ["dischargeEnable"] : [],
  async procedure(pack, bench) {
    await tryInterlock(pack, "by CHARGE power", (present) => pack.power(present ? "both" : "ready"));
    if (!pack.settings.j1772 || !bench.has("j1772Proximity")) return;
    await restart(pack);
    await tryInterlock(
      pack,
      "by a J1772 plug",
      (present) => bench.j1772Proximity.set(present ? LATCHED_PLUG_OHMS : Infinity),
    );
  },
  judge: (trace, profile, { j1772 }) => [
    sights(trace, profile, "interlock").map(judgeInterlock),
    j1772 !== null && !trace.has("j1772Proximity") && notRun("the bench lacks j1772Proximity"),
  ],
});

export const modeClauses: Clause[] = [chargeMode, sleeping, whileCharging, interlock];
