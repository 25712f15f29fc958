import type { Frame } from "../../../rig/frame.ts";
import type { CurrentLimit } from "./current_limit.ts";
import type { Firmware } from "./firmware.ts";
import { type OutputFunction, outputFunction } from "./output_functions.ts";
import type { OpenDrain } from "./pins.ts";
import { reaches } from "./traits.ts";

const GENERAL = ["output1", "output2", "output3", "output4"] as const;

/** Drives the open-drain and the analog outputs. */
export class Outputs {
  /** What the last control message asked for. */
  commanded = false;
  readonly #general: { line: OpenDrain; active: OutputFunction | undefined }[];
  readonly #enable: OutputFunction | undefined;

  constructor(readonly unit: Firmware) {
    this.#general = GENERAL.map((pin) => ({ line: unit.pins.lines[pin], active: outputFunction(unit, pin) }));
    this.#enable = outputFunction(unit, "multi_purpose_enable");
  }

  /** Says whether any of the three changed. */
  driveRelays(): boolean {
    const { pins: { lines }, dischargeEnable, chargeEnable, chargerSafety } = this.unit;
    if (this.#watchdogTripped()) lines.multiPurposeEnable.set(false);
    const discharge = this.#relay(lines.dischargeEnable, dischargeEnable.on);
    const charge = this.#relay(lines.chargeEnable, chargeEnable.on);
    return this.#relay(lines.chargerSafety, chargerSafety.on) || charge || discharge;
  }

  update(dt: number): void {
    const { pins, failsafes, settings, traits, bug } = this.unit;
    const { lines } = pins;
    const cutsAll = failsafes.relay && bug === "watchdog-cuts-every-output";
    for (const { line, active } of this.#general) line.set(active !== undefined && active(dt) && !cutsAll);

    lines.multiPurposeEnable.set(this.#enable !== undefined && this.#enable(dt) && !this.#watchdogTripped());

    pins.dischargeLimitVolts = this.#limitVolts(this.unit.dischargeLimit);
    pins.chargeLimitVolts = this.#limitVolts(this.unit.chargeLimit);
    const share = settings.readings.third_analog_output === "current"
      ? 0.5 + this.unit.sensor.amps / (2 * (settings.current_sensor?.rating_a ?? 1))
      : this.unit.soc.shown / 100;
    pins.thirdAnalogVolts = Math.max(0, 5 * Math.min(1, share) + traits.socOutputError);
  }

  hear({ id, data }: Frame): void {
    const control = this.unit.settings.outputs.can_controlled;
    if (control?.id !== id || control.byte >= data.length) return;
    this.commanded = data[control.byte] === 1 || (this.commanded && this.unit.bug === "can-output-sticks");
  }

  #watchdogTripped(): boolean {
    const { failsafes, bug } = this.unit;
    return failsafes.supply || (failsafes.relay && bug !== "watchdog-spares-enable");
  }

  #relay(line: OpenDrain, on: boolean): boolean {
    if (line.on === on) return false;
    this.unit.records.log("relay");
    line.set(on);
    return true;
  }

  #limitVolts({ amps, settings, side }: CurrentLimit): number {
    const { traits } = this.unit;
    return Math.max(
      0,
      5 * Math.min(1, amps / settings.analog_max_a) + (reaches(traits, side) ? traits.limitOutputError : 0),
    );
  }
}
