// The sections of the profile, but for `can` and `obd2`. The template says what each setting means.
import { z } from "npm:zod@4.6.7";

const positive = z.number().positive();
const amount = z.number().min(0);
const percent = z.number().min(0).max(100);
const celsius = z.number().min(-40).max(85);
const cellVolts = z.number().min(0.5).max(5);
const off = <T extends z.ZodType>(schema: T): z.ZodDefault<z.ZodNullable<T>> => schema.nullable().default(null);

/** Rows of [degrees Celsius, value], one for every 5 C. The end rows hold beyond the ends. */
function table(value: z.ZodNumber): z.ZodType<[number, number][]> {
  return z.array(z.tuple([celsius, value])).min(1).refine(
    (rows) => rows.every(([degrees], index) => degrees % 5 === 0 && degrees === rows[0][0] + 5 * index),
    "give one row for every 5 C, in rising order and with no gap, such as [[0, 10], [5, 20], [10, 40]]",
  );
}

const cells = z.strictObject({
  count: z.int().min(1).max(180),
  min_v: cellVolts,
  max_v: cellVolts,
  max_while_charging_v: cellVolts,
  resistance_mohm: table(positive),
  busbars: z.array(z.strictObject({ cell: z.int().min(1), mohm: positive })).default([]),
  remote_modules: z.int().min(0).default(0),
});

const currentSensor = z.strictObject({
  rating_a: positive,
  low_range_a: positive,
  zero_v: positive.default(2.5),
  span_v: positive.default(2),
  inverted: z.boolean().default(false),
  count: z.int().min(1).max(2).default(1),
});

const thermistorNumber = z.int().min(1).max(8);
const thermistors = z.strictObject({
  populated: z.array(thermistorNumber),
  intake: off(thermistorNumber),
  ohms_at_25c: positive.default(10_000),
  beta_k: positive.default(3380),
  expansion_modules: z.int().min(0).max(10).default(0),
});

const limit = z.strictObject({
  continuous_a: z.int().positive(),
  by_temperature_a: table(z.int().min(0)),
  cut_offs: off(z.strictObject({ min_c: celsius, max_c: celsius })),
  by_soc: off(z.strictObject({ threshold_pct: percent, a_per_pct: positive })),
  pulse: off(z.strictObject({ limit_pct: z.number().gt(100), time_s: positive, rest_pct: percent, rest_s: positive })),
  over_current_margin_a: amount,
  analog_max_a: positive,
});

const driftPoint = z.strictObject({
  cell_v: cellVolts,
  soc_pct: percent,
  direction: z.enum(["up", "down", "both"]),
});

const stateOfCharge = z.strictObject({
  capacity_ah: positive,
  charged_pct: percent,
  drift_points: z.array(driftPoint).default([]),
  drift_delay_s: amount,
  drift_pct_per_s: positive,
  capacity_by_temperature_pct: off(table(z.number().positive().max(100))),
  weak_pack_below_pct: off(percent),
});

const enableRelay = z.strictObject({
  enabled: z.boolean(),
  over_current: z.boolean().default(false),
  returns: off(z.strictObject({
    after_s: amount,
    limit_a: off(positive),
    soc_pct: off(percent),
    after_over_current: z.boolean().default(false),
  })),
});

const relays = z.strictObject({
  discharge: enableRelay.extend({ needs_ready: z.boolean().default(false) }),
  charge: enableRelay,
  charger_safety: z.strictObject({
    enabled: z.boolean(),
    over_current: z.boolean().default(false),
    returns: z.enum(["never", "while_balancing", "always", "below_soc"]).default("never"),
    after_s: amount.default(0),
    soc_pct: off(percent),
  }),
  most_returns_per_minute: off(z.int().min(1)),
});

const fan = z.strictObject({
  on_c: celsius,
  pwm: off(z.strictObject({ least_pct: percent, pct_per_c: positive })),
  warm_below_c: off(celsius),
  monitor: off(z.strictObject({ min_v: amount, max_v: positive })),
});

const inputFunction = z.enum([
  "disabled",
  "keep_awake",
  "clear_codes",
  "alternate_charge_limit",
  "alternate_min_cell",
  "charger_plugged_in",
  "j1772",
]).default("disabled");

const inputs = z.strictObject({
  input1: inputFunction,
  input2: inputFunction,
  input3: inputFunction,
  alternate_charge_limit_a: off(z.int().min(0)),
  alternate_min_cell_v: off(cellVolts),
});

const outputFunction = z.enum([
  "disabled",
  "error",
  "interlock",
  "isolation",
  "can_controlled",
  "low_soc",
  "low_temperature",
  "high_cell",
  "low_cell",
  "low_discharge_limit",
  "low_charge_limit",
  "contactor",
  "idle",
  "j1772_active",
]).default("disabled");

