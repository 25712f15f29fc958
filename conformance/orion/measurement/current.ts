import type { CurveFigure } from "../../../rig/figures.ts";
import { type Findings, measure } from "../../../rig/findings.ts";
import { agreed, within } from "../../../rig/limits.ts";
import { manual, unless } from "../clause.ts";
import {
  appliedCells,
  appliedCurrent,
  busbarOhms,
  DIRECTIONS,
  look,
  packClause,
  packWindow,
  provided,
  ratedAmps,
  type Sight,
  sights,
} from "../pack/mod.ts";
import { resolutionOf } from "../wire/mod.ts";
import { cellsIn, errorOf, largeCurrent, sumOf } from "./readings.ts";
import { cellLimits } from "./voltages.ts";

export const current = packClause({
  id: "ORI-MEAS-05",
  title: "Current is right on both ranges",
  requirement:
    "Current is right on both sensor ranges up to the rating, and more loosely just short of 120 %; charge " +
    "is negative; parallel sensors add.",
  method: "Applies charge and discharge currents on the low range, the high range and at 117 % of the rating, and " +
    "unequal shares to parallel sensors.",
  source: manual("Basic Data Collection"),
  current: true,
  async procedure(pack): Promise<void> {
    const { low_range_a, count } = pack.settings.current_sensor!;
    const [low, rated] = [low_range_a * count, ratedAmps(pack.settings)];
    const measureAt = async (amps: number, shares?: [number, number]): Promise<void> => {
      await pack.setCurrent(amps, shares);
      const detail = `at ${+amps.toFixed(1)} A${shares ? " in unequal shares" : ""}`;
      await look(pack, "current", { detail }, { signals: ["Pack_Current"] });
    };
    await measureAt(0);
    if (count > 1) { for (const share of [0.8, 0.2]) await measureAt(0.2 * rated, [share, 1 - share]); }
    for (
      const amps of [0.2 * low, 0.9 * low, Math.min(1.3 * low, 0.4 * rated), 0.5 * rated, 0.98 * rated, 1.17 * rated]
    ) {
      for (const { sign } of DIRECTIONS) await measureAt(sign * amps);
    }
  },
  judge(trace, profile, settings): Findings {
    const { current_a, current_pct, over_range_current_pct } = settings.tolerances;
    const points = sights(trace, profile, "current").map((sight) => {
      const applied = appliedCurrent(sight.step, settings);
      const over = Math.abs(applied.value) > ratedAmps(settings);
      const slack = current_a + Math.abs(applied.value) * (over ? over_range_current_pct : current_pct) / 100;
      return { sight, amps: applied.value, over, slack, error: errorOf(sight.value("Pack_Current"), applied) };
    }).sort((a, b) => a.amps - b.amps);
    const figure: CurveFigure = {
      kind: "curve",
      title: "Current error",
      x: { label: "applied current", unit: "A" },
      y: { label: "error", unit: "A" },
      series: [
        {
          label: "measured",
          role: "measured",
          points: points.flatMap(({ amps, error }) => error ? [[amps, error.value]] : []),
        },
        { label: "upper limit", role: "limit", points: points.map(({ amps, slack }) => [amps, slack]) },
        { label: "lower limit", role: "limit", points: points.map(({ amps, slack }) => [amps, -slack]) },
      ],
    };
    return [
      points.map(({ sight, over, slack, error }) => {
        const setting = `tolerances.current_a, tolerances.${over ? "over_range_current_pct" : "current_pct"}`;
        const name = over ? "current error above the rating" : "current error";
        return measure(name, error, agreed(within(0, slack, "A"), setting), sight.where);
      }),
      figure,
    ];
  },
});

