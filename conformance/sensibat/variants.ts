/** Other boards that the source allows, as the settings that differ from the built-in profile. */
export const variants: Record<string, Record<string, unknown>> = {
  "seven-rows": {
    matrix: { rows: 7, reference_row: "first", reference_ohms: [1500, 47_000, 1800, 56_000, 2200] },
    pressure: { calibration_column: 3 },
  },
  "skips-unused": { matrix: { unused_positions: "skipped" } },
  "ignores-unused": { matrix: { unused_positions: "ignored" } },
  "falling-edge": { clock_edge: "falling" },
  "both-edges": { clock_edge: "both" },
  "enable-resets": { enable: { function: "resets_counter", active: "low" } },
  "enable-runs": { enable: { function: "runs_scan" } },
  "external-power": { power: "external" },
  "block-registers": { i2c: { bytes: 4, byte_order: "high_first", hertz_per_count: 0.1 } },
  "linear-sensor": { temperature: { curve: { beta: null, percent_per_kelvin: 2 } }, limits: { temperature_kelvin: 3 } },
  "plain": { enable: { function: "none" }, autonomous: false, sleep: false, power: "cell", module: false },
};
