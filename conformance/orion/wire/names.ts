// What the unit can report, under the names that the vendor's utility exports.

/** Each value with its unit. Current is positive on discharge. */
export const VALUE_UNITS = {
  Pack_Current: "A",
  Pack_Inst_Voltage: "V",
  Pack_Open_Voltage: "V",
  Pack_Summed_Voltage: "V",
  Pack_Resistance: "ohm",
  Pack_SOC: "%",
  Pack_Amphours: "Ah",
  Pack_Health: "%",
  Adaptive_SOC: "%",
  Adaptive_Total_Capacity: "Ah",
  Total_Pack_Cycles: "",
  Pack_DCL: "A",
  Pack_CCL: "A",
  High_Temperature: "degC",
  Low_Temperature: "degC",
  Average_Temperature: "degC",
  Internal_Temperature: "degC",
  High_Cell_Voltage: "V",
  Low_Cell_Voltage: "V",
  Avg_Cell_Voltage: "V",
  Populated_Cells: "",
  Fan_Speed: "",
  Requested_Fan_Speed: "",
  Input_Supply_Voltage: "V",
  Isolation_ADC: "mV",
  J1772_Plug_State: "",
  J1772_AC_Current_Limit: "A",
  Relay_State: "",
  Failsafe_Statuses: "",
  Current_Limits_Status: "",
  DTC_Flags_1: "",
  DTC_Flags_2: "",
} as const;

/** A number that the unit reports. */
export type ValueName = keyof typeof VALUE_UNITS;

export const VALUE_NAMES = Object.keys(VALUE_UNITS) as [ValueName, ...ValueName[]];

/** Bits of Relay_State that can also be sent on their own, with their keys in `can.relay_bits`. */
export const RELAY_FLAGS = {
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
} as const;

/** The bits of Failsafe_Statuses, from bit 0. */
export const FAILSAFE_FLAGS = [
  "Voltage_Failsafe",
  "Current_Failsafe",
  "Relay_Failsafe",
  "Balancing_Active",
  "Charge_Interlock",
  "Thermistor_Table_Invalid",
  "Supply_Failsafe",
] as const;

/** The bits of Current_Limits_Status, with their keys in `can.limit_reason_bits`. */
export const REASON_FLAGS = {
  DCL_By_SOC: "discharge_soc",
  DCL_By_Resistance: "discharge_resistance",
  DCL_By_Temperature: "discharge_temperature",
  DCL_By_Cell_Voltage: "discharge_cell_voltage",
  DCL_By_Pack_Voltage: "discharge_pack_voltage",
  Limits_By_Voltage_Failsafe: "voltage_failsafe",
  Limits_By_Remote_Module: "remote_module",
  CCL_By_SOC: "charge_soc",
  CCL_By_Resistance: "charge_resistance",
  CCL_By_Temperature: "charge_temperature",
  CCL_By_Cell_Voltage: "charge_cell_voltage",
  CCL_By_Pack_Voltage: "charge_pack_voltage",
} as const;

/** The trouble codes of DTC_Flags_1 and DTC_Flags_2, from bit 0. */
export const CODE_FLAGS = {
  DTC_Flags_1: ["P0A07", "P0A08", "P0A09", "P0A0A", "P0A0B", "P0A0C", "P0A0E", "P0A10"],
  // deno-fmt-ignore
  DTC_Flags_2: [
    "P0A1F", "P0A12", "P0A80", "P0AFA", "P0A04", "P0AC0", "P0A0D", "P0A0F",
    "P0A02", "P0A81", "P0A9C", "U0100", "P0560", "P0AA6", "P0A05", "P0A06",
  ],
} as const;

/** One bit that the unit reports, read as 0 or 1. */
export type FlagName =
  | keyof typeof RELAY_FLAGS
  | keyof typeof REASON_FLAGS
  | typeof FAILSAFE_FLAGS[number]
  | typeof CODE_FLAGS[keyof typeof CODE_FLAGS][number];

/** Anything that the unit reports for the whole pack. */
export type SignalName = ValueName | FlagName;

/** What a message of the profile may carry. */
export const MESSAGE_SIGNAL_NAMES = [
  ...VALUE_NAMES,
  ...Object.keys(RELAY_FLAGS),
  ...FAILSAFE_FLAGS,
] as [SignalName, ...SignalName[]];

/** What the unit reports for each cell. Resistance is in milliohms. */
export type CellValueName = "CellVoltage" | "CellResistance" | "CellOpenVoltage";

/** The unit of a signal; empty for counts, words and flags. */
export function unitOf(name: SignalName): string {
  return VALUE_UNITS[name as ValueName] ?? "";
}

/** The lifetime counters, with their names in the utility. */
export const COUNTERS = {
  run_time_min: "total run time, in minutes",
  power_ups: "total power-ups",
  profile_updates: "total profile updates",
  cycles: "total pack cycles",
  above_45c_s: "total time above 45 C, in seconds",
  above_60c_s: "total time above 60 C, in seconds",
  below_minus_20c_s: "total time below -20 C, in seconds",
  over_voltage_s: "total time over voltage, in seconds",
  under_voltage_s: "total time under voltage, in seconds",
  over_voltage_events: "total over-voltage events",
  under_voltage_events: "total under-voltage events",
  charge_enforcements: "total charge enforcement events",
  discharge_enforcements: "total discharge enforcement events",
} as const;

export type CounterName = keyof typeof COUNTERS;

export const COUNTER_NAMES = Object.keys(COUNTERS) as [CounterName, ...CounterName[]];
