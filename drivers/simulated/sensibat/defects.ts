import type { Defect } from "../simulator.ts";
import { EXACT, type Quirk, type Traits } from "./traits.ts";

function defect(name: string, description: string, breaks: string, flaws: Partial<Traits>): Defect<Traits> {
  return { name: `sensibat-${name}`, description, breaks: breaks.split(" ").map((id) => `SEN-${id}`), flaws };
}

function quirk(name: Quirk, description: string, breaks: string): Defect<Traits> {
  return defect(name, description, breaks, { quirk: name });
}

const element = { row: 3, column: 1 };

/** What a real board could get wrong. */
export const defects: Defect<Traits>[] = [
  quirk("steps-on-other-edge", "It steps on the other edge of CLK.", "SCAN-01"),
  defect(
    "steps-on-both-edges",
    "Its pin interrupt fires on both edges of CLK.",
    "SCAN-01 SCAN-02 SCAN-03 SCAN-04 SCAN-05 PWR-04 MOD-04",
    {
      quirk: "steps-on-both-edges",
      firstCount: 0,
    },
  ),
  quirk(
    "row-bits-crossed",
    "The row multiplexer's two lowest address lines are crossed.",
    "SCAN-01 SCAN-02 SCAN-04 SCAN-06 TEMP-01 PRES-01 PRES-02 PRES-05 MOD-01",
  ),
  defect("wraps-late", "Its counter wraps after 65 steps.", "SCAN-03 SCAN-04 SCAN-06 SCAN-07 MOD-04", {
    quirk: "wraps-late",
    firstCount: 60,
  }),
  quirk("no-references", "The reference row is not fitted.", "SCAN-04 TEMP-04"),
  quirk("open-element", "One element's trace is broken.", "SCAN-05 TEMP-01 MOD-01"),
  quirk(
    "doubled-resistor",
    "At one position it selects the row before.",
    "SCAN-01 SCAN-02 SCAN-05 SCAN-06 TEMP-01 MOD-01",
  ),
  quirk("no-autonomous-mode", "It does not read its mode jumper.", "SCAN-06"),
  defect("slow-steps", "By itself it steps every 230 ms.", "SCAN-06", { stepSeconds: 0.23 }),
  quirk("ignores-enable", "ENABLE is not connected.", "SCAN-07"),
  defect("element-reads-high", "One element reads 2.5 % high.", "TEMP-01", { ...EXACT, element, elementGain: 1.025 }),
  defect("ratio-follows-supply", "The divider's ratio grows by 0.9 % for each volt of the cell.", "TEMP-02", {
    ratioPerVolt: 0.009,
  }),
  quirk(
    "no-buffer",
    "The feedback buffer's output is open, so the unselected columns float.",
    "SCAN-04 TEMP-01 TEMP-03 TEMP-04 TEMP-05 MOD-01",
  ),
  defect("weak-buffer", "The feedback buffer has a gain of 0.99.", "SCAN-04 TEMP-01 TEMP-03 TEMP-04 MOD-01", {
    bufferGain: 0.99,
  }),
  defect("wrong-reference", "The first reference resistor is 3 % high.", "TEMP-04", { referenceGain: 1.03 }),
  defect("poor-contact", "One element has 130 ohm in series, which shows only when it is hot.", "TEMP-05 MOD-01", {
    elementOhms: 130,
  }),
  defect("sense-drop", "The upper channel is tapped behind a filter that drops 13 mV.", "VOLT-01 MOD-02", {
    senseDropVolts: 0.013,
  }),
  defect("slow-timer", "The timer's resistors are 4 % high.", "PRES-01 PRES-02 PRES-03 MOD-01", { timerGain: 1.04 }),
  defect("capacitor-reads-high", "One pressure element reads 3.5 % high.", "PRES-02 MOD-01", {
    ...EXACT,
    element: { row: 1, column: 1 },
    capacitorGain: 1.035,
  }),
  defect("wrong-calibration", "The calibration capacitor is 4.5 % high.", "PRES-03", { calibrationGain: 1.045 }),
  defect("large-switches", "Its switches have 55 pF when off.", "PRES-01 PRES-02 PRES-03 PRES-04 PRES-05 MOD-01", {
    ...EXACT,
    switchPicofarads: 55,
  }),
  quirk("crossed-switches", "The gates of two pressure switches are crossed.", "PRES-01 PRES-02 PRES-05 MOD-01"),
  defect("register-scale", "The microcontroller's gate time is 0.7 % long.", "I2C-01", { registerGain: 1.007 }),
  quirk("stale-register", "The on register is one read behind.", "I2C-01"),
  defect("garbled-reads", "Every seventh I2C read is 1 % off.", "I2C-01 I2C-02", { glitchGain: 0.99 }),
  quirk("shared-address", "The two top circuits are strapped to one I2C address.", "I2C-02"),
  defect("leaky-barrier", "Flux leaves 20 Mohm across the isolation barrier.", "I2C-03", { leakageOhms: 20e6 }),
  defect("rail-sags", "The 5 V rail sags to 4.65 V on an empty cell.", "PWR-01", { railDroop: 0.5 }),
  defect("drains-cell", "On external power its converter still takes 6 mA from the cell.", "PWR-02", {
    cellDrainAmps: 0.006,
  }),
  quirk("never-sleeps", "It never goes to sleep.", "PWR-03"),
  defect("sleeps-early", "It sleeps 8.5 s after the last CLK edge.", "PWR-03", { sleepSeconds: 8.5 }),
  defect("sleep-current", "It draws 0.6 mA asleep.", "PWR-03", { sleepAmps: 0.0006 }),
  quirk("never-wakes", "CLK is not among its wake-up sources.", "PWR-04"),
  quirk("drops-last-column", "The top cell's last column is never sent.", "MOD-01"),
  quirk("crossed-cells", "The two lowest cells' values are sent under each other's number.", "MOD-01"),
  quirk("crossed-voltages", "The two middle cells' voltages are sent under each other's number.", "MOD-02"),
  defect("afe-error", "The top cell's voltage reads 13 mV high.", "MOD-02", { afeErrorVolts: 0.013 }),
  quirk("balances-neighbour", "Balancing cell 2 also loads cell 3.", "MOD-03"),
  quirk("balance-sticks", "A balancing channel stays on until the power goes.", "MOD-03"),
  defect("weak-balancing", "Its balancing resistors are 51 ohm.", "MOD-03", { balanceOhms: 51 }),
  quirk("dead-spare-channel", "Commands do not reach the spare channel of cell 3.", "MOD-04"),
  quirk("missing-trace", "The pressure matrix's common trace is missing from the connector.", "INSP-01"),
];
