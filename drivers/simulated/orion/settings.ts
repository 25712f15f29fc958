// What the unit was programmed with, as the profile's plain data. null switches a feature off.

/** Rows of [degrees Celsius, value], one for every 5 C. */
export type Table = [number, number][];

export type Side = "charge" | "discharge";

export interface LimitSettings {
  continuous_a: number;
  by_temperature_a: Table;
  cut_offs: { min_c: number; max_c: number } | null;
  by_soc: { threshold_pct: number; a_per_pct: number } | null;
  pulse: { limit_pct: number; time_s: number; rest_pct: number; rest_s: number } | null;
  over_current_margin_a: number;
  analog_max_a: number;
}

export interface EnableRelaySettings {
  enabled: boolean;
  over_current: boolean;
  needs_ready?: boolean;
  returns: { after_s: number; limit_a: number | null; soc_pct: number | null; after_over_current: boolean } | null;
}

export interface SensorSettings {
  rating_a: number;
  low_range_a: number;
  zero_v: number;
  span_v: number;
  inverted: boolean;
  count: number;
}

export interface SignalSettings {
  name: string;
  byte: number;
  bytes: number;
  bit?: number;
  order: "big" | "little";
  signed: boolean;
  factor: number;
  offset: number;
}

export type Interfaces = 1 | 2 | "both";

export interface MessageSettings {
  id: number;
  extended: boolean;
  length: number;
  period_ms: number;
  interface: Interfaces;
  mode: "always" | "charge" | "ready";
  checksum: "none" | "id_and_length" | "bytes_only";
  signals: SignalSettings[];
}

export interface ParameterSettings {
  id: number;
  bytes: number;
  signed: boolean;
  factor: number;
}

export type OutputPin = "output1" | "output2" | "output3" | "output4" | "multi_purpose_enable";

export interface OutputSettings extends Record<OutputPin, string> {
  low_soc: { on_pct: number; off_pct: number } | null;
  low_temperature: { on_c: number; off_c: number } | null;
  high_cell: { on_v: number; off_v: number } | null;
  low_cell: { on_v: number; off_v: number } | null;
  low_discharge_limit: { on_a: number; off_a: number } | null;
  low_charge_limit: { on_a: number; off_a: number } | null;
  can_controlled: { id: number; byte: number } | null;
  contactor:
    | { min_cell_v: number; max_cell_v: number; min_c: number | null; max_c: number | null; inverted: boolean }
    | null;
  idle: { below_a: number; after_s: number } | null;
}

export interface Settings {
  cells: {
    count: number;
    min_v: number;
    max_v: number;
    max_while_charging_v: number;
    resistance_mohm: Table;
    busbars: { cell: number; mohm: number }[];
    remote_modules: number;
  };
  pack: { min_v: number | null; max_v: number | null };
  current_sensor: SensorSettings | null;
  thermistors: {
    populated: number[];
    intake: number | null;
    ohms_at_25c: number;
    beta_k: number;
    expansion_modules: number;
  };
  discharge_limit: LimitSettings;
  charge_limit: LimitSettings & { while_charging_a: number };
  state_of_charge: {
    capacity_ah: number;
    charged_pct: number;
    drift_points: { cell_v: number; soc_pct: number; direction: "up" | "down" | "both" }[];
    drift_delay_s: number;
    drift_pct_per_s: number;
    capacity_by_temperature_pct: Table | null;
    weak_pack_below_pct: number | null;
  };
  relays: {
    discharge: EnableRelaySettings;
    charge: EnableRelaySettings;
    charger_safety: {
      enabled: boolean;
      over_current: boolean;
      returns: "never" | "while_balancing" | "always" | "below_soc";
      after_s: number;
      soc_pct: number | null;
    };
    most_returns_per_minute: number | null;
  };
  interlock: { sets_code: boolean; stops_discharge: boolean } | null;
  failsafe: { voltage_ramp_s: number };
  isolation: { fault_ohm: number } | null;
  balancing: { start_v: number; delta_v: number; min_v: number; cycle_s: number } | null;
  fan: {
    on_c: number;
    pwm: { least_pct: number; pct_per_c: number } | null;
    warm_below_c: number | null;
    monitor: { min_v: number; max_v: number } | null;
  } | null;
  inputs: {
    input1: string;
    input2: string;
    input3: string;
    alternate_charge_limit_a: number | null;
    alternate_min_cell_v: number | null;
  };
  outputs: OutputSettings;
  j1772: { mode: "limit" | "on_off"; mains_v: number; efficiency_pct: number; charger_needs_a: number | null } | null;
  chademo: { max_v: number; status_byte: number } | null;
  password: boolean;
  readings: {
    pack_cycles: "example" | "formula";
    cell_out_of_range: "own_direction" | "all_outputs";
    third_analog_output: "state_of_charge" | "current";
    resistance_step: "both" | "amperes" | "sensor_range";
  };
  can: {
    interface_1: { bit_rate: number; terminated: boolean };
    interface_2: { bit_rate: number; terminated: boolean };
    messages: MessageSettings[];
    cell_broadcast: { enabled: boolean; id: number; period_ms: number; interface: Interfaces };
    relay_bits: Record<string, number>;
    limit_reason_bits: Record<string, number>;
  };
  obd2: {
    request_id: number;
    reply_id: number;
    values: Record<string, ParameterSettings>;
    cell_resistances_id: number;
    cell_open_voltages_id: number;
  };
}
