import type { CurveFigure } from "../../../rig/figures.ts";
import { type Findings, flatten, inconclusive, margin, measure } from "../../../rig/findings.ts";
import { agreed, within } from "../../../rig/limits.ts";
import { derive, type Quantity } from "../../../rig/quantity.ts";
import { manual, type Trace } from "../clause.ts";
import {
  CHARGE,
  COLDEST,
  HOTTEST,
  look,
  nominalOhms,
  type Pack,
  packClause,
  powerDown,
  powerUp,
  provided,
  ratedAmps,
  type Sight,
  sights,
} from "../pack/mod.ts";
import type { Settings } from "../profile.ts";
import { cellsIn, largeCurrent, setWholePack } from "./readings.ts";

const source = manual("How the BMS Calculates Internal Resistance");
const options = { signals: ["Average_Temperature"], cells: ["CellResistance"] } as const;
/** The manual's own procedure uses pulses of one to two seconds. */
const PULSE_SECONDS = 1;
const [LEAST_AMPS, LEAST_SHARE] = [20, 0.2];

/** A step that is large enough by the reading in force. */
export function largeStep(settings: Settings): number {
  const [amperes, sensor_range] = [LEAST_AMPS, LEAST_SHARE * ratedAmps(settings)];
  return 1.25 * { amperes, sensor_range, both: Math.max(amperes, sensor_range) }[settings.readings.resistance_step];
}

async function pulse(pack: Pack, amps: number, times: number): Promise<void> {
  for (let edge = 0; edge < 2 * times; edge++) {
    await pack.setCurrent(edge % 2 === 0 ? amps : 0);
    await pack.bench.clock.sleep(PULSE_SECONDS);
  }
}

/** Gives the cells a multiple of their nominal resistance, and the unit the current steps to measure it by. */
export async function teachResistance(pack: Pack, factor: number): Promise<void> {
  pack.ohms = Array(pack.settings.cells.count).fill(factor * nominalOhms(pack.settings));
  // The cells must be the rig's to move, or they would not sag.
  await pack.setCells(pack.settings.test.cell_v + 0.001);
  await pulse(pack, largeStep(pack.settings), 2);
}

function resistanceErrors(name: string, sight: Sight, truth: (cell: number) => Quantity | number): Findings {
  const limits = agreed(within(0, sight.settings.tolerances.resistance_pct, "%"), "tolerances.resistance_pct");
  return cellsIn(sight, "CellResistance").map((milliohms, cell) => {
    const error = derive([truth(cell)], (ohms) => ((milliohms ?? NaN) / 1000 / ohms - 1) * 100);
    const detail = `cell ${cell + 1} reads ${milliohms} mohm ${sight.where.detail ?? ""}`.trim();
    return measure(name, error, limits, { ...sight.where, detail });
  });
}

/** By the unit's own average temperature, which is a whole degree. */
function nominalIn(sight: Sight): Quantity {
  const average = { value: sight.value("Average_Temperature") ?? NaN, uncertainty: 0.5 };
  return derive([average], (celsius) => Number.isNaN(celsius) ? NaN : nominalOhms(sight.settings, celsius));
}

function hasLeftNominal(sight: Sight): boolean {
  const band = 2 * sight.settings.tolerances.resistance_pct / 100;
  return cellsIn(sight, "CellResistance").some((value) => Math.abs(value! / 1000 / nominalIn(sight).value - 1) > band);
}

