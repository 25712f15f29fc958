import type { HeatMapFigure } from "../../../rig/figures.ts";
import { CannotRun } from "../../../rig/errors.ts";
import { check, type Findings, measure, note, notRun } from "../../../rig/findings.ts";
import { agreed, type Limits, within } from "../../../rig/limits.ts";
import { watchPackVoltage } from "../captures/mod.ts";
import { manual } from "../clause.ts";
import {
  appliedCells,
  look,
  packClause,
  packWindow,
  type Sight,
  sights,
  thermistorChannel,
  thermistorOhms,
  total,
} from "../pack/mod.ts";
import type { Settings } from "../profile.ts";
import { isOn, lastCodes, resolutionOf, type SignalName } from "../wire/mod.ts";
import { cellsIn, errorOf, sumOf } from "./readings.ts";

const source = manual("Basic Data Collection");
const GOLDEN = 0.618034;
/** Enough readings that a finer resolution cannot hide by chance. */
const LEAST_READINGS = 30;

export function cellLimits({ tolerances }: Settings): Limits {
  return agreed(within(0, tolerances.cell_v, "V"), "tolerances.cell_v");
}

/** Voltages all over the cells' range, in which neighbours differ widely. */
function scattered({ cells }: Settings, shift: number): number[] {
  const span = cells.max_v - cells.min_v;
  return Array.from(
    { length: cells.count },
    (_, cell) => +(cells.min_v + span * (0.02 + 0.96 * ((cell * GOLDEN + shift) % 1))).toFixed(4),
  );
}

const sweep = packWindow({
  async procedure(pack, { profile }): Promise<void> {
    const { cells } = pack.settings;
    const rounds = Math.max(3, Math.ceil(LEAST_READINGS / cells.count));
    const broadcast = (cells.count + 1) * 1.1 * (profile.wire.cellBroadcast?.period ?? 0);
    const signals: SignalName[] = ["High_Cell_Voltage", "Low_Cell_Voltage", "Pack_Inst_Voltage"];
    const even = [0.1, 0.9].map((share) => cells.min_v + share * (cells.max_v - cells.min_v));
    for (
      const volts of [
        ...Array.from({ length: rounds }, (_, round) => scattered(pack.settings, round / rounds)),
        ...even,
      ]
    ) {
      await pack.setCells(volts);
      const after = pack.settings.tolerances.response_s;
      await look(pack, "cells", {}, { after, during: broadcast, signals, cells: ["CellVoltage"] });
    }
  },
});

/** The last voltage that the cell broadcast gave for each cell, if it was on interface 1. */
function broadcastVolts({ step, profile: { wire, tolerances } }: Sight): number[] {
  const volts: number[] = [];
  if (!wire.cellBroadcast || !isOn(wire.cellBroadcast, 1)) return volts;
  const from = step.start + tolerances.response_s;
  step.eachFrame("can", { id: wire.cellBroadcast.id, extended: false, from }, ({ data }) => {
    if (data.length >= 3) volts[data[0]] = (data[1] << 8 | data[2]) / 10_000;
  });
  return volts;
}

function greatestDivisor(a: number, b: number): number {
  return b === 0 ? Math.abs(a) : greatestDivisor(b, a % b);
}

function errorMap(errors: readonly (readonly (number | undefined)[])[], { tolerances }: Settings): HeatMapFigure {
  const values = errors.map((row) => row.map((error) => error === undefined ? null : +(error * 1000).toFixed(2)));
  const high = tolerances.cell_v * 1000;
  return {
    kind: "heatMap",
    rows: { label: "pattern", first: 1 },
    columns: { label: "cell", first: 1 },
    title: "Error of each cell, by test pattern",
    unit: "mV",
    values,
    low: -high,
    high,
  };
}

export const cellVoltages = packClause({
  id: "ORI-MEAS-01",
  title: "Each cell's voltage is right",
  requirement: "Each cell's voltage is right, under its own number, with 0.1 mV resolution.",
  method: "Gives every cell a voltage of its own, in several patterns across its range, and reads them over OBD2 and " +
    "from the cell broadcast.",
  source,
  window: sweep,
  judge(trace, profile, settings): Findings {
    const looks = sights(trace, profile, "cells").map((sight) => (
      { sight, applied: appliedCells(sight.step, settings), read: cellsIn(sight, "CellVoltage") }
    ));
    const counts = looks.flatMap(({ read }) => read).flatMap((volts) =>
      volts === undefined ? [] : Math.round(volts * 1e4)
    );
    const grain = counts.reduce((divisor, count) => greatestDivisor(divisor, count - counts[0]), 0);
    const error = (
      reading: number | undefined,
      truth: Parameters<typeof errorOf>[1],
      at: number,
      detail: string,
    ): Findings => measure("cell voltage error", errorOf(reading, truth), cellLimits(settings), { at, detail });
    return [
      looks.map(({ sight, applied, read }) => {
        const at = sight.step.end;
        const sorted = applied.toSorted((a, b) => a.value - b.value);
        return [
          applied.map((truth, cell) => error(read[cell], truth, at, `cell ${cell + 1}`)),
          broadcastVolts(sight).flatMap((volts, cell) =>
            cell < applied.length ? [error(volts, applied[cell], at, `cell ${cell + 1} in the cell broadcast`)] : []
          ),
          error(sight.value("Low_Cell_Voltage"), sorted[0], at, "the lowest cell"),
          error(sight.value("High_Cell_Voltage"), sorted.at(-1), at, "the highest cell"),
        ];
      }),
      check("readings resolve 0.1 mV", counts.length > 0 ? grain === 1 : undefined, {
        detail: `steps of ${grain / 10} mV`,
      }),
      errorMap(
        looks.map(({ applied, read }) => applied.map((truth, cell) => errorOf(read[cell], truth)?.value)),
        settings,
      ),
    ];
  },
});

