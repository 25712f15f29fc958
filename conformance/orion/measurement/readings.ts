// Shared by the clauses that hold what the unit reads against what the rig applied.
import { CannotRun } from "../../../rig/errors.ts";
import type { Quantity } from "../../../rig/quantity.ts";
import { type Direction, type Pack, ratedAmps, type Sight, temperatureSources } from "../pack/mod.ts";
import { type CellValueName, cellValuesOf, read } from "../wire/mod.ts";

/** Clear of the limit, so that no output trips. */
const SHARE_OF_LIMIT = 0.8;

/** A reading less the true value; `undefined` if either is missing. */
export function errorOf(reading: number | undefined, truth: Quantity | number | undefined): Quantity | undefined {
  if (reading === undefined || truth === undefined) return undefined;
  const { value, uncertainty } = typeof truth === "number" ? { value: truth, uncertainty: 0 } : truth;
  return { value: reading - value, uncertainty };
}

/** What the unit gave for each populated cell in a look. */
export function cellsIn({ step, profile, settings }: Sight, name: CellValueName): (number | undefined)[] {
  const values = cellValuesOf(step, profile, name);
  return Array.from({ length: settings.cells.count }, (_, cell) => values[cell]);
}

/** The sum, if every value is there. */
export function sumOf(values: readonly (number | undefined)[]): number | undefined {
  return values.includes(undefined) ? undefined : values.reduce<number>((sum, value) => sum + value!, 0);
}

/** A large current, with its sign, that the unit allows now. */
export async function largeCurrent({ bench, settings }: Pack, direction: Direction, cap = Infinity): Promise<number> {
  const limit = await read(bench, direction.limit) ?? 0;
  const most = Math.min(cap, limit, settings[direction.settings].continuous_a, ratedAmps(settings));
  return direction.sign * SHARE_OF_LIMIT * most;
}

/** Nobody says which thermistor counts, so the bench must set them all. */
export async function setWholePack(pack: Pack, celsius: number): Promise<void> {
  if (pack.thermistors.length < temperatureSources(pack.settings).length) {
    throw new CannotRun("the bench does not drive every populated thermistor");
  }
  await pack.setTemperature(celsius);
  await pack.bench.clock.sleep(pack.settings.tolerances.response_s);
}
