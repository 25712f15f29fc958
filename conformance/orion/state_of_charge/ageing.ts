import type { TableFigure } from "../../../rig/figures.ts";
import { check, type Findings, inconclusive } from "../../../rig/findings.ts";
import { manual } from "../clause.ts";
import { setWholePack } from "../measurement/readings.ts";
import { largeStep, teachResistance } from "../measurement/resistance.ts";
import {
  cellOutOfRange,
  cellStep,
  DIRECTIONS,
  DISCHARGE,
  expectedLimit,
  look,
  type Pack,
  packClause,
  packWindow,
  powerDown,
  powerUp,
  provided,
  restart,
  type Sight,
  sights,
} from "../pack/mod.ts";
import type { Settings } from "../profile.ts";
import { cellValuesOf, read, resolutionOf } from "../wire/mod.ts";
import { capacityAt, coldestRow } from "./counting.ts";
import { chargeMoved, countingError, flow, movement, pointsOf, voltsPast } from "./moves.ts";

/** The rig plays a pack that has this share of its nominal capacity left. */
const WORN = 0.5;
const CYCLES = 2;
const SWING = 18;
const FACTORS = [1.3, 2, 3, 4];
const WEAK_PACK = "P0A02";
const options = {
  signals: ["Adaptive_Total_Capacity", "Pack_Health", "Failsafe_Statuses"],
  cells: ["CellResistance"],
  codes: true,
} as const;

function forget({ bench }: Pack): Promise<void> {
  return bench.operator.instruct(
    "reset-learned-capacity",
    "In the utility, choose File, Reset Learned SOC Information.",
  );
}

/** A full charge, then a discharge that ends at the lowest drift point, or at an empty cell, far too soon. */
async function wornCycle(pack: Pack): Promise<void> {
  const { bench, settings } = pack;
  const { tolerances, state_of_charge: { charged_pct, drift_delay_s } } = settings;
  const bottom = pointsOf(settings, -1).at(-1);
  await restart(pack, "charge");
  await pack.setCell(0, settings.cells.max_v + cellStep(settings));
  await bench.clock.sleep(tolerances.cut_off_s + tolerances.response_s);
  await pack.rest();
  await powerUp(pack, "ready");
  await flow(pack, "cycle", {}, -WORN * (charged_pct - (bottom?.soc_pct ?? 0)));
  if (bottom) await pack.setCells(voltsPast(settings, bottom));
  else await cellOutOfRange(pack, DISCHARGE);
  await bench.clock.sleep(1.1 * drift_delay_s + 4 * tolerances.response_s);
  await pack.rest();
}

const ageing = packWindow({
  // It erases the learned capacity.
  stress: true,
  needs: ["operator", "chargePower"],
  current: true,
  async procedure(pack, bench): Promise<void> {
    const { settings } = pack;
    await forget(pack);
    await look(pack, "new", { detail: "new" }, options);
    for (const factor of FACTORS) {
      await teachResistance(pack, factor);
      await look(pack, "resistive", { detail: `${factor} times the nominal resistance` }, options);
      if ((await read(bench, "Pack_Health") ?? 0) < (settings.state_of_charge.weak_pack_below_pct ?? 90)) break;
    }
    for (let cycle = 1; cycle <= CYCLES; cycle++) {
      await wornCycle(pack);
      await look(pack, "cycled", { detail: `after cycle ${cycle}` }, options);
    }
    await powerDown(pack);
    await restart(pack);
    await look(pack, "repowered", { detail: "after power loss" }, options);
    await flow(pack, "flow", {}, -SWING, ["Adaptive_SOC"]);
    const cold = coldestRow(settings);
    if (cold !== undefined) {
      await setWholePack(pack, cold);
      await look(pack, "cold", { detail: `at ${cold} C` }, options);
      await setWholePack(pack, settings.test.temperature_c);
    }
    await forget(pack);
    await look(pack, "reset", { detail: "after the reset" }, options);
  },
});

function capacityIn(sight: Sight | undefined): number {
  return sight?.value("Adaptive_Total_Capacity") ?? NaN;
}

function table(title: string, looks: readonly Sight[]): TableFigure {
  const rows = looks.map((sight) => [sight.where.detail!, capacityIn(sight), sight.value("Pack_Health") ?? null]);
  return { kind: "table", title, columns: ["Pack", "Adaptive capacity (Ah)", "Health (%)"], rows };
}

function holds(statement: string, sight: Sight, test: (ampereHours: number) => boolean): Findings {
  const value = capacityIn(sight);
  const detail = `${value} Ah ${sight.where.detail}`;
  return check(statement, Number.isNaN(value) ? undefined : test(value), { ...sight.where, detail });
}

function coldShare(settings: Settings): number {
  return capacityAt(settings, coldestRow(settings)) / capacityAt(settings);
}