export const packVoltage = packClause({
  id: "ORI-MEAS-04",
  title: "Pack voltage is the sum of the cells",
  method:
    "Holds the pack voltage against the sum of the unit's own cell readings, across the cells' range. A capture " +
    "is judged on a full round of the cell broadcast, the summed voltage, or the lowest, highest and average cell.",
  source,
  window: sweep,
  watch: watchPackVoltage,
  judge: (trace, profile, settings) =>
    sights(trace, profile, "cells").map((sight) => {
      const sum = sumOf(cellsIn(sight, "CellVoltage"));
      const truth = settings.readings.pack_voltage === "tap"
        ? total(appliedCells(sight.step, settings))
        : sum === undefined
        ? undefined
        : { value: sum, uncertainty: resolutionOf(profile, "Pack_Inst_Voltage") / 2 };
      const volts = sight.value("Pack_Inst_Voltage");
      const limits = agreed(within(0, settings.tolerances.pack_v, "V"), "tolerances.pack_v");
      return measure("pack voltage error", errorOf(volts, truth), limits, {
        at: sight.step.end,
        detail: `at ${volts} V`,
      });
    }),
});

/** Units are sold with their taps in groups of this many. */
const TAPS_IN_A_GROUP = 12;
const WATCHED = [
  "High_Cell_Voltage",
  "Low_Cell_Voltage",
  "Pack_Inst_Voltage",
  "High_Temperature",
  "Low_Temperature",
] as const;

function spareThermistors({ thermistors }: Settings): number[] {
  return [1, 2, 3, 4, 5, 6, 7, 8].filter((n) => !thermistors.populated.includes(n) && n !== thermistors.intake);
}

export const unpopulated = packClause({
  id: "ORI-MEAS-03",
  title: "Unpopulated inputs are ignored",
  requirement: "Unpopulated cells and thermistors are ignored.",
  method: "Puts a cell far above and far below its limits on the first unpopulated tap, and makes each unpopulated " +
    "thermistor very hot, very cold and open.",
  source,
  async procedure(pack, bench): Promise<void> {
    const { cells, test } = pack.settings;
    const resting = Array<number>(cells.count).fill(test.cell_v);
    const spareCells = [Math.min(4.9, cells.max_v + 0.5), cells.min_v - 1].filter((volts) =>
      pack.canSetCells && bench.cells.canSet([...resting, volts])
    );
    const spares = spareThermistors(pack.settings).map(thermistorChannel).filter((name) =>
      bench[name].canSet(thermistorOhms(pack.settings, 75))
    );
    if (spareCells.length + spares.length === 0) {
      throw new CannotRun("the bench drives no unpopulated cell or thermistor");
    }
    const options = { signals: WATCHED, codes: true };
    await look(pack, "rest", { cells: spareCells.length > 0, thermistors: spares.length > 0 }, options);
    for (const volts of spareCells) {
      await pack.setCells([...resting, volts]);
      await look(pack, "spare", { detail: `${volts.toFixed(2)} V on an unpopulated tap` }, options);
    }
    if (spareCells.length > 0) await pack.setCells(resting);
    for (const celsius of spares.length > 0 ? [75, -30, undefined] : []) {
      const ohms = celsius === undefined ? Infinity : thermistorOhms(pack.settings, celsius);
      for (const name of spares) if (bench[name].canSet(ohms)) await bench[name].set(ohms);
      const detail = `unpopulated thermistors ${celsius === undefined ? "open" : `at ${celsius} C`}`;
      await look(pack, "spare", { detail }, {
        ...options,
        after: celsius ? undefined : pack.settings.tolerances.fault_s,
      });
    }
  },
  judge(trace, profile, settings): Findings {
    const [rest] = sights<{ cells: boolean; thermistors: boolean }>(trace, profile, "rest");
    const { cell_v, pack_v, temperature_c } = settings.tolerances;
    const codes = (sight: Sight): string[] | undefined => lastCodes(sight.step, profile);
    return [
      sights(trace, profile, "spare").map((sight) => {
        const steady = (name: SignalName, slack: number): boolean | undefined => {
          const change = errorOf(sight.value(name), rest.value(name));
          return change && Math.abs(change.value) <= slack;
        };
        const limit = (name: SignalName): boolean | undefined => steady(name, 0.1 * (rest.value(name) ?? 0));
        return [
          WATCHED.map((name) => {
            const slack = name.includes("Temperature") ? temperature_c : name.includes("Cell") ? cell_v : pack_v;
            return check("readings do not move", steady(name, 2 * slack), {
              ...sight.where,
              detail: `${name}, ${sight.where.detail}`,
            });
          }),
          check("limits do not move", limit("Pack_DCL") && limit("Pack_CCL"), sight.where),
          check("no code is set", codes(sight)?.every((code) => codes(rest)?.includes(code)), sight.where),
        ];
      }),
      !rest.data.cells &&
      (settings.cells.count % TAPS_IN_A_GROUP === 0
        ? note("The bench has no cell to spare and the unit may have no tap to spare, so only thermistors were tried")
        : notRun("the bench has no cell to spare for an unpopulated tap")),
      !rest.data.thermistors && spareThermistors(settings).length > 0 &&
      notRun("the bench drives no unpopulated thermistor"),
    ];
  },
});
