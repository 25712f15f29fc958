// A capture cannot show that nothing else derates, so these check one side only: a limit is never above what is allowed.
import type { Watcher } from "../../../rig/clause.ts";
import { notRun } from "../../../rig/findings.ts";
import type { Settings } from "../profile.ts";
import { type Relation, watchRelations, type Wording } from "./relation.ts";
import type { Context } from "./survey.ts";

export const NEEDS_PROFILE: Watcher = { finish: () => notRun("the unit's settings are not known: give its profile") };

interface Direction {
  signal: "Pack_DCL" | "Pack_CCL";
  limit: Settings["discharge_limit"];
  /** The most that is ever on offer. */
  most: number;
}

/** A reported temperature is a whole degree, so the true one may lie this far off. */
const ROUNDING = 1;
/** What an open and a shorted thermistor read. */
const FAULTED = [-41, 86];

/** The value of the row nearest to a temperature. */
export function nearestRow(rows: readonly (readonly [number, number])[], celsius: number): number {
  return rows[Math.max(0, Math.min(rows.length - 1, Math.round((celsius - rows[0][0]) / 5)))][1];
}

function watchLimits(
  context: Context,
  wording: Wording,
  relate: (direction: Direction, settings: Settings) => Relation[],
): Watcher {
  const { settings } = context.profile;
  if (!settings) return NEEDS_PROFILE;
  const limits = [["Pack_DCL", settings.discharge_limit], ["Pack_CCL", settings.charge_limit]] as const;
  const relations = limits.flatMap(([signal, limit]) =>
    relate({ signal, limit, most: Math.ceil(limit.continuous_a * (limit.pulse?.limit_pct ?? 100) / 100) }, settings)
  );
  return watchRelations(context, wording, relations.map((one) => ({ grace: settings.tolerances.response_s, ...one })));
}

function byTemperature({ signal }: Direction, holds: Relation["holds"]): Relation[] {
  return (["High_Temperature", "Low_Temperature"] as const).map((temperature) => ({
    signals: [signal, temperature],
    holds: (amps, celsius) => FAULTED.includes(celsius) ? undefined : holds(amps, celsius, 0),
  }));
}

function tableAllows({ limit }: Direction, celsius: number): number {
  const rows = limit.by_temperature_a;
  return Math.max(nearestRow(rows, celsius - ROUNDING), nearestRow(rows, celsius + ROUNDING));
}

/** ORI-LIM-01 in a capture. */
export function watchContinuousLimit(context: Context): Watcher {
  const wording = { breaches: "times that a limit was above its maximum", untested: "no limit was seen" };
  return watchLimits(context, wording, ({ signal, most }) => [
    { signals: [signal], holds: (amps) => amps <= most + 1e-6, instant: true },
  ]);
}

/** ORI-LIM-02 in a capture. */
export function watchTemperatureTable(context: Context): Watcher {
  return watchLimits(context, {
    breaches: "times that a limit stayed above its temperature table",
    untested: "the pack is never hot or cold enough to derate in the capture",
  }, (direction, { tolerances }) =>
    byTemperature(direction, (amps, celsius) => {
      const allowed = tableAllows(direction, celsius);
      return allowed < direction.most ? amps <= allowed + tolerances.limit_a : undefined;
    }));
}

/** ORI-LIM-03 in a capture. */
export function watchTemperatureCutoff(context: Context): Watcher {
  return watchLimits(context, {
    breaches: "times that a limit stayed above zero beyond a temperature cut-off",
    untested: "the pack is never beyond a temperature cut-off in the capture",
  }, (direction) =>
    byTemperature(direction, (amps, celsius) => {
      const { cut_offs } = direction.limit;
      const cut = cut_offs && (celsius < cut_offs.min_c - ROUNDING || celsius > cut_offs.max_c + ROUNDING);
      return cut || tableAllows(direction, celsius) === 0 ? amps === 0 : undefined;
    }));
}

/** ORI-LIM-04 in a capture. */
export function watchSocDerating(context: Context): Watcher {
  return watchLimits(context, {
    breaches: "times that a limit stayed above its state-of-charge line",
    untested: "the state of charge is never past a threshold in the capture",
  }, ({ signal, limit: { by_soc, continuous_a } }, { tolerances }) =>
    !by_soc ? [] : [{
      signals: [signal, "Pack_SOC"],
      holds(amps, percent): boolean | undefined {
        // Some copies of the state of charge are whole percents.
        const past = (signal === "Pack_DCL" ? by_soc.threshold_pct - percent : percent - by_soc.threshold_pct) - 1;
        return past > 0 ? amps <= Math.max(0, continuous_a - past * by_soc.a_per_pct) + tolerances.limit_a : undefined;
      },
    }]);
}

/** ORI-LIM-07 in a capture. */
export function watchCellCutoff(context: Context): Watcher {
  return watchLimits(context, {
    breaches: "times that a limit stayed above zero with a cell outside its limits",
    untested: "no cell is ever outside its limits in the capture",
  }, ({ signal }, { cells, tolerances: { cell_v, response_s } }) => {
    const discharge = signal === "Pack_DCL";
    const outside = (volts: number): boolean => discharge ? volts < cells.min_v - cell_v : volts > cells.max_v + cell_v;
    // Beyond these the voltage failsafe takes over, which ramps down slowly.
    const trusted = (volts: number): boolean => volts >= 0.09 && volts <= 5;
    return [{
      signals: [signal, discharge ? "Low_Cell_Voltage" : "High_Cell_Voltage"],
      holds: (amps, volts) => outside(volts) && trusted(volts) ? amps === 0 : undefined,
      grace: 5 * response_s,
    }];
  });
}
