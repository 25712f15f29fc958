import type { Firmware } from "./firmware.ts";
import type { Pins } from "./pins.ts";
import type { Settings } from "./settings.ts";
import { CODE } from "./trouble_codes.ts";

/** Whether an input with this function is energized. */
export function energized({ inputs }: Settings, pins: Pins, purpose: string): boolean {
  return (pins.inputs[0] && inputs.input1 === purpose) || (pins.inputs[1] && inputs.input2 === purpose) ||
    (pins.inputs[2] && inputs.input3 === purpose);
}

/** The power inputs, the multi-purpose inputs, and the interlock that follows from them. */
export class Inputs {
  alwaysOn = false;
  ready = false;
  charge = false;
  interlock = false;
  alternateChargeLimit = false;
  alternateMinCell = false;
  #levels = 0;
  #clearing = false;
  readonly #hasAlternateMinCell: boolean;

  constructor(readonly unit: Firmware) {
    const { input1, input2, input3 } = unit.settings.inputs;
    this.#hasAlternateMinCell = [input1, input2, input3].includes("alternate_min_cell");
  }

  update(): void {
    const { pins, settings, traits, records, j1772, codes, bug } = this.unit;
    this.alwaysOn = pins.alwaysOn >= traits.brownOutVolts && bug !== "always-on-not-sensed";
    this.ready = pins.ready >= traits.brownOutVolts;
    this.charge = pins.charge >= traits.brownOutVolts && !(bug === "charge-power-12-v-only" && pins.charge > 18);
    const levels = +this.ready | +this.charge << 1 | +pins.inputs[0] << 2 | +pins.inputs[1] << 3 | +pins.inputs[2] << 4;
    for (let changed = levels ^ this.#levels; changed !== 0; changed &= changed - 1) records.log("input");
    this.#levels = levels;

    this.alternateChargeLimit = energized(settings, pins, "alternate_charge_limit");
    this.alternateMinCell = this.#hasAlternateMinCell &&
      energized(settings, pins, "alternate_min_cell") === (bug === "alternate-min-cell-inverted");
    const clearing = energized(settings, pins, "clear_codes");
    if (clearing && !this.#clearing) this.unit.clearCodes();
    this.#clearing = clearing;

    const plugged = j1772.plugged || energized(settings, pins, "charger_plugged_in");
    this.interlock = settings.interlock !== null && ((this.ready && this.charge) || plugged);
    if (this.interlock && settings.interlock?.sets_code) codes.set(CODE.interlock);
    else if (bug !== "interlock-code-latches") codes.withdraw(CODE.interlock);
  }
}
