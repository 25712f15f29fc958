const word = (name: string, byte: number, more: object = {}): object => (
  { name, byte, bytes: 2, order: "little", ...more }
);

// Other identifiers, periods, scales and byte order. What is left out has to be asked for over OBD2.
const REMAPPED_MESSAGES = [
  {
    id: 0x6B0,
    period_ms: 48,
    checksum: "id_and_length",
    signals: [word("Pack_CCL", 0), word("Pack_DCL", 2), word("Relay_State", 4), {
      name: "Pack_SOC",
      byte: 6,
      factor: 0.5,
    }],
  },
  {
    id: 0x18FF5001,
    period_ms: 24,
    checksum: "bytes_only",
    signals: [
      word("Pack_Inst_Voltage", 0, { factor: 0.1 }),
      word("Pack_Current", 2, { factor: 0.1, signed: true }),
      { name: "Low_Temperature", byte: 4, offset: -50 },
      { name: "High_Temperature", byte: 5, offset: -50 },
    ],
  },
  { id: 0x351, length: 2, period_ms: 200, interface: 2, signals: [word("Pack_CCL", 0, { factor: 0.1 })] },
  { id: 0x305, length: 2, period_ms: 400, mode: "charge", signals: [word("Pack_CCL", 0)] },
];

const NO_OUTPUTS = { output1: "disabled", output2: "disabled", output3: "disabled", output4: "disabled" };

/** Other built-in profiles. Together with the template they switch every feature on. */
export const VARIANTS = {
  // Another chemistry, 96 cells with a remote module, parallel sensors, no pulses.
  "nmc-96": {
    cells: {
      count: 96,
      min_v: 3,
      max_v: 4.2,
      max_while_charging_v: 4.15,
      resistance_mohm: [[0, 2.4], [5, 2.1], [10, 1.8], [15, 1.6], [20, 1.5], [25, 1.5], [30, 1.5], [35, 1.3]],
      busbars: [{ cell: 30, mohm: 0.4 }],
      remote_modules: 1,
    },
    pack: { min_v: 307, max_v: 393 },
    current_sensor: { rating_a: 150, low_range_a: 30, inverted: true, count: 2 },
    thermistors: { populated: [1, 2, 3, 4, 5, 6, 7, 8], intake: null, expansion_modules: 0 },
    discharge_limit: {
      continuous_a: 180,
      by_temperature_a: [0, 40, 70, 100, 130, 160, 180, 180, 180, 180, 180, 180, 140, 60, 0]
        .map((amps, row) => [-15 + 5 * row, amps]),
      by_soc: { threshold_pct: 35, a_per_pct: 8 },
      pulse: null,
      analog_max_a: 250,
    },
    charge_limit: {
      continuous_a: 80,
      while_charging_a: 50,
      by_temperature_a: [0, 20, 50, 80, 80, 80, 80, 60, 30, 0].map((amps, row) => [5 + 5 * row, amps]),
      by_soc: { threshold_pct: 75, a_per_pct: 3 },
      pulse: null,
    },
    state_of_charge: {
      capacity_ah: 5,
      drift_points: [
        { cell_v: 3.3, soc_pct: 12, direction: "down" },
        { cell_v: 3.45, soc_pct: 30, direction: "down" },
        { cell_v: 3.95, soc_pct: 72, direction: "up" },
        { cell_v: 4.08, soc_pct: 90, direction: "up" },
      ],
    },
    relays: { charger_safety: { returns: "always" } },
    balancing: { start_v: 4, min_v: 3.6 },
    fan: { warm_below_c: null },
    inputs: { input2: "j1772", input3: "j1772", alternate_charge_limit_a: 65, alternate_min_cell_v: 3.35 },
    j1772: { mode: "limit", mains_v: 120, efficiency_pct: 90 },
    outputs: {
      output2: "high_cell",
      output3: "low_cell",
      high_cell: { on_v: 3.9, off_v: 3.85 },
      low_cell: { on_v: 3.5, off_v: 3.55 },
      contactor: { min_cell_v: 2.9, max_cell_v: 4.3 },
    },
    chademo: { max_v: 390 },
    test: { cell_v: 3.7, open_taps: 12 },
    can: { messages: REMAPPED_MESSAGES, cell_broadcast: { id: 0x0A0, period_ms: 12 } },
  },
  j1772: {
    inputs: { input1: "alternate_min_cell", input2: "j1772", input3: "j1772" },
    outputs: { output1: "j1772_active", output2: "interlock", output3: "isolation", output4: "low_soc" },
    j1772: { mode: "limit", mains_v: 120, efficiency_pct: 90 },
    relays: { charger_safety: { returns: "while_balancing" } },
  },
  "j1772-on-off": {
    inputs: { input1: "charger_plugged_in", input2: "j1772", input3: "j1772" },
    outputs: {
      output1: "low_discharge_limit",
      output2: "low_charge_limit",
      output3: "contactor",
      output4: "disabled",
      contactor: { inverted: true },
    },
    j1772: { mode: "on_off", mains_v: 230, charger_needs_a: 12 },
  },
  // As it leaves the factory: outputs stay off once they have tripped, and the options are off.
  latching: {
    pack: { min_v: null, max_v: null },
    discharge_limit: { by_soc: null, pulse: null },
    charge_limit: { by_soc: null, pulse: null },
    relays: {
      discharge: { needs_ready: false, returns: null },
      charge: { returns: null },
      charger_safety: { returns: "never" },
      most_returns_per_minute: null,
    },
    interlock: null,
    isolation: null,
    outputs: { ...NO_OUTPUTS, output1: "error", multi_purpose_enable: "can_controlled" },
    password: false,
  },
  // A standby system: no charger safety relay, and the charge enable relay unused.
  standby: {
    relays: { charge: { enabled: false }, charger_safety: { enabled: false } },
    discharge_limit: { cut_offs: { min_c: -15, max_c: 50 } },
    inputs: { alternate_charge_limit_a: 110 },
  },
  "no-current-sensor": { current_sensor: null },
};
