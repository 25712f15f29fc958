import { z } from "npm:zod@4.6.7";

const positive = z.number().positive();
const percent = positive.max(50);
const seconds = positive.max(600);
const address = z.int().min(0x08).max(0x77);
const register = z.int().min(0).max(0xFF);
const range = z.strictObject({ min: positive, max: positive })
  .refine(({ min, max }) => min < max, "min must be less than max");
const signal = z.string().regex(/^\w+\.\w+$/, "write it as Message.Signal");
const orFalse = <T extends z.ZodType>(feature: T): z.ZodUnion<[z.ZodLiteral<false>, T]> =>
  z.union([z.literal(false), feature]);

const curve = z.strictObject({
  ohms_at_25: positive,
  beta: positive.nullish(),
  percent_per_kelvin: z.number().refine((value) => value !== 0, "it cannot be 0").optional(),
}).refine(
  ({ beta, percent_per_kelvin }) => !beta !== !percent_per_kelvin,
  "give either beta or percent_per_kelvin",
);

const module = z.strictObject({
  report_seconds: seconds,
  scan_seconds: seconds,
  command_seconds: seconds,
  balance_milliamps: range,
  signals: z.strictObject({
    balance: signal,
    spare: signal,
    scan: signal,
    report_cell: signal,
    cell_volts: signal,
    lower_volts: signal,
    element_cell: signal,
    row: signal,
    column: signal,
    celsius: signal,
    picofarads: signal,
  }),
});

const limits = z.strictObject({
  resistance_percent: percent,
  reference_percent: percent,
  supply_effect_percent: percent,
  resistance_crosstalk_percent: percent,
  temperature_kelvin: positive,
  cell_millivolts: positive,
  timer_law_percent: percent,
  timer_linearity_percent: percent,
  capacitance_percent: percent,
  calibration_percent: percent,
  capacitance_crosstalk_percent: percent,
  frequency_percent: percent,
  isolation_volts: positive.max(1000),
  leakage_microamps: positive,
  rail_volts: range,
  divider_milliamps: positive,
  idle_milliamps: positive,
});

/** The profile's file. The source gives none of these values, so none has a default. */
export const schema = z.strictObject({
  example: z.boolean().default(false),
  matrix: z.strictObject({
    rows: z.literal([5, 7]),
    reference_row: z.enum(["last", "first"]),
    unused_positions: z.enum(["open", "ignored", "skipped"]),
    reference_ohms: z.array(positive),
  }),
  clock_edge: z.enum(["rising", "falling", "both"]).default("rising"),
  enable: z.strictObject({
    function: z.enum(["gates_clock", "resets_counter", "runs_scan", "none"]),
    active: z.enum(["high", "low"]).default("high"),
  }),
  autonomous: orFalse(z.strictObject({ step_seconds: positive.max(10), tolerance_percent: percent })),
  sleep: orFalse(z.strictObject({ timeout_seconds: seconds, tolerance_percent: percent, max_milliamps: positive })),
  power: z.enum(["selectable", "cell", "external"]),
  cell_volts: z.strictObject({ min: positive, nominal: positive, max: positive.max(5) }),
  seconds: z.strictObject({ power_off: seconds, start_up: seconds, settle: positive.max(5), wake: seconds }),
  temperature: z.strictObject({
    divider_ohms: positive,
    multiplexer_ohms: z.number().min(0),
    curve,
    test_celsius: z.array(z.number().min(-60).max(200)).min(1).max(20),
  }),
  pressure: z.strictObject({
    ra_ohms: positive,
    rb_ohms: positive,
    switch_picofarads: z.number().min(0),
    calibration_picofarads: positive,
    calibration_column: z.int().min(0),
  }),
  i2c: z.strictObject({
    address,
    module_addresses: z.array(address).length(6),
    on_register: register,
    off_register: register,
    bytes: z.literal([2, 3, 4]),
    byte_order: z.enum(["low_first", "high_first"]),
    hertz_per_count: positive,
  }),
  module: orFalse(module),
  limits,
}).superRefine((settings, context) => {
  const refuse = (path: string, message: string): void =>
    context.addIssue({ code: "custom", path: path.split("."), message });
  const { matrix, cell_volts: volts, i2c, sleep, temperature } = settings;
  const columns = 35 / matrix.rows;
  if (matrix.reference_ohms.length !== columns) {
    refuse("matrix.reference_ohms", `${matrix.rows} rows make ${columns} columns, so it needs ${columns} values`);
  }
  if (Math.max(...matrix.reference_ohms) < 1.5 * Math.min(...matrix.reference_ohms)) {
    refuse("matrix.reference_ohms", "values so alike make no pattern that gives away the position");
  }
  if (settings.pressure.calibration_column >= columns) {
    refuse("pressure.calibration_column", `the columns are 0 to ${columns - 1}`);
  }
  if (!(volts.min < volts.nominal && volts.nominal < volts.max)) {
    refuse("cell_volts", "nominal must lie between min and max");
  }
  if (new Set(i2c.module_addresses).size < 6) refuse("i2c.module_addresses", "each circuit needs its own address");
  if (i2c.on_register === i2c.off_register) refuse("i2c.off_register", "it must differ from on_register");
  if (settings.enable.function === "runs_scan" && !settings.autonomous) {
    refuse("enable.function", "runs_scan steps at autonomous.step_seconds, so autonomous cannot be false");
  }
  if (sleep && sleep.timeout_seconds < 10 * settings.seconds.settle) {
    refuse("sleep.timeout_seconds", "the circuit would sleep during a scan; it must be 10 x seconds.settle or more");
  }
  const slope = temperature.curve.percent_per_kelvin ?? 0;
  if (temperature.test_celsius.some((celsius) => slope * (celsius - 25) <= -100)) {
    refuse("temperature.test_celsius", "the curve gives no positive resistance at one of these");
  }
});

/** A SENSIBAT profile's file, checked. */
export type Settings = z.infer<typeof schema>;