const outputs = z.strictObject({
  output1: outputFunction,
  output2: outputFunction,
  output3: outputFunction,
  output4: outputFunction,
  multi_purpose_enable: outputFunction,
  low_soc: off(z.strictObject({ on_pct: percent, off_pct: percent })),
  low_temperature: off(z.strictObject({ on_c: celsius, off_c: celsius })),
  high_cell: off(z.strictObject({ on_v: cellVolts, off_v: cellVolts })),
  low_cell: off(z.strictObject({ on_v: cellVolts, off_v: cellVolts })),
  low_discharge_limit: off(z.strictObject({ on_a: positive, off_a: positive })),
  low_charge_limit: off(z.strictObject({ on_a: positive, off_a: positive })),
  can_controlled: off(z.strictObject({ id: z.int().min(0).max(0x1fffffff), byte: z.int().min(0).max(7) })),
  contactor: off(z.strictObject({
    min_cell_v: cellVolts,
    max_cell_v: cellVolts,
    min_c: off(celsius),
    max_c: off(celsius),
    inverted: z.boolean().default(false),
  })),
  idle: off(z.strictObject({ below_a: positive, after_s: positive })),
});

const readings = z.strictObject({
  balanced_cells: z.enum(["rule", "example"]).default("rule"),
  pack_cycles: z.enum(["example", "formula"]).default("example"),
  voltage_steps: z.enum(["either", "present", "continuous"]).default("either"),
  cell_out_of_range: z.enum(["own_direction", "all_outputs"]).default("own_direction"),
  third_analog_output: z.enum(["state_of_charge", "current"]).default("state_of_charge"),
  keep_awake: z.enum(["supplies_lost", "supplies_present"]).default("supplies_lost"),
  pack_voltage: z.enum(["sum", "tap"]).default("sum"),
  resistance_step: z.enum(["both", "amperes", "sensor_range"]).default("both"),
  drift_direction: z.enum(["optional", "required"]).default("optional"),
});

/** What buyer and supplier agree where the manual gives no figure. */
export const tolerancesSchema = z.strictObject({
  cell_v: positive.default(0.005),
  pack_v: positive.default(0.3),
  current_a: positive.default(0.5),
  current_pct: positive.default(2),
  over_range_current_pct: positive.default(5),
  temperature_c: positive.max(2).default(1),
  resistance_pct: positive.default(10),
  soc_pct: positive.default(1.5),
  limit_a: amount.default(1),
  analog_v: positive.default(0.05),
  fan_duty_pct: positive.default(2),
  balancing_current_pct: positive.default(25),
  self_test_s: positive.max(0.09).default(0.04),
  timer_pct: positive.default(5),
  timer_s: positive.default(0.3),
  enforcement_s: positive.max(0.4).default(0.1),
  response_s: positive.default(0.5),
  cut_off_s: positive.default(1),
  fault_s: positive.default(3),
  isolation_fault_s: positive.default(10),
  start_up_s: positive.default(3),
  sleep_s: positive.default(3),
});

const test = z.strictObject({
  cell_v: cellVolts,
  temperature_c: celsius.default(25),
  supply_v: z.number().min(9).max(30).default(12),
  power_off_s: positive.default(5),
  enforcement_a: positive.default(10),
  high_tap_ohm: positive.default(100_000),
  open_taps: off(z.int().min(2)),
});

/** The schema of each section, by its key. */
export const sections = {
  cells,
  pack: z.strictObject({ min_v: off(positive), max_v: off(positive) }).prefault({}),
  current_sensor: currentSensor.nullable(),
  thermistors,
  discharge_limit: limit,
  charge_limit: limit.extend({ while_charging_a: z.int().positive() }),
  state_of_charge: stateOfCharge,
  relays,
  interlock: off(z.strictObject({ sets_code: z.boolean(), stops_discharge: z.boolean() })),
  failsafe: z.strictObject({ voltage_ramp_s: amount }),
  isolation: off(z.strictObject({ fault_ohm: positive })),
  balancing: off(z.strictObject({ start_v: cellVolts, delta_v: positive, min_v: cellVolts, cycle_s: positive })),
  fan: off(fan),
  inputs: inputs.prefault({}),
  outputs: outputs.prefault({}),
  j1772: off(z.strictObject({
    mode: z.enum(["limit", "on_off"]),
    mains_v: positive,
    efficiency_pct: z.number().positive().max(100).default(100),
    charger_needs_a: off(positive),
  })),
  chademo: off(z.strictObject({ max_v: positive, status_byte: z.literal([4, 5]).default(5) })),
  password: z.boolean().default(false),
  readings: readings.prefault({}),
  tolerances: tolerancesSchema.prefault({}),
  test,
};
