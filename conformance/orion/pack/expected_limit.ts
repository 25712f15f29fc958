// The current limit that the profile calls for, given what the rig applied.
import { measure, type Measured } from "../../../rig/findings.ts";
import { agreed, between } from "../../../rig/limits.ts";
import { derive, type Quantity } from "../../../rig/quantity.ts";
import type { Settings } from "../profile.ts";
import { cellValuesOf, resolutionOf } from "../wire/mod.ts";
import { appliedOpenVolts, appliedTemperatures, isDriven, total } from "./applied.ts";
import { nominalOhms, tableAt } from "./curves.ts";
import { CHARGE, type Direction } from "./directions.ts";
import type { Sight } from "./look.ts";
import { inputFor } from "./pack.ts";
import { temperatureSources } from "./thermistors.ts";

/** What can hold a limit down. */
export type Cause = "maximum" | "temperature" | "soc" | "cell" | "pack";

/** The limit that one cause gives, and what the agreed tolerances let a unit make of it. */
export interface Bound extends Quantity {
  least: number;
  most: number;
}

const NO_BOUND: Bound = { value: Infinity, uncertainty: 0, least: Infinity, most: Infinity };

/** The limit while a pulse is on offer; the continuous maximum where there are none. */
export function pulseAmps(settings: Settings, direction: Direction): number {
  const { continuous_a, pulse } = settings[direction.settings];
  return Math.floor(continuous_a * (pulse?.limit_pct ?? 100) / 100);
}

/** The limit at one temperature. */
export function temperatureAmps(settings: Settings, direction: Direction, celsius: number): number {
  const { by_temperature_a, cut_offs } = settings[direction.settings];
  return cut_offs && (celsius < cut_offs.min_c || celsius > cut_offs.max_c) ? 0 : tableAt(by_temperature_a, celsius);
}

/** The limit at a state of charge; `Infinity` short of the threshold. */
export function socAmps(settings: Settings, direction: Direction, soc: number): number {
  const { by_soc, continuous_a } = settings[direction.settings];
  const past = by_soc ? direction.sign * (by_soc.threshold_pct - soc) : -1;
  return by_soc && past >= 0 ? Math.max(0, continuous_a - by_soc.a_per_pct * past) : Infinity;
}

/** The cell voltage that a direction must not pass. */
export function cellLimitVolts(
  { cells, inputs }: Settings,
  direction: Direction,
  state: { charging: boolean; alternate: boolean },
): number {
  if (direction === CHARGE) return state.charging ? cells.max_while_charging_v : cells.max_v;
  return state.alternate ? inputs.alternate_min_cell_v ?? cells.min_v : cells.min_v;
}

/** The pack voltage that a direction must not pass, where one is set. */
export function packLimitVolts({ pack }: Settings, direction: Direction): number | null {
  return direction === CHARGE ? pack.max_v : pack.min_v;
}

/** How far off the unit's idea of the pack voltage may be. */
export function packVoltsTolerance({ tolerances, cells, readings }: Settings): number {
  return readings.pack_voltage === "sum"
    ? Math.min(tolerances.pack_v, cells.count * tolerances.cell_v)
    : tolerances.pack_v;
}

function temperatureBound({ step, settings }: Sight, direction: Direction, temperatures: Quantity[]): Bound {
  // A played module's degrees arrive as they were sent; a resistor is measured.
  const measured = temperatureSources(settings).some((source) => typeof source === "string" && isDriven(step, source));
  const off = measured ? settings.tolerances.temperature_c : 0;
  const at = (celsius: number): number => temperatureAmps(settings, direction, celsius);
  const sorted = temperatures.toSorted((a, b) => a.value - b.value);
  const extremes = [sorted[0], sorted.at(-1)!].map((applied) => {
    const around = [-0.999, 0, 0.999].map((share) => at(applied.value + share * off));
    return { ...derive([applied], at), least: Math.min(...around), most: Math.max(...around) };
  });
  return lowestOf(extremes);
}

function lowestOf(bounds: readonly Bound[]): Bound {
  const lowest = bounds.reduce((a, b) => b.value < a.value ? b : a, NO_BOUND);
  return {
    ...lowest,
    least: Math.min(...bounds.map(({ least }) => least)),
    most: Math.min(...bounds.map(({ most }) => most)),
  };
}

