// What the rig applied, as a judge reads it from the trace. Each reader takes a time, by default the end.
import { derive, type Quantity } from "../../../rig/quantity.ts";
import type { ChannelName, Trace } from "../clause.ts";
import type { Settings } from "../profile.ts";
import { busbarOhms, sensorAmps, thermistorCelsius } from "./curves.ts";
import { MODULE_ID, type TemperatureSource, temperatureSources } from "./thermistors.ts";

const exact = (value: number): Quantity => ({ value, uncertainty: 0 });

/** Whether the bench had an output, and could change it. */
export function isDriven(trace: Trace, channel: ChannelName): boolean {
  return trace.has(channel) && trace.channel(channel)?.fixed === undefined;
}

/** The sum of quantities whose errors may all lean one way. */
export function total(quantities: readonly Quantity[]): Quantity {
  const sum = (field: keyof Quantity): number => quantities.reduce((sum, quantity) => sum + quantity[field], 0);
  return { value: sum("value"), uncertainty: sum("uncertainty") };
}

/** The pack's current, positive on discharge. It is 0 where the bench does not stand in for the sensor. */
export function appliedCurrent(trace: Trace, { current_sensor: sensor }: Settings, t?: number): Quantity {
  if (!sensor) return exact(0);
  const pairs = ([["currentLow", "currentHigh"], ["current2Low", "current2High"]] as const).slice(0, sensor.count);
  return total(pairs.map(([lowChannel, highChannel]) => {
    const [low, high] = [trace.valueAt(lowChannel, t), trace.valueAt(highChannel, t)];
    if (!low || !high) return exact(0);
    const fine = derive([low], (volts) => sensorAmps(sensor, "low", volts));
    return Math.abs(fine.value) <= sensor.low_range_a
      ? fine
      : derive([high], (volts) => sensorAmps(sensor, "high", volts));
  }));
}

/** The voltage on the taps of each populated cell; empty while the cells are off. */
export function appliedCells(trace: Trace, settings: Settings, t?: number): Quantity[] {
  return trace.cellsAt("cells", t)?.cells.slice(0, settings.cells.count) ?? [];
}

/** Each cell's open-circuit voltage, given its resistance in ohms. */
export function appliedOpenVolts(trace: Trace, settings: Settings, ohms: readonly number[], t?: number): Quantity[] {
  const current = appliedCurrent(trace, settings, t);
  return appliedCells(trace, settings, t).map((volts, cell) =>
    derive([volts, current], (volts, amps) => volts + amps * (ohms[cell] + busbarOhms(settings, cell)))
  );
}

/**
 * What one source stood for: a resistor's temperature, or a module's lowest and highest from the last frame that the
 * rig sent within this trace or step. Empty where the bench does not give it.
 */
export function appliedThermistor(trace: Trace, settings: Settings, source: TemperatureSource, t?: number): Quantity[] {
  if (typeof source === "number") {
    // A frame at the very end of a step belongs to the next one.
    const frame = trace.frames("can", { id: MODULE_ID + source, sent: true, to: t }).findLast(({ t }) => t < trace.end);
    return frame ? [...new Int8Array(frame.data.slice(1, 3))].map(exact) : [];
  }
  const ohms = trace.valueAt(source, t);
  return ohms ? [derive([ohms], (ohms) => thermistorCelsius(settings, ohms))] : [];
}

/** Every pack temperature. A thermistor that the bench does not drive is taken to be at `test.temperature_c`. */
export function appliedTemperatures(trace: Trace, settings: Settings, t?: number): Quantity[] {
  return temperatureSources(settings).flatMap((source) => {
    const applied = appliedThermistor(trace, settings, source, t);
    return applied.length > 0 ? applied : [exact(settings.test.temperature_c)];
  });
}
