// Test points at which nothing derates a limit.
import {
  COLDEST,
  type Direction,
  HOTTEST,
  moveSoc,
  ohmsLawAmps,
  opposite,
  type Pack,
  settle,
  socAmps,
  temperatureAmps,
} from "../pack/mod.ts";
import type { Settings } from "../profile.ts";
import { read } from "../wire/mod.ts";

/** How far from its threshold the state of charge is put, in percent. */
const SOC_ROOM = 5;
/** How much more than a limit Ohm's law must give, so that no tolerance lets it derate. */
const OHMS_LAW_ROOM = 1.2;

/** The most that the temperature table allows at any temperature. */
export function bestRow(settings: Settings, direction: Direction): number {
  return Math.max(...settings[direction.settings].by_temperature_a.map(([, amps]) => amps));
}

/** Where the resting pack derates a limit below `amps`, takes away the causes that the bench can. False if it moved nothing. */
export async function makeRoom(pack: Pack, direction: Direction, amps: number): Promise<boolean> {
  const { settings } = pack;
  const { by_temperature_a } = settings[direction.settings];
  const wanted = Math.min(amps, bestRow(settings, direction));
  let celsius = settings.test.temperature_c;
  let moved = false;
  if (temperatureAmps(settings, direction, celsius) < wanted && pack.thermistors.length > 0) {
    [celsius] = by_temperature_a.findLast(([, row]) => row >= wanted)!;
    await pack.setTemperature(Math.min(Math.max(celsius, COLDEST), HOTTEST));
    moved = true;
  }
  const soc = await read(pack.bench, "Pack_SOC") ?? NaN;
  if (socAmps(settings, direction, soc - direction.sign * SOC_ROOM / 2) < wanted && pack.canSetCurrent) {
    await moveSoc(pack, settings[direction.settings].by_soc!.threshold_pct + direction.sign * SOC_ROOM);
    await settle(pack);
    moved = true;
  }
  const lacking = OHMS_LAW_ROOM * wanted - ohmsLawAmps(settings, direction, celsius);
  const spare = ohmsLawAmps(settings, opposite(direction), celsius) / 2;
  if (lacking > 0 && pack.canSetCells) {
    await pack.setCells(settings.test.cell_v + direction.sign * Math.min(lacking, spare) * pack.ohmsOf(0));
    moved = true;
  }
  return moved;
}
