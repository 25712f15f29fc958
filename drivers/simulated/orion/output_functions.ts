import type { Firmware } from "./firmware.ts";
import { Hold } from "./hold.ts";
import type { OutputPin } from "./settings.ts";
import { CODE } from "./trouble_codes.ts";

/** Says whether an output is on, `dt` after it was last asked. */
export type OutputFunction = (dt: number) => boolean;

const CRITICAL = CODE.chargeEnforcement | CODE.dischargeEnforcement | CODE.currentSensor | CODE.openWire |
  CODE.cellTooLow | CODE.cellTooHigh | CODE.internalLink;

function below(value: () => number, on: number, off: number): OutputFunction {
  let active = false;
  return () => active = active ? value() <= off : value() < on;
}

function contactor(unit: Firmware, pin: OutputPin): OutputFunction | undefined {
  const { settings: { outputs: { contactor: bounds } }, cells, temperatures, codes, traits, bug } = unit;
  if (!bounds) return;
  const inverted = bounds.inverted && (pin !== "multi_purpose_enable" || bug === "enable-polarity-settable");
  const critical = bug === "contactor-ignores-sensor" ? CRITICAL & ~CODE.currentSensor : CRITICAL;
  const voltage = new Hold();
  const temperature = new Hold();
  return (dt) => {
    const cellBeyond = cells.lowest < bounds.min_cell_v || cells.highest > bounds.max_cell_v;
    const packBeyond = temperatures.known &&
      (temperatures.lowest < (bounds.min_c ?? -Infinity) || temperatures.highest > (bounds.max_c ?? Infinity));
    const byVoltage = voltage.lasted(traits.contactorTime, cellBeyond, dt);
    const byTemperature = temperature.lasted(traits.contactorTime, packBeyond, dt);
    return (byVoltage || byTemperature || codes.has(critical)) === inverted;
  };
}

/** The function that the settings give a multi-purpose output; none where it is disabled. */
export function outputFunction(unit: Firmware, pin: OutputPin): OutputFunction | undefined {
  const { outputs } = unit.settings;
  const { low_soc, low_temperature, high_cell, low_cell, low_discharge_limit, low_charge_limit, idle } = outputs;
  switch (outputs[pin]) {
    case "error":
      return () =>
        (unit.bug === "error-output-ignores-interlock" ? unit.codes.bits & ~CODE.interlock : unit.codes.bits) !== 0;
    case "interlock":
      return () => unit.inputs.interlock;
    case "isolation":
      return () => unit.codes.has(CODE.isolation);
    case "j1772_active":
      return () => unit.j1772.stationOn;
    case "can_controlled":
      return () => unit.outputs.commanded;
    case "contactor":
      return contactor(unit, pin);
    case "low_soc":
      return low_soc ? below(() => unit.soc.shown, low_soc.on_pct, low_soc.off_pct) : undefined;
    case "low_temperature": {
      const lowest = (): number => unit.temperatures.known ? unit.temperatures.lowest : Infinity;
      return low_temperature ? below(lowest, low_temperature.on_c, low_temperature.off_c) : undefined;
    }
    case "high_cell":
      return high_cell ? below(() => -unit.cells.highest, -high_cell.on_v, -high_cell.off_v) : undefined;
    case "low_cell":
      return low_cell ? below(() => unit.cells.lowest, low_cell.on_v, low_cell.off_v) : undefined;
    case "low_discharge_limit": {
      const bounds = low_discharge_limit;
      return bounds ? below(() => unit.dischargeLimit.amps, bounds.on_a, bounds.off_a) : undefined;
    }
    case "low_charge_limit": {
      const bounds = low_charge_limit;
      return bounds ? below(() => unit.chargeLimit.amps, bounds.on_a, bounds.off_a) : undefined;
    }
    case "idle": {
      const quiet = new Hold();
      const amps = (): number => unit.bug === "charging-counts-as-idle" ? unit.sensor.amps : Math.abs(unit.sensor.amps);
      return idle ? (dt) => !quiet.lasted(idle.after_s, amps() < idle.below_a, dt) : undefined;
    }
  }
}
