/** What a board was built and programmed with: the part of the profile that it needs. */
export interface Settings {
  matrix: {
    rows: number;
    reference_row: "last" | "first";
    unused_positions: "open" | "ignored" | "skipped";
    reference_ohms: number[];
  };
  clock_edge: "rising" | "falling" | "both";
  enable: { function: "gates_clock" | "resets_counter" | "runs_scan" | "none"; active: "high" | "low" };
  autonomous: false | { step_seconds: number };
  sleep: false | { timeout_seconds: number };
  power: "selectable" | "cell" | "external";
  cell_volts: { min: number; nominal: number; max: number };
  seconds: { start_up: number; settle: number; wake: number };
  temperature: {
    divider_ohms: number;
    multiplexer_ohms: number;
    curve: { ohms_at_25: number; beta?: number; percent_per_kelvin?: number };
  };
  pressure: {
    ra_ohms: number;
    rb_ohms: number;
    switch_picofarads: number;
    calibration_picofarads: number;
    calibration_column: number;
  };
  i2c: {
    address: number;
    module_addresses: number[];
    on_register: number;
    off_register: number;
    bytes: number;
    byte_order: "low_first" | "high_first";
    hertz_per_count: number;
  };
  module: false | { report_seconds: number; command_seconds: number; balance_milliamps: { min: number; max: number } };
}
