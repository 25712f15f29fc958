// Moves that many procedures share, and the test points that they take from the profile.
import { CannotRun } from "../../../rig/errors.ts";
import type { Moment } from "../../../rig/quantity.ts";
import type { Trace } from "../clause.ts";
import type { Settings } from "../profile.ts";
import { observe, waitUntil } from "../wire/mod.ts";
import { nominalOhms } from "./curves.ts";
import { CHARGE, type Direction } from "./directions.ts";
import { cellLimitVolts, packLimitVolts, temperatureAmps } from "./expected_limit.ts";
import { inputFor, type Pack } from "./pack.ts";

/** Thermistors read from -40 C to 85 C; beyond that they count as faulty. */
export const [COLDEST, HOTTEST] = [-38, 83];

/** How far past a threshold a cell is set, so that a unit inside its tolerance must see it there. */
export function cellStep({ tolerances }: Settings): number {
  return 2 * tolerances.cell_v;
}

/** The same for a temperature, in whole degrees. */
export function temperatureStep({ tolerances }: Settings): number {
  return Math.ceil(tolerances.temperature_c + 0.5);
}

/** The same for a current. */
export function currentStep({ tolerances }: Settings, amps: number): number {
  return 1.2 * (tolerances.current_a + Math.abs(amps) * tolerances.current_pct / 100) + 0.3;
}

/** The same for a limit that a cell sets by Ohm's law. */
export function limitStep(settings: Settings): number {
  return 1 + settings.tolerances.limit_a + settings.tolerances.cell_v / nominalOhms(settings);
}

/** The current that the sensors are rated for together. */
export function ratedAmps({ current_sensor }: Settings): number {
  return current_sensor ? current_sensor.rating_a * current_sensor.count : 0;
}

/** The cell voltage that a direction must not pass, in the pack's present mode. */
export function cellLimit({ settings, mode, bench }: Pack, direction: Direction): number {
  const input = inputFor(settings, "alternate_min_cell");
  const alternate = input !== undefined && !bench[input].canSet(true);
  return cellLimitVolts(settings, direction, { charging: mode === "charge" || mode === "both", alternate });
}

/** Makes the clause not run on a bench whose cells are fixed. */
export function needCells(pack: Pack): void {
  if (!pack.canSetCells) throw new CannotRun("the bench's cells are fixed");
}

/** Moves one cell to where Ohm's law lets it carry `amps`. */
export function limitByCell(pack: Pack, direction: Direction, amps: number, cell = 0): Promise<void> {
  return pack.setCell(cell, cellLimit(pack, direction) + direction.sign * amps * pack.ohmsOf(cell));
}

/** Moves one cell just past its limit. */
export function cellOutOfRange(pack: Pack, direction: Direction, cell = 0): Promise<void> {
  return pack.setCell(cell, cellLimit(pack, direction) - direction.sign * cellStep(pack.settings));
}

/** Sets one source alone, by its place among those that the bench can change; of a module, only one extreme. */
export async function setOneTemperature(pack: Pack, celsius: number, which: number): Promise<void> {
  const resting = pack.settings.test.temperature_c;
  await pack.setTemperature(resting);
  const source = pack.thermistors.at(which)!;
  if (typeof source === "string") await pack.setThermistor(source, celsius);
  else await pack.setThermistor(source, Math.min(celsius, resting), Math.max(celsius, resting));
}

/** The current that takes a resting pack to a voltage limit, at a temperature. */
export function ohmsLawAmps(settings: Settings, direction: Direction, celsius?: number): number {
  const limits = [
    cellLimitVolts(settings, direction, { charging: true, alternate: false }),
    (packLimitVolts(settings, direction) ?? -direction.sign * Infinity) / settings.cells.count,
  ];
  return Math.min(...limits.map((volts) => direction.sign * (settings.test.cell_v - volts))) /
    nominalOhms(settings, celsius);
}

