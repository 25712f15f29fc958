import { type Findings, measure } from "../../../rig/findings.ts";
import { agreed, atMost, within } from "../../../rig/limits.ts";
import { watchStateOfCharge } from "../captures/mod.ts";
import { manual, type Trace, unless } from "../clause.ts";
import { setWholePack } from "../measurement/readings.ts";
import {
  cellOutOfRange,
  CHARGE,
  COLDEST,
  DISCHARGE,
  look,
  outputsFigure,
  packClause,
  powerDown,
  powerUp,
  provided,
  restart,
  sights,
  socAmps,
  tableAt,
  temperatureAmps,
} from "../pack/mod.ts";
import type { Profile, Settings } from "../profile.ts";
import { changesOf, observe, read, resolutionOf } from "../wire/mod.ts";
import { awaitDrift, chargeMoved, countingError, flow, pointsOf, secondsPerPercent, voltsPast } from "./moves.ts";

const source = manual("State of Charge Calculation");
/** Percent; far more than the tolerance, and clear of the usual derating thresholds. */
const SWING = 15;

/** The usable capacity at a temperature. */
export function capacityAt({ state_of_charge, test }: Settings, celsius: number = test.temperature_c): number {
  const table = state_of_charge.capacity_by_temperature_pct;
  return state_of_charge.capacity_ah * (table ? tableAt(table, celsius) / 100 : 1);
}

/** The row of the capacity table that takes the most away, among those where the pack may still be discharged. */
export function coldestRow(settings: Settings): number | undefined {
  return settings.state_of_charge.capacity_by_temperature_pct?.map(([celsius]) => celsius)
    .filter((celsius) => celsius >= COLDEST && temperatureAmps(settings, DISCHARGE, celsius) > 0)
    .filter((celsius) => capacityAt(settings, celsius) < capacityAt(settings))
    .sort((a, b) => capacityAt(settings, a) - capacityAt(settings, b))[0];
}

function figure(trace: Trace, profile: Profile): Findings {
  return outputsFigure(trace, profile, "State of charge", { Pack_Current: "current", Pack_SOC: "state of charge" }, []);
}

export const counting = packClause({
  id: "ORI-SOC-01",
  title: "State of charge counts charge",
  requirement:
    "State of charge follows the integral of current over capacity, both ways (drift corrections set aside).",
  method: "Discharges and charges by 15 % between the drift points, and integrates the current that the unit reports.",
  source,
  current: true,
  watch: watchStateOfCharge,
  async procedure(pack): Promise<void> {
    for (const percent of [-SWING, SWING]) await flow(pack, "flow", {}, percent);
  },
  judge: (trace, profile, settings) =>
    provided(trace.steps("flow").length === 2, "the unit allowed no current in one direction", () => [
      trace.steps("flow").map((step) =>
        countingError("error of the state of charge", step, profile, { ampereHours: capacityAt(settings) })
      ),
      figure(trace, profile),
    ]),
});

export const startsAtHalf = packClause({
  id: "ORI-SOC-02",
  title: "After a reset it is 50 %",
  requirement: "After a reset the state of charge starts at 50 %.",
  method: "Moves the state of charge away from 50 %, then has the operator reset the unit; with no operator, takes " +
    "all power away.",
  source: manual("Why SOC Correction Drifts Happen"),
  current: true,
  async procedure(pack, bench): Promise<void> {
    const soc = await read(bench, "Pack_SOC") ?? 50;
    await flow(pack, "away", {}, (soc > 50 ? 3 : -3) * pack.settings.tolerances.soc_pct);
    await look(pack, "before");
    if (bench.has("operator")) await bench.operator.instruct("reset-unit", "Reset the unit from the vendor's utility.");
    else await powerDown(pack);
    await powerUp(pack);
    await look(pack, "after");
  },
  judge(trace, profile, { tolerances }): Findings {
    const [[before], [after]] = [sights(trace, profile, "before"), sights(trace, profile, "after")];
    const limits = agreed(within(50, tolerances.soc_pct, "%"), "tolerances.soc_pct");
    return [
      measure("state of charge after a reset", after.value("Pack_SOC"), limits, after.where),
      provided(
        Math.abs((before.value("Pack_SOC") ?? 50) - 50) > tolerances.soc_pct,
        "the state of charge could not be moved from 50 % first",
        () => undefined,
      ),
    ];
  },
});

