import { type Findings, note, notRun } from "../../../rig/findings.ts";
import { manual, unless } from "../clause.ts";
import {
  type Bound,
  boundsOf,
  type Cause,
  cellOutOfRange,
  type Direction,
  DIRECTIONS,
  expectedLimit,
  limitByCell,
  limitError,
  look,
  moveSoc,
  type Pack,
  packClause,
  packVoltsTolerance,
  packWindow,
  provided,
  restart,
  rowNear,
  type Sight,
  sights,
  socAmps,
  temperatureAmps,
} from "../pack/mod.ts";
import type { Settings } from "../profile.ts";
import type { FlagName } from "../wire/mod.ts";
import { limitByPack, noSensor, packLimited } from "./ohms_law.ts";
import { socDerated, socPast } from "./state_of_charge.ts";

const source = manual("How the BMS Calculates Current Limits");
const REASONS = ["SOC", "Resistance", "Temperature", "Cell_Voltage", "Pack_Voltage"] as const;
type Reason = typeof REASONS[number];
const WORDS: Record<Reason, string> = {
  SOC: "state of charge",
  Resistance: "cell resistance",
  Temperature: "temperature",
  Cell_Voltage: "cell voltage",
  Pack_Voltage: "pack voltage",
};

/** The causes that the rig has applied, the one meant to win first. */
interface Applied {
  reasons: Reason[];
  detail: string;
}

function deratingRow(settings: Settings, direction: Direction): number | undefined {
  const { continuous_a } = settings[direction.settings];
  return rowNear(settings, direction, continuous_a / 2, 0.75 * continuous_a);
}

/** Whether the profile has a cause that can derate a limit together with a weak cell. */
function pairable(settings: Settings, direction: Direction): boolean {
  const { by_soc, by_temperature_a, continuous_a } = settings[direction.settings];
  return by_soc !== null || by_temperature_a.some(([, amps]) => amps > 0 && amps < 0.75 * continuous_a);
}

async function survey(pack: Pack, direction: Direction): Promise<void> {
  const { settings } = pack;
  const { continuous_a } = settings[direction.settings];
  const see = async (reasons: Reason[], after?: number): Promise<void> => {
    const detail = reasons.map((reason) => WORDS[reason]).join(" below ") || "at rest";
    await look(pack, direction.name, { reasons, detail }, {
      signals: ["Current_Limits_Status"],
      cells: ["CellResistance"],
      after,
    });
    await pack.rest();
  };
  const row = pack.thermistors.length > 0 ? deratingRow(settings, direction) : undefined;
  const rowAmps = row === undefined ? continuous_a / 2 : temperatureAmps(settings, direction, row);
  const withTemperature = async (reasons: Reason[], cellAmps?: number): Promise<void> => {
    if (row === undefined) return;
    await pack.setTemperature(row);
    if (cellAmps !== undefined) await limitByCell(pack, direction, cellAmps);
    await see(reasons);
  };
  await see([]);
  await withTemperature(["Temperature"]);
  if (pack.canSetCells && settings.current_sensor) {
    await limitByCell(pack, direction, continuous_a / 2);
    await see(["Resistance"]);
    await withTemperature(["Temperature", "Resistance"], (rowAmps + continuous_a) / 2);
    await withTemperature(["Resistance", "Temperature"], rowAmps / 2);
    await restart(pack);
  }
  if (pack.canSetCells) {
    await cellOutOfRange(pack, direction);
    await see(["Cell_Voltage"], settings.tolerances.cut_off_s);
    if (packLimited(settings).includes(direction)) {
      await limitByPack(pack, direction, -2 * packVoltsTolerance(settings) / settings.cells.count / pack.ohmsOf(0));
      await see(["Pack_Voltage"], settings.tolerances.cut_off_s);
    }
    await restart(pack);
  }
  if (!pack.canSetCurrent || !pack.canSetCells || !socDerated(settings).includes(direction)) return;
  const soc = socPast(settings, direction, 0.4);
  if (!await moveSoc(pack, soc)) return;
  const amps = socAmps(settings, direction, soc);
  await see(["SOC"]);
  if (rowAmps < amps) await withTemperature(["Temperature", "SOC"]);
  await limitByCell(pack, direction, (amps + continuous_a) / 2);
  await see(["SOC", "Resistance"]);
}

const causes = packWindow({
  async procedure(pack) {
    for (const direction of DIRECTIONS) {
      await survey(pack, direction);
      await restart(pack);
    }
  },
});

const CAUSES: Partial<Record<Reason, Cause>> = { SOC: "soc", Resistance: "cell", Temperature: "temperature" };

/** Whether the unit follows a cause when it stands alone. One that it does not follow is another clause's matter. */
function followed(points: Sight<Applied>[], direction: Direction, reason: Reason): boolean {
  const alone = points.find(({ data }) => data.reasons.join() === reason);
  const [amps, cause] = [alone?.value(direction.limit), CAUSES[reason]];
  if (!alone || amps === undefined) return false;
  if (!cause) return amps === 0;
  const { value, uncertainty, limits } = limitError(alone, direction, [cause]);
  return value + uncertainty >= limits.low! && value - uncertainty <= limits.high!;
}

