import type { Firmware } from "./firmware.ts";
import { CODE } from "./trouble_codes.ts";

/** Reads one reported value, in its physical unit. */
export type Reader = (unit: Firmware) => number;

const RELAY_FLAGS: Record<string, string> = {
  Discharge_Relay: "discharge",
  Charge_Relay: "charge",
  Charger_Safety: "charger_safety",
  Malfunction_Indicator: "fault_lamp",
  MultiPurpose_Input: "input_1",
  MultiPurpose_Input_2: "input_2",
  MultiPurpose_Input_3: "input_3",
  Always_On_Signal: "always_on_power",
  Ready_Power_Signal: "ready_power",
  Charge_Power_Signal: "charge_power",
  MultiPurpose_Output: "output_1",
  MultiPurpose_Output_2: "output_2",
  MultiPurpose_Output_3: "output_3",
  MultiPurpose_Output_4: "output_4",
  MultiPurpose_Enable: "enable",
};

const FAILSAFE_BITS: Record<string, number> = {
  Voltage_Failsafe: 0,
  Current_Failsafe: 1,
  Relay_Failsafe: 2,
  Balancing_Active: 3,
  Charge_Interlock: 4,
  Thermistor_Table_Invalid: 5,
  Supply_Failsafe: 6,
};

/** The relay word as the pins are now. */
export function relayWord(
  { settings, pins, inputs, codes, dischargeEnable, chargeEnable, chargerSafety }: Firmware,
): number {
  const bit = settings.can.relay_bits;
  const { lines } = pins;
  return +dischargeEnable.on << bit.discharge | +chargeEnable.on << bit.charge |
    +chargerSafety.on << bit.charger_safety | +(codes.bits !== 0) << bit.fault_lamp |
    +pins.inputs[0] << bit.input_1 | +pins.inputs[1] << bit.input_2 | +pins.inputs[2] << bit.input_3 |
    +inputs.alwaysOn << bit.always_on_power | +inputs.ready << bit.ready_power | +inputs.charge << bit.charge_power |
    +lines.output1.on << bit.output_1 | +lines.output2.on << bit.output_2 | +lines.output3.on << bit.output_3 |
    +lines.output4.on << bit.output_4 | +lines.multiPurposeEnable.on << bit.enable;
}

function failsafeWord({ failsafes, sensor, balancer, inputs }: Firmware): number {
  return +failsafes.voltage | +sensor.failsafe << 1 | +failsafes.relay << 2 | +balancer.active << 3 |
    +inputs.interlock << 4 | +failsafes.supply << 6;
}

function reasonWord({ settings, dischargeLimit, chargeLimit, failsafes }: Firmware): number {
  const bit = settings.can.limit_reason_bits;
  return dischargeLimit.reasons | chargeLimit.reasons | +failsafes.voltage << bit.voltage_failsafe |
    +failsafes.remoteLost << bit.remote_module;
}

/** The open-circuit voltage that the unit reports for a cell. */
export function shownOpen({ traits, cells }: Firmware, cell: number): number {
  return cells.shown[cell] + (cells.openVolts[cell] - cells.volts[cell]) * traits.sagShare + traits.openVoltsError;
}

function usableAmpHours({ settings, soc }: Firmware): number {
  return settings.state_of_charge.capacity_ah * soc.usableShare;
}

const VALUES: Record<string, Reader> = {
  Pack_Current: (unit) => unit.sensor.shown,
  Pack_Inst_Voltage: (unit) => unit.cells.sum + unit.traits.packError,
  Pack_Summed_Voltage: (unit) => unit.cells.sum + unit.traits.packError,
  Pack_Open_Voltage: ({ cells, traits }) =>
    cells.sum + (cells.openSum - cells.sum) * traits.sagShare + traits.packOpenError,
  Pack_Resistance: (unit) => unit.resistances.packOhms,
  Pack_SOC: (unit) => unit.soc.shown,
  Pack_Amphours: (unit) => usableAmpHours(unit) * unit.retained.soc / 100,
  Pack_Health: (unit) => unit.health.percent,
  Adaptive_SOC: (unit) => unit.retained.adaptiveSoc,
  Adaptive_Total_Capacity: (unit) => usableAmpHours(unit) * unit.records.learnedShare,
  Total_Pack_Cycles: (unit) => Math.floor(unit.records.counters.cycles),
  Pack_DCL: (unit) => unit.dischargeLimit.amps,
  Pack_CCL: (unit) => unit.chargeLimit.amps,
  High_Temperature: (unit) => unit.temperatures.highest,
  Low_Temperature: (unit) => unit.temperatures.lowest,
  Average_Temperature: (unit) => unit.temperatures.average,
  Internal_Temperature: (unit) => unit.pins.heatSink,
  High_Cell_Voltage: (unit) => unit.cells.shownHighest,
  Low_Cell_Voltage: (unit) => unit.cells.lowest,
  Avg_Cell_Voltage: (unit) => unit.cells.sum / unit.cells.count,
  Populated_Cells: (unit) => unit.cells.count,
  Fan_Speed: (unit) => unit.fan.speed,
  Requested_Fan_Speed: (unit) => unit.fan.speed,
  Input_Supply_Voltage: (unit) => unit.pins.supply,
  Isolation_ADC: (unit) => unit.isolation.volts * 1000,
  J1772_Plug_State: (unit) => unit.j1772.plugState,
  J1772_AC_Current_Limit: (unit) => Math.floor(unit.j1772.mainsAmps + 0.05),
  Relay_State: (unit) => unit.relayWord,
  Failsafe_Statuses: failsafeWord,
  Current_Limits_Status: reasonWord,
  DTC_Flags_1: (unit) => unit.codes.bits & ~CODE.interlock & 0xFFFF,
  DTC_Flags_2: (unit) => unit.codes.bits >>> 16,
};

/** The reader of a signal, by the name that the vendor's utility gives it. */
export function readerOf(name: string): Reader {
  if (name in RELAY_FLAGS) return (unit) => unit.relayWord >> unit.settings.can.relay_bits[RELAY_FLAGS[name]] & 1;
  if (name in FAILSAFE_BITS) return (unit) => failsafeWord(unit) >> FAILSAFE_BITS[name] & 1;
  if (name in VALUES) return VALUES[name];
  throw new Error(`The simulated Orion cannot report ${name}`);
}