export const adaptiveCapacity = packClause({
  id: "ORI-SOC-08",
  title: "Adaptive capacity",
  requirement:
    "Adaptive capacity moves slowly toward the observed one, is cold-compensated, survives power loss, can " +
    "be reset, and is the base of the adaptive state of charge; the standard figures do not adapt.",
  method: "Plays two cycles of a pack with half its capacity, from a full cell to the lowest drift point. Then takes " +
    "power away, counts charge, cools the pack, and has the operator reset what was learned.",
  source: manual("Lifetime Capacity Loss Tracking"),
  window: ageing,
  judge(trace, profile, settings): Findings {
    const all = ["new", "cycled", "repowered", "cold", "reset"].map((name) => sights(trace, profile, name));
    const [[fresh], cycled, [repowered], [cold], [reset]] = all;
    const [step] = trace.steps("flow");
    if (!step || trace.steps("cycle").length < CYCLES) return inconclusive("the unit allowed no discharge");
    const [nominal, count] = [capacityAt(settings), resolutionOf(profile, "Adaptive_Total_Capacity") * 1.001];
    const [learned, kept] = [capacityIn(cycled.at(-1)), capacityIn(repowered)];
    const adaptive = { signal: "Adaptive_SOC", ampereHours: kept, unsure: count / 2 } as const;
    const moved = 100 * chargeMoved(step, profile).out;
    const standard = Math.abs(movement(step, profile, "Pack_SOC"));
    return [
      [fresh, reset].map((sight) =>
        holds("a reset gives the nominal capacity", sight, (ah) => Math.abs(ah - nominal) <= count)
      ),
      holds(
        "it moves toward the observed capacity",
        cycled.at(-1)!,
        (ah) => ah < capacityIn(fresh) && ah >= WORN * nominal - count,
      ),
      holds("one cycle moves it less than half way", cycled[0], (ah) => ah > nominal * (1 + WORN) / 2),
      holds("it survives power loss", repowered, (ah) => Math.abs(ah - learned) <= count),
      cold && holds("cold reduces it by the table", cold, (ah) => Math.abs(ah - kept * coldShare(settings)) <= count),
      countingError("error of the adaptive state of charge", step, profile, adaptive),
      // ORI-SOC-01 judges its accuracy; here it need only be nearer to the nominal capacity's count than to the learned.
      provided(
        SWING * (nominal / kept - 1) > 4 * resolutionOf(profile, "Pack_SOC"),
        "the unit learned too little to tell which capacity each state of charge counts by",
        () => check("the standard state of charge does not adapt", standard < moved * (1 / nominal + 1 / kept) / 2),
      ),
      table("Adaptive capacity", all.flat()),
    ];
  },
});

function unchanged(weak: Sight, fresh: Sight): Findings {
  if (expectedLimit(weak, DISCHARGE).least < largeStep(weak.settings)) {
    return inconclusive("the current steps that measure so weak a pack exceed its limit, which may trip an output");
  }
  const outputs = ["dischargeEnable", "chargeEnable"] as const;
  const slack = weak.settings.tolerances.limit_a;
  const limitsKept = DIRECTIONS.every((direction) =>
    (weak.value(direction.limit) ?? -Infinity) >=
      Math.min(expectedLimit(weak, direction).least, fresh.value(direction.limit) ?? 0) - slack
  );
  return [
    weak.check("a weak pack sets no failsafe", weak.value("Failsafe_Statuses"), fresh.value("Failsafe_Statuses") ?? 0),
    outputs.map((output) =>
      weak.check("a weak pack turns no output off", weak.isOn(output), fresh.isOn(output) ?? true)
    ),
    weak.check("a weak pack lowers a limit by Ohm's law only", limitsKept),
  ];
}

export const health = packClause({
  id: "ORI-SOC-09",
  title: "State of health",
  requirement: "Health falls as resistance rises or capacity falls; below its threshold a weak-pack code is set and " +
    "nothing else changes.",
  method: "Lets the unit measure ever higher resistances until health is below the threshold, and reads health again " +
    "after the worn cycles of ORI-SOC-08.",
  source: manual("State of Health Calculation"),
  window: ageing,
  judge(trace, profile, settings): Findings {
    const [[fresh], resistive, [worn]] = ["new", "resistive", "repowered"].map((name) => sights(trace, profile, name));
    const threshold = settings.state_of_charge.weak_pack_below_pct;
    const percent = (sight: Sight): number => sight.value("Pack_Health") ?? NaN;
    const fell = (sight: Sight): boolean | undefined =>
      Number.isNaN(percent(sight)) ? undefined : percent(sight) < percent(fresh);
    const last = resistive.at(-1)!;
    const measured = (sight: Sight): number => cellValuesOf(sight.step, profile, "CellResistance")[0] ?? NaN;
    return [
      provided(
        measured(last) > 1.2 * measured(fresh),
        "the unit measured no higher resistance",
        () => last.check("health falls as resistance rises", fell(last)),
      ),
      provided(
        capacityIn(worn) < capacityIn(fresh),
        "the unit kept no lower capacity",
        () => worn.check("health falls with the capacity", fell(worn)),
      ),
      threshold !== null && [
        // Health is sent in whole percents, so at the threshold itself either answer is right.
        [fresh, ...resistive].filter((sight) => percent(sight) !== Math.round(threshold)).map((sight) =>
          sight.check(
            "the weak-pack code is set below the threshold only",
            sight.hasCode(WEAK_PACK),
            percent(sight) < threshold,
          )
        ),
        provided(percent(last) < threshold, "health never fell below its threshold", () => unchanged(last, fresh)),
      ],
      table("State of health", [fresh, ...resistive, worn]),
    ];
  },
});