export const lowestWins = packClause({
  id: "ORI-LIM-09",
  title: "The lowest limit wins",
  requirement: "With several causes at once, the lowest limit wins.",
  method:
    "Temperature, a weak cell and the state of charge derate each limit alone, and then in pairs, with each in turn the lower.",
  source,
  notApplicable: (profile) =>
    noSensor(profile) || unless(
      (settings) => DIRECTIONS.some((direction) => pairable(settings, direction)),
      "by_soc is null and by_temperature_a has no row that derates in part, for both limits",
    )(profile),
  window: causes,
  judge: (trace, profile, settings) =>
    DIRECTIONS.map((direction) => {
      const points = sights<Applied>(trace, profile, direction.name);
      const pairs = points.filter(({ data }) => data.reasons.length > 1);
      if (pairs.length === 0) {
        if (!pairable(settings, direction)) {
          return note(`The profile has no two causes for the ${direction.name} limit`);
        }
        return notRun(`the bench could not derate the ${direction.name} limit in two ways at once`);
      }
      const rows = pairs.map((
        sight,
      ) => [
        sight.data.detail,
        +expectedLimit(sight, direction).value.toFixed(1),
        sight.value(direction.limit) ?? null,
      ]);
      return [
        pairs.map((sight) =>
          provided(
            sight.data.reasons.every((reason) => followed(points, direction, reason)),
            `the ${direction.name} limit does not follow each cause alone`,
            () => limitError(sight, direction, sight.data.reasons.map((reason) => CAUSES[reason]!)),
          )
        ),
        {
          kind: "table",
          title: `The ${direction.name} limit under two causes`,
          columns: ["Causes", "Expected (A)", "Measured (A)"],
          rows,
        },
      ];
    }),
});

/** The reasons that cannot be in force, since their cause lies clear above the limit's maximum. */
function idleReasons(sight: Sight, direction: Direction): Reason[] {
  const { maximum, soc, temperature, cell, pack } = boundsOf(sight, direction);
  return [
    ...soc.least > maximum.most ? ["SOC" as const] : [],
    ...temperature.least >= maximum.most ? ["Temperature" as const] : [],
    ...Math.min(cell.least, pack.least) > maximum.most ? ["Resistance" as const] : [],
    ...cell.least > maximum.most ? ["Cell_Voltage" as const] : [],
    ...pack.least > maximum.most ? ["Pack_Voltage" as const] : [],
  ];
}

export const reason = packClause({
  id: "ORI-LIM-12",
  title: "The reason for limiting is reported",
  requirement: "The reported reason for limiting names the cause in force.",
  method:
    "Each cause derates each limit, alone and in pairs. The flag of the lowest must be set, and no flag of a cause that derates nothing.",
  source,
  window: causes,
  judge: (trace, profile, settings) =>
    DIRECTIONS.map((direction): Findings => {
      const points = sights<Applied>(trace, profile, direction.name);
      const flag = (reason: Reason): FlagName => `${direction.reasons}_By_${reason}`;
      const possible: Record<Reason, boolean> = {
        SOC: settings.current_sensor !== null && socDerated(settings).includes(direction),
        Resistance: settings.current_sensor !== null,
        Temperature: deratingRow(settings, direction) !== undefined,
        Cell_Voltage: true,
        Pack_Voltage: packLimited(settings).includes(direction),
      };
      const untried = REASONS.filter((reason) =>
        possible[reason] && !points.some(({ data }) => data.reasons[0] === reason)
      );
      const lacking = untried.length > 0 &&
        notRun(`the bench could not derate the ${direction.name} limit by ${
          untried.map((reason) => WORDS[reason]).join(" or ")
        }`);
      return [
        lacking,
        points.map((sight) => {
          const [lowest] = sight.data.reasons;
          const amps = sight.value(direction.limit) ?? Infinity;
          const inForce = amps <= expectedLimit(sight, direction).most + sight.settings.tolerances.limit_a;
          const { [CAUSES[lowest] ?? "cell"]: own, ...others } = boundsOf(sight, direction);
          const clearlyLowest = !CAUSES[lowest] || Object.values<Bound>(others).every(({ least }) =>
            least > own.most
          );
          const stray = idleReasons(sight, direction).map((reason) => sight.flag(flag(reason)));
          return [
            lowest && clearlyLowest &&
            provided(inForce, `${WORDS[lowest]} did not derate the ${direction.name} limit`, () =>
              sight.check(`the ${direction.name} limit's reason names its cause`, sight.flag(flag(lowest)))),
            sight.check(
              `the ${direction.name} limit has no reason without a cause`,
              stray.includes(undefined) ? undefined : !stray.includes(true),
            ),
          ];
        }),
      ];
    }),
});
