import { manual, unless } from "../clause.ts";
import {
  appliedCells,
  cellLimitVolts,
  type Direction,
  DIRECTIONS,
  limitByCell,
  limitError,
  look,
  nominalOhms,
  type Pack,
  packClause,
  packLimitVolts,
  packVoltsTolerance,
  ratedAmps,
  restart,
  settle,
  type Sight,
  sights,
  total,
} from "../pack/mod.ts";
import type { Settings } from "../profile.ts";
import { limitCurve } from "./curve.ts";

const source = manual("How the BMS Calculates Current Limits");
const SHARES = [0.8, 0.5, 0.2];
/** A look that takes in the resistances, which the unit may have measured anew. */
export const WITH_RESISTANCES = { cells: ["CellResistance"] } as const;

/** The directions in which the pack's voltage has a limit that the pack meets before its cells meet theirs. */
export function packLimited(settings: Settings): Direction[] {
  return DIRECTIONS.filter((direction) => {
    const volts = packLimitVolts(settings, direction);
    const byCells = settings.cells.count * cellLimitVolts(settings, direction, { charging: false, alternate: false });
    return volts !== null && direction.sign * (volts - byCells) > 2 * packVoltsTolerance(settings);
  });
}

/** Why the clauses on the pack's voltage may not apply. */
export const noPackLimit = unless(
  (settings) => packLimited(settings).length > 0,
  "pack.min_v and pack.max_v are null, or no tighter than the cells' own limits",
);

/** Why Ohm's law may not apply: with no sensor the unit works on voltage alone. */
export const noSensor = unless(({ current_sensor }) => current_sensor, "current_sensor is null");

/** Moves all cells to where Ohm's law lets the pack carry `amps`. */
export function limitByPack(pack: Pack, direction: Direction, amps: number): Promise<void> {
  const { settings } = pack;
  return pack.setCells(
    packLimitVolts(settings, direction)! / settings.cells.count + direction.sign * amps * pack.ohmsOf(0),
  );
}

/** Gives one cell twice the resistance, and lets the unit measure it. */
async function weaken(pack: Pack, cell: number): Promise<void> {
  const { settings, bench } = pack;
  pack.ohms = Array<number>(settings.cells.count).fill(nominalOhms(settings)).with(cell, 2 * nominalOhms(settings));
  const amps = Math.min(Math.max(25, 0.3 * ratedAmps(settings)), 0.95 * settings.discharge_limit.continuous_a);
  for (const level of [amps, 0, amps, 0]) {
    await pack.setCurrent(level);
    await bench.clock.sleep(1);
  }
}

export const weakestCell = packClause({
  id: "ORI-LIM-05",
  title: "The weakest cell sets the limit",
  requirement:
    "Each limit is no more than the weakest cell can carry inside its voltage limits, by Ohm's law on its open-circuit voltage and resistance.",
  method:
    "The first, a middle and the last cell in turn come close to their limit, once under load. Then one cell is given twice the resistance. The resistances are those that the unit reports.",
  source,
  notApplicable: noSensor,
  async procedure(pack) {
    const { settings } = pack;
    const last = settings.cells.count - 1;
    for (const direction of DIRECTIONS) {
      const { continuous_a } = settings[direction.settings];
      for (const [index, cell] of [0, last >> 1, last].entries()) {
        await limitByCell(pack, direction, SHARES[index] * continuous_a, cell);
        await look(pack, direction.name, { detail: `cell ${cell + 1} near its limit` }, WITH_RESISTANCES);
        await pack.setCells(settings.test.cell_v);
      }
      if (!pack.canSetCurrent) continue;
      await restart(pack);
      await limitByCell(pack, direction, 0.6 * continuous_a);
      await settle(pack);
      await pack.setCurrent(direction.sign * Math.min(0.3 * continuous_a, ratedAmps(settings)));
      await look(pack, `other ${direction.name}`, { detail: "cell 1 near its limit, under load" }, WITH_RESISTANCES);
      await pack.setCurrent(0);
      await restart(pack);
    }
    if (!pack.canSetCurrent) return;
    await weaken(pack, last);
    for (const direction of DIRECTIONS) {
      await limitByCell(pack, direction, 0.4 * settings[direction.settings].continuous_a, last);
      await look(
        pack,
        `other ${direction.name}`,
        { detail: `cell ${last + 1} with twice the resistance` },
        WITH_RESISTANCES,
      );
    }
  },
  judge: (trace, profile, settings) =>
    DIRECTIONS.map((direction) => {
      const points = sights(trace, profile, direction.name);
      const weakest = ({ step }: Sight): number =>
        direction.sign * Math.min(...appliedCells(step, settings).map(({ value }) => direction.sign * value));
      return [
        [...points, ...sights(trace, profile, `other ${direction.name}`)].map((sight) =>
          limitError(sight, direction, ["cell"])
        ),
        limitCurve(direction, points, { label: "The weakest cell's voltage", unit: "V" }, weakest),
      ];
    }),
});

export const packResistance = packClause({
  id: "ORI-LIM-06",
  title: "The pack's voltage limits set the limit too",
  requirement: "Each limit is no more than the pack can carry inside its own voltage limits, where these are set.",
  method:
    "All cells together bring the pack close to its limit, in three steps. The resistances are those that the unit reports.",
  source,
  notApplicable: (profile) => noPackLimit(profile) || noSensor(profile),
  async procedure(pack) {
    for (const [index, direction] of packLimited(pack.settings).entries()) {
      if (index > 0) await restart(pack);
      for (const share of SHARES) {
        await limitByPack(pack, direction, share * pack.settings[direction.settings].continuous_a);
        await look(pack, direction.name, { detail: "the pack near its limit" }, WITH_RESISTANCES);
      }
    }
  },
  judge: (trace, profile, settings) =>
    packLimited(settings).map((direction) => {
      const points = sights(trace, profile, direction.name);
      return [
        points.map((sight) => limitError(sight, direction, ["pack"])),
        limitCurve(direction, points, { label: "Pack voltage", unit: "V" }, ({ step }) =>
          total(appliedCells(step, settings)).value),
      ];
    }),
});