/** Each cause's bound as a look ends. Resistances and state of charge are the unit's own, where it reported them. */
export function boundsOf(sight: Sight, direction: Direction): Record<Cause, Bound> {
  const { step, settings, profile } = sight;
  const { tolerances, charge_limit, inputs } = settings;
  const energized = (use: Parameters<typeof inputFor>[1]): boolean | undefined => {
    const input = inputFor(settings, use);
    return input && (step.levelAt(input) ?? false);
  };
  const charging = (step.valueAt("chargePower")?.value ?? 0) > 0;
  const cap = direction !== CHARGE ? Infinity : Math.min(
    charging ? charge_limit.while_charging_a : Infinity,
    energized("alternate_charge_limit") ? inputs.alternate_charge_limit_a! : Infinity,
  );
  const most = Math.min(cap, pulseAmps(settings, direction));
  const maximum = {
    value: most,
    uncertainty: 0,
    least: Math.min(cap, settings[direction.settings].continuous_a),
    most,
  };

  const temperatures = appliedTemperatures(step, settings);
  const degrees = temperatures.map(({ value }) => value);
  const nominal = nominalOhms(settings, degrees.reduce((sum, value) => sum + value, 0) / degrees.length);
  // Nobody says how the unit averages its thermistors, so any row between the extremes may be the one in force.
  const rows = [Math.min(...degrees) - tolerances.temperature_c, Math.max(...degrees) + tolerances.temperature_c]
    .map((celsius) => nominalOhms(settings, celsius)).concat(nominal);
  const reported = cellValuesOf(step, profile, "CellResistance");
  const ohms = Array.from({ length: settings.cells.count }, (_, cell) => (reported[cell] ?? 0) / 1000 || nominal);
  const [below, above] = reported.length > 0 ? [1, 1] : [Math.min(...rows) / nominal, Math.max(...rows) / nominal];
  const ohmsLaw = (volts: Quantity, limit: number, ohms: number, off: number): Bound => {
    const amps = (volts: number): number => Math.max(0, direction.sign * (volts - limit) / ohms);
    return {
      ...derive([volts], amps),
      least: amps(volts.value - direction.sign * off) / above * (1 - tolerances.resistance_pct / 100),
      most: amps(volts.value + direction.sign * off) / below,
    };
  };
  const open = appliedOpenVolts(step, settings, ohms);
  const cellLimit = cellLimitVolts(settings, direction, {
    charging,
    alternate: energized("alternate_min_cell") === false,
  });
  const packLimit = packLimitVolts(settings, direction);
  const packOhms = ohms.reduce((sum, value) => sum + value, 0);

  const soc = sight.value("Pack_SOC") ?? NaN;
  const bySoc = [-1, 0, 1].map((side) => socAmps(settings, direction, soc + side * resolutionOf(profile, "Pack_SOC")));
  return {
    maximum,
    temperature: temperatureBound(sight, direction, temperatures),
    soc: { value: bySoc[1], uncertainty: 0, least: Math.min(...bySoc), most: Math.max(...bySoc) },
    cell: lowestOf(open.map((volts, cell) => ohmsLaw(volts, cellLimit, ohms[cell], tolerances.cell_v))),
    pack: packLimit === null ? NO_BOUND : ohmsLaw(total(open), packLimit, packOhms, packVoltsTolerance(settings)),
  };
}

/** The limit that all causes together give. */
export function expectedLimit(sight: Sight, direction: Direction): Bound {
  return lowestOf(Object.values(boundsOf(sight, direction)));
}

/**
 * A reported limit less the expected one. It may be as low as any cause lets it be, but only the causes under test
 * hold it down, so that a fault in another one fails that one's clause alone.
 */
export function limitError(sight: Sight, direction: Direction, underTest: readonly Cause[]): Measured {
  const bounds = boundsOf(sight, direction);
  const expected = lowestOf(Object.values(bounds));
  const most = Math.min(...underTest.map((cause) => bounds[cause].most));
  const reported = sight.value(direction.limit);
  const { limit_a } = sight.settings.tolerances;
  const limits = between(expected.least - expected.value - limit_a, most - expected.value + limit_a, "A");
  const detail = [sight.where.detail, `${reported} A for ${+expected.value.toFixed(1)} A`].filter(Boolean).join(": ");
  return measure(
    `${direction.name} limit error`,
    reported === undefined ? undefined : { value: reported - expected.value, uncertainty: expected.uncertainty },
    agreed(limits, "tolerances.limit_a"),
    { ...sight.where, detail },
  );
}
