// How the pack's quantities become what the unit's inputs see, and back.
import type { Settings } from "../profile.ts";

type Sensor = NonNullable<Settings["current_sensor"]>;

const KELVIN = 273.15;
/** The share of its span at which a sensor's low range stops rising. */
export const SATURATION = 1.225;

/** The row of a table that is nearest to a temperature. */
export function tableAt(table: readonly (readonly [number, number])[], celsius: number): number {
  const row = Math.round((celsius - table[0][0]) / 5);
  return table[Math.min(Math.max(row, 0), table.length - 1)][1];
}

/** A thermistor's resistance. */
export function thermistorOhms({ thermistors }: Settings, celsius: number): number {
  return thermistors.ohms_at_25c * Math.exp(thermistors.beta_k * (1 / (celsius + KELVIN) - 1 / (25 + KELVIN)));
}

/** The temperature that a resistance stands for. */
export function thermistorCelsius({ thermistors }: Settings, ohms: number): number {
  return 1 / (Math.log(ohms / thermistors.ohms_at_25c) / thermistors.beta_k + 1 / (25 + KELVIN)) - KELVIN;
}

/** The two signals of one sensor that carries `amps`. */
export function sensorVolts(sensor: Sensor, amps: number): { low: number; high: number } {
  const volts = (share: number): number =>
    Math.max(0, sensor.zero_v + (sensor.inverted ? -1 : 1) * sensor.span_v * share);
  const lowShare = Math.min(Math.max(amps / sensor.low_range_a, -SATURATION), SATURATION);
  return { low: volts(lowShare), high: volts(amps / sensor.rating_a) };
}

/** The current that one signal of a sensor stands for. */
export function sensorAmps(sensor: Sensor, range: "low" | "high", volts: number): number {
  const full = range === "low" ? sensor.low_range_a : sensor.rating_a;
  return (sensor.inverted ? -1 : 1) * full * (volts - sensor.zero_v) / sensor.span_v;
}

/** A cell's nominal resistance, in ohms. */
export function nominalOhms(settings: Settings, celsius: number = settings.test.temperature_c): number {
  return tableAt(settings.cells.resistance_mohm, celsius) / 1000;
}

/** The resistance of the busbar that a cell's taps include, in ohms. Cells count from 0. */
export function busbarOhms({ cells }: Settings, cell: number): number {
  return (cells.busbars.find((busbar) => busbar.cell === cell + 1)?.mohm ?? 0) / 1000;
}
