import { type Findings, inconclusive, measure, note } from "../../../rig/findings.ts";
import { exactly } from "../../../rig/limits.ts";
import { manual, unless } from "../clause.ts";
import {
  cellLimit,
  cellStep,
  CHARGE,
  DISCHARGE,
  expectedLimit,
  look,
  measureDelay,
  moveSoc,
  outputsFigure,
  type Pack,
  packClause,
  patience,
  provided,
  restart,
  settle,
  type Sight,
  sights,
  socAmps,
  timerLimits,
  waitOutput,
  whenOutput,
  zeroLimit,
} from "../pack/mod.ts";
import type { Settings } from "../profile.ts";
import { changesOf, lastValue, read, waitUntil } from "../wire/mod.ts";

const source = manual("Digital On/Off Outputs (Relay Outputs)", "How Balancing Works");
/** How long a latch that should never end is watched, at least. */
const LATCH_WATCH = 20;
const SOC_ENDS_LIMIT = "charge_limit.by_soc held the limit at zero, so that the charger could not come back";

/** Ends a charge with one full cell, or `evenly` with all, and lets the first fall back to `volts`. */
async function finishCharge(pack: Pack, { volts = pack.settings.test.cell_v, evenly = false } = {}): Promise<void> {
  await look(pack, "charging", {}, { after: 0 });
  await pack.bench.step("full", null, async () => {
    if (evenly) await pack.setCells(cellLimit(pack, CHARGE) + cellStep(pack.settings));
    await zeroLimit(pack, CHARGE);
    if (pack.settings.relays.charger_safety.enabled) {
      await waitOutput(pack.bench, "chargerSafety", false, 2 * pack.settings.tolerances.response_s);
    }
  });
  await pack.setCells(Array<number>(pack.settings.cells.count).fill(pack.settings.test.cell_v).with(0, volts));
}

/** The charge limit is back, where the profile leaves any at this state of charge. */
function limitIsBack(sight: Sight, statement: string): Findings {
  const amps = sight.value(CHARGE.limit);
  return expectedLimit(sight, CHARGE).least >= 1 && sight.check(statement, amps === undefined ? undefined : amps > 0);
}

/** Where the charged state of charge alone ends the charge limit: one that leaves some. */
function socWithRoom(settings: Settings): number | undefined {
  const { by_soc, continuous_a } = settings.charge_limit;
  if (!by_soc || socAmps(settings, CHARGE, settings.state_of_charge.charged_pct + 1) >= 2) return undefined;
  return by_soc.threshold_pct + (continuous_a - 2) / by_soc.a_per_pct - 2;
}

export const fullCell = packClause({
  id: "ORI-RLY-08",
  title: "A full cell latches the charger off",
  requirement:
    "With charger safety enabled, a full cell latches it off and the charge limit at zero, until CHARGE power is cycled or ORI-RLY-09 restores both. With it disabled the limit does not latch.",
  method:
    "In charge mode one cell passes its limit and falls back. The latch is watched for less than the time to any return. Then CHARGE power is cycled, with READY power keeping the unit awake.",
  source,
  mode: "charge",
  needs: ["readyPower"],
  uses: ["chargerSafety"],
  pins: ({ relays }) => relays.charger_safety.enabled ? ["chargerSafety"] : [],
  async procedure(pack) {
    const { returns, after_s, soc_pct } = pack.settings.relays.charger_safety;
    const soc = socWithRoom(pack.settings);
    await finishCharge(pack);
    const lasts = returns === "never" || (returns === "below_soc" && soc_pct! + 2 < soc!);
    if (soc !== undefined && (lasts || !pack.settings.relays.charger_safety.enabled)) await lowerSoc(pack, soc);
    const during = returns === "never" || returns === "below_soc" && after_s === 0
      ? LATCH_WATCH / 4
      : Math.min(LATCH_WATCH / 4, after_s / 2);
    await look(pack, "latched", {}, { during });
    await pack.power("ready");
    await settle(pack);
    if (soc !== undefined && pack.canSetCurrent && (await read(pack.bench, "Pack_SOC") ?? 0) > soc) {
      await moveSoc(pack, soc);
    }
    await pack.power("charge");
    await look(pack, "cycled");
  },
  judge(trace, profile, { relays }) {
    const [charging, full, latched, cycled] = ["charging", "full", "latched", "cycled"].map((name) =>
      sights(trace, profile, name)[0]
    );
    if (!charging.value(CHARGE.limit) || full.value(CHARGE.limit) !== 0) {
      return inconclusive("a full cell did not take the charge limit from above zero to zero");
    }
    if (!relays.charger_safety.enabled) return limitIsBack(latched, "the charge limit does not latch");
    return provided(charging.isOn("chargerSafety"), "charger safety was off before the cell was full", () => [
      latched.check("charger safety stays off", latched.stays("chargerSafety", false)),
      changesOf(latched.step, profile, CHARGE.limit).map(({ value, t }) =>
        measure("latched charge limit", value, exactly(0, "A"), { at: t })
      ),
      !!charging.value(DISCHARGE.limit) &&
      latched.check("the discharge limit does not latch", Math.sign(latched.value(DISCHARGE.limit) ?? NaN), 1),
      !(expectedLimit(cycled, CHARGE).least >= 1) &&
      inconclusive(SOC_ENDS_LIMIT),
      !(expectedLimit(latched, CHARGE).least >= 1) &&
      note("At the charged state of charge, charge_limit.by_soc holds the limit at zero as well as the latch does"),
      limitIsBack(cycled, "the charge limit is back after CHARGE power is cycled"),
      !!cycled.value(CHARGE.limit) &&
      cycled.check("charger safety is back after CHARGE power is cycled", cycled.isOn("chargerSafety")),
      outputsFigure(trace, profile, "The end of a charge", {
        Charge_Power_Signal: "CHARGE power",
        Pack_CCL: "charge limit",
      }, ["chargerSafety"]),
    ]);
  },
});