const underLoad = packWindow({
  current: true,
  async procedure(pack): Promise<void> {
    const options = {
      signals: ["Pack_Current", "Pack_Open_Voltage"],
      cells: ["CellVoltage", "CellResistance", "CellOpenVoltage"],
    } as const;
    await pack.setCells(pack.settings.test.cell_v + 0.01);
    await look(pack, "idle", {}, options);
    const currents = [];
    for (const direction of DIRECTIONS) currents.push(await largeCurrent(pack, direction));
    for (const amps of currents) {
      await pack.setCurrent(amps);
      await look(pack, "loaded", { detail: `at ${amps.toFixed(0)} A` }, options);
    }
  },
});

function ofCell(sight: Sight, cell: number): { at?: number; detail: string } {
  return { ...sight.where, detail: `cell ${cell + 1} ${sight.where.detail}` };
}

export const busbars = packClause({
  id: "ORI-MEAS-09",
  title: "Busbar compensation",
  requirement: "Busbar compensation removes current x resistance from its cell alone.",
  method: "Adds the busbar's drop to its cell's taps under charge and discharge, and compares how far each cell's " +
    "reading lies from its taps with and without current.",
  source: manual("Busbar Compensation"),
  notApplicable: unless(({ cells }) => cells.busbars.length > 0, "cells.busbars is empty"),
  window: underLoad,
  judge(trace, profile, settings): Findings {
    const offsets = (sight: Sight): ReturnType<typeof errorOf>[] => {
      const applied = appliedCells(sight.step, settings);
      return cellsIn(sight, "CellVoltage").map((volts, cell) => errorOf(volts, applied[cell]));
    };
    const idle = offsets(sights(trace, profile, "idle")[0]);
    const largest = Math.max(...settings.cells.busbars.map(({ mohm }) => mohm / 1000));
    return sights(trace, profile, "loaded").map((sight) => {
      const amps = sight.value("Pack_Current") ?? 0;
      const visible = Math.abs(amps) * largest > 2 * settings.tolerances.cell_v;
      return provided(
        visible,
        "the current allowed is too small for the compensation to show",
        () =>
          offsets(sight).map((offset, cell) => {
            const error = offset && idle[cell] && {
              value: offset.value - idle[cell].value - amps * busbarOhms(settings, cell),
              uncertainty: offset.uncertainty + idle[cell].uncertainty,
            };
            return measure("compensation error", error, cellLimits(settings), ofCell(sight, cell));
          }),
      );
    });
  },
});

export const openCircuitVoltage = packClause({
  id: "ORI-MEAS-12",
  title: "Open-circuit voltage",
  requirement: "Open-circuit voltage is the cell voltage corrected by current x resistance.",
  method: "Under charge and discharge, holds each open-circuit voltage against the unit's own voltage, current and " +
    "resistance, and the pack's against their sum.",
  source: manual("Internal Resistance", "State of Charge Calculation"),
  window: underLoad,
  judge: (trace, profile, settings) =>
    sights(trace, profile, "loaded").map((sight) => {
      const amps = sight.value("Pack_Current") ?? 0;
      const [volts, milliohms, open] = (["CellVoltage", "CellResistance", "CellOpenVoltage"] as const)
        .map((name) => cellsIn(sight, name));
      const drops = milliohms.map((value) => amps * (value ?? NaN) / 1000);
      const visible = drops.some((drop) => Math.abs(drop) > 2 * settings.tolerances.cell_v);
      const sum = { value: sumOf(open) ?? NaN, uncertainty: resolutionOf(profile, "Pack_Open_Voltage") / 2 };
      const packLimits = agreed(within(0, settings.tolerances.pack_v, "V"), "tolerances.pack_v");
      return provided(visible, "the current or the resistances are too small for a correction to show", () => [
        open.map((value, cell) => {
          const error = errorOf(value, (volts[cell] ?? NaN) + drops[cell]);
          return measure("open-circuit voltage error", error, cellLimits(settings), ofCell(sight, cell));
        }),
        measure(
          "pack open-circuit voltage error",
          errorOf(sight.value("Pack_Open_Voltage"), sum),
          packLimits,
          sight.where,
        ),
      ]);
    }),
});
