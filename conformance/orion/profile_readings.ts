import type { Reading } from "../../rig/suite.ts";
import type { Settings } from "./profile.ts";

type Choices = { [Key in keyof Settings["readings"]]: [string, string, Record<Settings["readings"][Key], string>] };

const CHOICES: Choices = {
  balanced_cells: ["ORI-BAL-02", "Which cells are balanced", {
    rule: "every cell more than the delta above the lowest",
    example: "at least the highest cell, as in the manual's example",
  }],
  pack_cycles: ["ORI-STAT-02", "What counts as a cycle", {
    example: "charge in plus out, over twice the capacity",
    formula: "charge in plus out, over the capacity",
  }],
  voltage_steps: ["ORI-LIM-07", "The steps by which a voltage out of range lowers a limit", {
    either: "of any size, reaching zero by the fifth",
    present: "at least 20 % of the limit before the first",
    continuous: "at least 20 % of the continuous maximum",
  }],
  cell_out_of_range: ["ORI-LIM-07", "Which outputs a cell out of range turns off", {
    own_direction: "those of its own direction",
    all_outputs: "all three",
  }],
  third_analog_output: ["ORI-IO-02", "What the third analog output gives", {
    state_of_charge: "the state of charge",
    current: "the pack current",
  }],
  keep_awake: ["ORI-IO-06", "When keep-awake acts", {
    supplies_lost: "when READY and CHARGE are both lost",
    supplies_present: "when both are present",
  }],
  pack_voltage: ["ORI-MEAS-04", "Where the pack voltage comes from", {
    sum: "the sum of the cells",
    tap: "a tap of its own",
  }],
  resistance_step: ["ORI-MEAS-11", "The current step that a resistance measurement needs", {
    both: "more than 20 A and more than 20 % of the sensor's range",
    amperes: "about 20 A",
    sensor_range: "about 20 % of the sensor's range",
  }],
  drift_direction: ["ORI-SOC-04", "A drift point's direction", { optional: "an option", required: "required" }],
};

function either(first: boolean, one: string, another: string): Pick<Reading, "used" | "other"> {
  return first ? { used: one, other: another } : { used: another, other: one };
}

/** The reading that a profile takes wherever the manual disagrees with itself. */
export function readingsOf({ readings, discharge_limit, charge_limit, relays }: Settings): Reading[] {
  const chosen = Object.entries(CHOICES).map(([key, [clause, subject, texts]]): Reading => {
    const used = (texts as Record<string, string>)[readings[key as keyof Choices]];
    const other = Object.values(texts).filter((text) => text !== used).join("; or ");
    return { subject, used, other, setting: `readings.${key}`, clauses: [clause] };
  });
  const returns = [relays.discharge, relays.charge].some((relay) => relay.returns?.after_over_current);
  return [...chosen, {
    subject: "What sets the temperature cut-offs",
    ...either(!discharge_limit.cut_offs && !charge_limit.cut_offs, "a table that reaches zero", "separate parameters"),
    setting: "discharge_limit.cut_offs, charge_limit.cut_offs",
    clauses: ["ORI-LIM-03"],
  }, {
    subject: "Whether an output returns after an over-current trip",
    ...either(returns, "it does where so set", "it returns only after a zero limit"),
    setting: "relays.discharge.returns.after_over_current, relays.charge.returns.after_over_current",
    clauses: ["ORI-RLY-05"],
  }, {
    subject: "Which pins J1772 and always-on power use",
    used: "those that the bench is wired to",
    clauses: ["ORI-EVSE-01"],
  }];
}
