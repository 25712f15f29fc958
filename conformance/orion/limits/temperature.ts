import { type Findings, inconclusive, measure, note } from "../../../rig/findings.ts";
import { exactly } from "../../../rig/limits.ts";
import { watchTemperatureCutoff, watchTemperatureTable } from "../captures/mod.ts";
import { manual, type Trace } from "../clause.ts";
import {
  COLDEST,
  cutOff,
  type Direction,
  DIRECTIONS,
  HOTTEST,
  isDriven,
  limitError,
  look,
  type Pack,
  packClause,
  provided,
  rowNear,
  setOneTemperature,
  sights,
  temperatureAmps,
  temperatureSources,
  temperatureStep,
} from "../pack/mod.ts";
import type { Settings } from "../profile.ts";
import { limitCurve } from "./curve.ts";

const source = manual("How the BMS Calculates Current Limits", "Selecting Current Limit Settings");
const TEMPERATURE = { label: "Temperature", unit: "degC" };

/** Every row of both tables, and both sides of each midpoint, as close to it as the sources can be trusted. */
function tablePoints({ settings, thermistors }: Pack): number[] {
  const rows = DIRECTIONS.flatMap((direction) =>
    settings[direction.settings].by_temperature_a.map(([celsius]) => celsius)
  );
  const played = thermistors.every((source) => typeof source === "number");
  const reach = played ? 2 : Math.max(0, 2 - settings.tolerances.temperature_c);
  const points = rows.flatMap((row) => [row - reach, row, row + reach]);
  const cutOffs = DIRECTIONS.flatMap((direction) => Object.values(settings[direction.settings].cut_offs ?? {}));
  const clear = (celsius: number): boolean =>
    cutOffs.every((edge) => Math.abs(celsius - edge) >= temperatureStep(settings));
  return [...new Set(points)].filter((celsius) => celsius >= COLDEST && celsius <= HOTTEST && clear(celsius)).sort((
    a,
    b,
  ) => a - b);
}

function undrivenNote(trace: Trace, settings: Settings): Findings {
  const undriven = temperatureSources(settings).filter((source) =>
    typeof source === "string" && !isDriven(trace, source)
  );
  return undriven.length > 0 &&
    note(`Not driven, and taken to be at ${settings.test.temperature_c} C: ${undriven.join(", ")}`);
}

export const temperatureTable = packClause({
  id: "ORI-LIM-02",
  title: "Limits follow the temperature tables",
  requirement:
    "Each limit follows its temperature table, taking the nearest 5 C step: every step, and both sides of each midpoint.",
  method:
    "All the thermistors that the bench can set go through every row and to both sides of every midpoint. Then one alone goes to a derating row.",
  source,
  async procedure(pack) {
    for (const celsius of tablePoints(pack)) {
      await pack.setTemperature(celsius);
      await look(pack, "point", { celsius, detail: `at ${celsius} C` });
    }
    for (const direction of DIRECTIONS) {
      const { continuous_a } = pack.settings[direction.settings];
      const celsius = rowNear(pack.settings, direction, continuous_a / 2, continuous_a);
      if (celsius === undefined) continue;
      await setOneTemperature(pack, celsius, 0);
      await look(pack, "alone", { detail: `one thermistor at ${celsius} C` });
    }
  },
  judge(trace, profile, settings) {
    const points = sights<{ celsius: number }>(trace, profile, "point");
    return DIRECTIONS.map((direction) => [
      undrivenNote(trace, settings),
      [...points, ...sights(trace, profile, "alone")].map((sight) => limitError(sight, direction, ["temperature"])),
      limitCurve(direction, points, TEMPERATURE, ({ data }) => data.celsius),
    ]);
  },
  watch: watchTemperatureTable,
});

const SIDES = ["cold", "hot"] as const;

/** The last degrees that a thermistor within a degree of the truth reads without counting as faulty. */
const ENDS = { cold: COLDEST - 1, hot: HOTTEST + 1 };

/** Where a limit must first be zero on one side, if a thermistor can read that. */
function zeroFrom(settings: Settings, direction: Direction, side: typeof SIDES[number]): number | undefined {
  const atEnd = [-1, 1].every((off) => temperatureAmps(settings, direction, ENDS[side] + off) === 0);
  return cutOff(settings, direction, side) ?? (atEnd ? ENDS[side] : undefined);
}

/** Each cut-off, and the far end of the thermistors' range beyond it. */
function cutOffPoints(settings: Settings): number[] {
  const points = DIRECTIONS.flatMap((direction) =>
    SIDES.flatMap((side) => {
      const celsius = zeroFrom(settings, direction, side);
      return celsius === undefined ? [] : [celsius, side === "cold" ? COLDEST : HOTTEST];
    })
  );
  return [...new Set(points)].sort((a, b) => a - b);
}

export const temperatureCutOff = packClause({
  id: "ORI-LIM-03",
  title: "Limits are zero beyond the temperature range",
  requirement:
    "Each limit is zero beyond the lowest and the highest temperature. A profile whose table never reaches zero is reported.",
  method:
    "One thermistor alone goes to each cut-off, and to each end of the range that a thermistor can read. The first and the last that the bench can set take turns. A table that never reaches zero gives no protection, and makes the clause inconclusive.",
  source,
  async procedure(pack) {
    await look(pack, "rest", {}, { after: 0 });
    for (const celsius of cutOffPoints(pack.settings)) {
      for (const which of pack.thermistors.length > 1 ? [0, -1] : [0]) {
        await setOneTemperature(pack, celsius, which);
        await look(pack, "point", { celsius, detail: `one thermistor at ${celsius} C` });
      }
    }
  },
  judge(trace, profile, settings) {
    const [rest] = sights(trace, profile, "rest");
    const points = sights<{ celsius: number }>(trace, profile, "point");
    return DIRECTIONS.map((direction) => {
      const [cold, hot] = SIDES.map((side) => zeroFrom(settings, direction, side));
      const beyond = points.filter(({ data: { celsius } }) =>
        celsius <= (cold ?? -Infinity) || celsius >= (hot ?? Infinity)
      );
      const open = SIDES.filter((side) => zeroFrom(settings, direction, side) === undefined);
      return [
        undrivenNote(trace, settings),
        open.length > 0 && inconclusive(
          `${direction.settings}.by_temperature_a never reaches zero when ${
            open.join(" or ")
          }, so the unit gives no protection there`,
        ),
        provided(
          rest.value(direction.limit),
          `the ${direction.name} limit was zero at rest`,
          () =>
            beyond.map((sight) =>
              measure(
                `${direction.name} limit beyond the range`,
                sight.value(direction.limit),
                exactly(0, "A"),
                sight.where,
              )
            ),
        ),
        limitCurve(direction, points, TEMPERATURE, ({ data }) => data.celsius),
      ];
    });
  },
  watch: watchTemperatureCutoff,
});