/**
 * The temperature of the table's row whose limit is nearest to `amps`, among those between 0 and `below` at which
 * the cells could carry an over-current, so that the table alone sets the limit.
 */
export function rowNear(settings: Settings, direction: Direction, amps: number, below: number): number | undefined {
  const at = (celsius: number): number => temperatureAmps(settings, direction, celsius);
  const step = temperatureStep(settings);
  return settings[direction.settings].by_temperature_a.map(([celsius]) => celsius)
    .filter((celsius) => celsius >= COLDEST && celsius <= HOTTEST && at(celsius) < below)
    .filter((celsius) => at(celsius - step) > 0 && at(celsius + step) > 0)
    .filter((celsius) =>
      1.2 * (at(celsius) + settings[direction.settings].over_current_margin_a) <
        ohmsLawAmps(settings, direction, celsius)
    )
    .sort((a, b) => Math.abs(at(a) - amps) - Math.abs(at(b) - amps))[0];
}

/** The temperature nearest to the resting one, on its cold or hot side, at which a limit must be zero. */
export function cutOff(settings: Settings, direction: Direction, side: "cold" | "hot"): number | undefined {
  const [step, sign] = [temperatureStep(settings), side === "hot" ? 1 : -1];
  for (
    let celsius = Math.round(settings.test.temperature_c);
    celsius >= COLDEST && celsius <= HOTTEST;
    celsius += sign
  ) {
    if ([0, step].every((back) => temperatureAmps(settings, direction, celsius - sign * back) === 0)) return celsius;
  }
}

/** What the rig can take a limit to zero with. */
export type ZeroCause = "cell" | "temperature";

/** The ways that this bench has to take a limit to zero. With none, the clause is not run. */
export function zeroCauses(pack: Pack, direction: Direction): ZeroCause[] {
  const byTemperature = pack.thermistors.length > 0 && zeroTemperature(pack.settings, direction) !== undefined;
  const causes = [...pack.canSetCells ? ["cell" as const] : [], ...byTemperature ? ["temperature" as const] : []];
  if (causes.length === 0) {
    throw new CannotRun("the bench can change neither a cell nor a temperature that ends a limit");
  }
  return causes;
}

function zeroTemperature(settings: Settings, direction: Direction): number | undefined {
  const sides = direction === CHARGE ? ["cold", "hot"] as const : ["hot", "cold"] as const;
  return cutOff(settings, direction, sides[0]) ?? cutOff(settings, direction, sides[1]);
}

/** Applies a cause, and waits for the limit to be zero. False if it is not. */
export async function zeroLimit(pack: Pack, direction: Direction, cause: ZeroCause = "cell"): Promise<boolean> {
  await observe(pack.bench, ["Relay_State"]);
  if (cause === "cell") await cellOutOfRange(pack, direction);
  else await pack.setTemperature(zeroTemperature(pack.settings, direction)!);
  return await waitUntil(pack.bench, direction.limit, (amps) => amps === 0, 2 * pack.settings.tolerances.cut_off_s);
}

/** When the rig last changed the cells within a step. */
export function cellsChanged(step: Trace): Moment {
  return step.cells("cells", "set").at(-1) ?? { t: step.start, timeUncertainty: 0 };
}

/** When the rig first set one of these channels within a step. */
export function firstSet(step: Trace, ...channels: Parameters<Trace["samples"]>[0][]): Moment {
  const moments = channels.flatMap((channel) => step.samples(channel).slice(0, 1)).sort((a, b) => a.t - b.t);
  if (moments.length === 0) return { t: step.start, timeUncertainty: 0 };
  // The stimulus is whole somewhere between the first and the last of its channels.
  const [first, last] = [moments[0], moments.at(-1)!];
  const [from, to] = [first.t - first.timeUncertainty, last.t + last.timeUncertainty];
  return { t: (from + to) / 2, timeUncertainty: (to - from) / 2 };
}