export const nominalResistance = packClause({
  id: "ORI-MEAS-10",
  title: "Resistance falls back on the table",
  requirement: "After all three supplies were lost, and after a large temperature change, resistance comes from the " +
    "nominal table.",
  method: "Lets the unit measure another resistance, then takes its power away. Does so again and changes the " +
    "temperature widely, then goes through every row of the table.",
  source,
  current: true,
  async procedure(pack): Promise<void> {
    const { settings } = pack;
    const resting = settings.test.temperature_c;
    const rows = settings.cells.resistance_mohm.map(([celsius]) => celsius).filter((c) => c >= COLDEST && c <= HOTTEST);
    const far = [...rows, resting - 30].sort((a, b) => Math.abs(b - resting) - Math.abs(a - resting))[0];
    const factor = nominalOhms(settings, far) > 1.2 * nominalOhms(settings) ? 0.6 : 1.6;
    await teachResistance(pack, factor);
    await look(pack, "taught", {}, options);
    await powerDown(pack);
    await powerUp(pack);
    await look(pack, "nominal", { detail: "after power loss" }, options);
    await teachResistance(pack, factor);
    await look(pack, "taught", {}, options);
    for (const celsius of [far, ...rows]) {
      await setWholePack(pack, celsius);
      await look(pack, "nominal", { detail: `at ${celsius} C` }, { ...options, after: 0 });
    }
  },
  judge(trace, profile, settings): Findings {
    const nominal = sights(trace, profile, "nominal");
    const seen = nominal.slice(1).map((sight): [number, number] => [
      sight.value("Average_Temperature") ?? NaN,
      cellsIn(sight, "CellResistance")[0] ?? NaN,
    ]);
    const figure: CurveFigure = {
      kind: "curve",
      title: "Resistance of the first cell",
      x: { label: "average temperature", unit: "degC" },
      y: { label: "resistance", unit: "mohm" },
      series: [
        { label: "reported", role: "measured", points: seen.filter(([x, y]) => !Number.isNaN(x + y)) },
        { label: "nominal table", role: "expected", points: settings.cells.resistance_mohm },
      ],
    };
    return [
      nominal.map((sight) => {
        const truth = nominalIn(sight);
        return resistanceErrors("error against the nominal resistance", sight, () => truth);
      }),
      provided(
        sights(trace, profile, "taught").every(hasLeftNominal),
        "the unit measured no resistance to forget",
        () => figure,
      ),
    ];
  },
});

/** Seconds between a step of the current and that of the cells, past which a unit may pair the wrong samples. */
const MOST_SKEW = 0.05;

/** The longest that a step of the current and the cells' step may have lain apart. */
function skewOf(trace: Trace): number {
  const cells = trace.cells("cells", "set");
  return Math.max(
    ...trace.samples("currentHigh").map((current) =>
      Math.min(...cells.map((set) => Math.abs(set.t - current.t) + set.timeUncertainty + current.timeUncertainty))
    ),
  );
}

export const measuredResistance = packClause({
  id: "ORI-MEAS-11",
  title: "Current steps measure resistance",
  requirement:
    "Two large, sudden current steps replace the nominal resistance with the measured one; small ones do not.",
  method: "Gives each cell a resistance of its own, well above nominal. Applies small steps, one large step, and " +
    "then a second one, and reads the resistances after each.",
  source,
  current: true,
  async procedure(pack): Promise<void> {
    const { settings } = pack;
    const ohms = Array.from(
      { length: settings.cells.count },
      (_, cell) => nominalOhms(settings) * (1.4 + 0.25 * (cell % 3)),
    );
    pack.ohms = ohms;
    await pack.setCells(settings.test.cell_v + 0.001);
    await look(pack, "before", {}, options);
    const [small, large] = [0.5 * Math.min(LEAST_AMPS, LEAST_SHARE * ratedAmps(settings)), largeStep(settings)];
    // The large steps go from charge to discharge, so that it is the change that counts and not the current.
    const base = Math.max(-large / 2, await largeCurrent(pack, CHARGE));
    await pulse(pack, small, 2);
    for (let amps = 0; amps > base;) {
      await pack.setCurrent(amps = Math.max(base, amps - small));
      await pack.bench.clock.sleep(PULSE_SECONDS);
    }
    await look(pack, "unmoved", { detail: "after small steps" }, options);
    await pack.setCurrent(base + large);
    // Unless the unit has just lost power, an earlier clause may have given it the first step.
    await look(pack, pack.canPower("off") ? "unmoved" : "unjudged", { detail: "after one large step" }, options);
    await pack.setCurrent(base);
    await pack.bench.clock.sleep(PULSE_SECONDS);
    await look(pack, "measured", { ohms }, options);
  },
  judge(trace, profile): Findings {
    const before = cellsIn(sights(trace, profile, "before")[0], "CellResistance");
    const findings = flatten([
      sights(trace, profile, "unmoved").map((sight) =>
        cellsIn(sight, "CellResistance").map((now, cell) => {
          const change = Math.abs((now ?? NaN) / (before[cell] ?? NaN) - 1);
          const kept = Number.isNaN(change) ? undefined : change <= sight.settings.tolerances.resistance_pct / 100;
          return sight.check("too little leaves the resistance as it was", kept);
        })
      ),
      sights<{ ohms: number[] }>(trace, profile, "measured").map((sight) =>
        resistanceErrors("error of the measured resistance", sight, (cell) => sight.data.ohms[cell])
      ),
    ]);
    const skew = skewOf(trace);
    const wrong = findings.some((finding) => finding.kind === "measured" && margin(finding) < 0);
    if (!wrong || skew <= MOST_SKEW) return findings;
    return inconclusive(`resistances are off, but the bench steps cells and current up to ${skew.toFixed(2)} s apart`);
  },
});