/** Lowers the state of charge below `target`: by a current where discharge is allowed in charge mode, else by drift, else with READY power. */
async function lowerSoc(pack: Pack, target: number): Promise<void> {
  const { settings, bench } = pack;
  const { discharge } = settings.relays;
  if (pack.canSetCurrent && !(discharge.enabled && discharge.needs_ready)) return void await moveSoc(pack, target);
  const { drift_points, drift_delay_s, drift_pct_per_s } = settings.state_of_charge;
  const [point] = drift_points.filter(({ direction, soc_pct }) => direction !== "up" && soc_pct < target).sort((a, b) =>
    b.cell_v - a.cell_v
  );
  if (!point) {
    if (!pack.canSetCurrent || !pack.canPower("both") || settings.interlock?.stops_discharge) return;
    await pack.power("both");
    await settle(pack);
    return void await moveSoc(pack, target);
  }
  await pack.setCell(0, point.cell_v - cellStep(settings));
  await waitUntil(
    bench,
    "Pack_SOC",
    (soc) => soc <= target,
    patience(settings, drift_delay_s + (100 - target) / drift_pct_per_s),
  );
  await pack.setCell(0, settings.test.cell_v);
}

/** A cell voltage at which balancing goes on. */
function balancingVolts({ balancing, cells, test }: Settings): number {
  return balancing
    ? (Math.max(balancing.start_v, test.cell_v + balancing.delta_v) + cells.max_while_charging_v) / 2
    : test.cell_v;
}

export const chargerReturns = packClause({
  id: "ORI-RLY-09",
  title: "Charger safety returns by its rule",
  requirement:
    "Charger safety comes back by the chosen rule: never, timed while balancing, timed always, or below a state of charge.",
  method:
    "After a full charge the output is watched while its rule is unmet, and then, where the rule allows a return, while it is met.",
  source,
  notApplicable: (profile) =>
    unless(({ relays }) => relays.charger_safety.enabled, "relays.charger_safety.enabled is false")(profile) ||
    unless(
      ({ relays, current_sensor }) => current_sensor || relays.charger_safety.returns !== "below_soc",
      "the rule is below_soc, and current_sensor is null",
    )(profile),
  mode: "charge",
  uses: ["chargerSafety"],
  pins: () => ["chargerSafety"],
  async procedure(pack, bench) {
    const { settings } = pack;
    const { returns, after_s, soc_pct } = settings.relays.charger_safety;
    const wait = patience(settings, after_s);
    const comeBack = (move?: () => Promise<void>): Promise<void> =>
      bench.step("met", null, async () => {
        await move?.();
        await waitOutput(bench, "chargerSafety", true, wait);
        await look(pack, "back");
      });
    if (returns !== "always") {
      await bench.step("trial", null, async () => {
        // Cells that fill evenly start no balancing.
        await finishCharge(pack, { evenly: returns === "while_balancing" });
        await look(pack, "unmet", {}, { during: returns === "never" ? Math.max(wait, LATCH_WATCH) : wait });
        if (returns === "below_soc") {
          await comeBack(() => lowerSoc(pack, Math.min(soc_pct! - 1, socWithRoom(settings) ?? 100)));
        }
      });
    }
    if (returns === "never" || returns === "below_soc" || (returns === "while_balancing" && !settings.balancing)) {
      return;
    }
    await restart(pack, "charge");
    await bench.step("trial", null, async () => {
      await finishCharge(pack, returns === "always" ? {} : { volts: balancingVolts(settings) });
      await comeBack();
    });
  },
  judge: (trace, profile, settings) =>
    sights(trace, profile, "trial").map((trial) => {
      const { returns, after_s, soc_pct } = settings.relays.charger_safety;
      const [unmet, met] = [trial.one("unmet"), trial.one("met")];
      const back = met?.one("back");
      const off = whenOutput(trial.one("full")!.step, profile, "chargerSafety", false);
      if (!off) return inconclusive("a full cell did not turn charger safety off");
      const bySoc = returns === "below_soc";
      const on = met && whenOutput(met.step, profile, "chargerSafety", true);
      const socThen = on && lastValue(met.step.between(met.step.start, on.t + on.timeUncertainty), profile, "Pack_SOC");
      return [
        unmet &&
        provided(
          !bySoc || unmet.value("Pack_SOC")! > soc_pct!,
          "the state of charge was below the rule's as the charge ended",
          () => unmet.check("charger safety stays off while its rule is unmet", unmet.stays("chargerSafety", false)),
        ),
        back && !(expectedLimit(back, CHARGE).least >= 1) && !back.isOn("chargerSafety")
          ? inconclusive(SOC_ENDS_LIMIT)
          : met && back &&
            provided(
              !bySoc || back.value("Pack_SOC")! < soc_pct!,
              "the state of charge could not be lowered in charge mode",
              () => [
                bySoc
                  ? [
                    back.check("charger safety returns below the state of charge", back.isOn("chargerSafety")),
                    socThen !== undefined &&
                    back.check("it does not return above it", socThen <= soc_pct! + settings.tolerances.soc_pct),
                  ]
                  : measureDelay(
                    "time charger safety stays off",
                    met.step,
                    off,
                    on,
                    timerLimits(settings, after_s),
                  ),
                back.isOn("chargerSafety") && limitIsBack(back, "the charge limit returns with it"),
              ],
            ),
        outputsFigure(trial.step, profile, "After a full charge", {
          Pack_SOC: "state of charge",
          Pack_CCL: "charge limit",
        }, ["chargerSafety"]),
      ];
    }),
});