export const chargedCap = packClause({
  id: "ORI-SOC-05",
  title: "Charge mode caps it",
  requirement: "In charge mode the state of charge does not pass the charged value.",
  method: "Brings the state of charge just below the charged value, and goes on charging well past it.",
  source: manual("CHARGE and READY Modes"),
  notApplicable: unless((s) => s.state_of_charge.charged_pct < 100, "state_of_charge.charged_pct is 100"),
  mode: "charge",
  current: true,
  async procedure(pack, bench): Promise<void> {
    const { settings } = pack;
    const { charged_pct } = settings.state_of_charge;
    const top = pointsOf(settings, 1).findLast(({ soc_pct }) => soc_pct < charged_pct);
    if (top) {
      await pack.setCell(0, voltsPast(settings, top));
      await awaitDrift(pack, top);
      await pack.setCells(settings.test.cell_v);
      await bench.clock.sleep(settings.tolerances.response_s);
    }
    const beyond = 2 * settings.tolerances.soc_pct;
    const { continuous_a, while_charging_a } = settings.charge_limit;
    const allowed = Math.min(continuous_a, while_charging_a, socAmps(settings, CHARGE, charged_pct));
    const amps = Math.max(0.8 * allowed, 0.1 * continuous_a);
    const percent = charged_pct - (await read(bench, "Pack_SOC") ?? charged_pct) + beyond;
    await bench.step("charging", null, async () => {
      await observe(bench, ["Pack_SOC"]);
      await pack.setCurrent(-amps);
      await observe(bench, ["Pack_SOC", "Pack_Current"], percent * secondsPerPercent(settings, amps));
    });
  },
  judge(trace, profile, settings): Findings {
    const [step] = trace.steps("charging");
    const { charged_pct, capacity_ah } = settings.state_of_charge;
    const values = changesOf(step, profile, "Pack_SOC").map(({ value }) => value);
    const resolution = resolutionOf(profile, "Pack_SOC");
    const uncapped = values[0] + 100 * chargeMoved(step, profile).into / capacity_ah;
    const highest = values.length > 0 ? Math.max(...values) : undefined;
    const limits = agreed(atMost(Math.ceil(charged_pct / resolution) * resolution, "%"), "state_of_charge.charged_pct");
    const tried = uncapped > charged_pct + resolution && highest! >= charged_pct - settings.tolerances.soc_pct;
    return [
      measure("highest state of charge", highest, limits, { at: step.end }),
      provided(tried, "the state of charge did not reach the charged value", () => figure(step, profile)),
    ];
  },
});

export const setWhenFull = packClause({
  id: "ORI-SOC-06",
  title: "A full cell sets it",
  requirement: "The state of charge is set to the charged value when a full cell ends the charge.",
  method: "Takes one cell past its highest voltage, in ready mode and then in charge mode.",
  source,
  notApplicable: unless((s) => s.relays.charger_safety.enabled, "relays.charger_safety.enabled is false"),
  needs: ["chargePower"],
  current: true,
  async procedure(pack): Promise<void> {
    const after = pack.settings.tolerances.cut_off_s + pack.settings.tolerances.response_s;
    await cellOutOfRange(pack, CHARGE);
    await look(pack, "ready", {}, { after });
    await restart(pack, "charge");
    await cellOutOfRange(pack, CHARGE);
    await look(pack, "full", {}, { after });
  },
  judge(trace, profile, { state_of_charge: { charged_pct }, tolerances }): Findings {
    const [[ready], [full]] = [sights(trace, profile, "ready"), sights(trace, profile, "full")];
    const soc = ready.value("Pack_SOC");
    const limits = agreed(within(charged_pct, tolerances.soc_pct, "%"), "tolerances.soc_pct");
    return [
      ready.check(
        "in ready mode a full cell does not set it",
        soc === undefined ? soc : soc < charged_pct - tolerances.soc_pct,
      ),
      provided(
        full.value("Pack_CCL") === 0,
        "the full cell did not end the charge",
        () => measure("state of charge after a full charge", full.value("Pack_SOC"), limits, full.where),
      ),
    ];
  },
});

export const coldCapacity = packClause({
  id: "ORI-SOC-07",
  title: "Cold reduces the capacity",
  requirement: "Cold reduces the capacity by the table; warmth restores it.",
  method:
    "Discharges at the table's lowest usable row, warms the pack and charges it, and counts the charge each time.",
  source: manual("Temperature Capacity Reduction"),
  notApplicable: unless(
    (settings) => coldestRow(settings) !== undefined,
    "state_of_charge.capacity_by_temperature_pct reduces nothing where discharge is allowed",
  ),
  current: true,
  async procedure(pack): Promise<void> {
    const { settings } = pack;
    for (const [celsius, sign] of [[coldestRow(settings)!, -1], [settings.test.temperature_c, 1]]) {
      await setWholePack(pack, celsius);
      await flow(
        pack,
        "flow",
        { celsius },
        sign * SWING * capacityAt(settings, celsius) / settings.state_of_charge.capacity_ah,
      );
    }
  },
  judge: (trace, profile, settings) =>
    provided(trace.steps("flow").length === 2, "the unit allowed no current in one direction", () => [
      trace.steps<{ celsius: number }>("flow").map((step, index) =>
        countingError(
          `error of the state of charge ${index === 0 ? "in the cold" : "once warm again"}`,
          step,
          profile,
          {
            ampereHours: capacityAt(settings, step.data.celsius),
          },
        )
      ),
      figure(trace, profile),
    ]),
});
