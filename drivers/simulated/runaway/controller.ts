import type { Bug } from "./flaws.ts";
import { Inputs, SENSORS } from "./inputs.ts";
import { OscillationMonitor } from "./oscillation.ts";
import type { Settings } from "./settings.ts";

/** The outgoing ports, with enums as their codes. */
export interface Outputs {
  status: number;
  failure: number;
  pack: number;
  warning: boolean;
  oscillation: boolean;
}

const ALL_BUT_LAST = 0x7FFF;

/** The software component, from one power-up to the next. */
export class Controller {
  readonly inputs: Inputs;
  readonly monitor: OscillationMonitor;
  #latched: boolean;
  #pack = 0;
  #wasHighRisk = false;
  #warning = false;

  constructor(readonly settings: Settings, readonly bug?: Bug) {
    this.inputs = new Inputs(settings);
    this.monitor = new OscillationMonitor(bug);
    this.#latched = bug === "starts-latched";
  }

  step(): Outputs {
    const { inputs, settings: { enums, parameters }, bug } = this;
    const { gasAt, failed } = this.#processSensors();
    const deaf = bug === "disabled-ignores-packs" && inputs.unitDisabled;
    const events = inputs.flags.pack_events & (bug === "last-event-unread" ? ALL_BUT_LAST : -1);
    const warnings = inputs.flags.pack_warnings & (bug === "last-warning-unread" ? ALL_BUT_LAST : -1);
    const risk = !deaf && (warnings !== 0 || (inputs.badSystem && bug !== "bad-system-unread"));
    const cause = !this.#blind() && (gasAt !== undefined || (!deaf && events !== 0));

    const released = (inputs.releaseDetected && bug !== "latch-stuck") ||
      (inputs.releaseWarning && bug === "either-release");
    if (released || bug === "no-latch") [this.#latched, this.#pack] = [false, 0];
    if (cause && !(released && bug === "release-masks")) {
      this.#latched = true;
      if (gasAt !== undefined) this.#pack = this.#packOf(gasAt);
    }

    const highRisk = risk && (!this.#latched || bug === "risk-outranks");
    if (this.#wasHighRisk && !highRisk && !this.#latched && bug !== "no-warning") this.#warning = true;
    if (inputs.releaseWarning && bug !== "warning-stuck") this.#warning = false;
    this.#wasHighRisk = highRisk;

    const codes = enums.event_status;
    const riskCode = failed && bug === "fourth-status" ? Math.max(...Object.values(codes)) + 1 : codes.high_risk;
    const cycles = bug === "fixed-window" ? parameters.oscillation_cycles : inputs.oscillationCycles;
    return {
      status: highRisk ? riskCode : this.#latched ? codes.detected : codes.not_detected,
      failure: failed ? enums.failure.failed : enums.failure.none,
      pack: this.#pack,
      warning: this.#warning,
      oscillation: this.monitor.oscillates(cycles, inputs.oscillationRatio),
    };
  }

  /** The first healthy sensor above the threshold, and whether any sensor has failed. */
  #processSensors(): { gasAt?: number; failed: boolean } {
    const { inputs, settings, bug } = this;
    const open = inputs.serviceDisconnect === settings.enums.service_disconnect.open;
    const { detection, lost_communication_fails } = settings.service_disconnect_open;
    const listens = (!inputs.unitDisabled || bug === "disable-unread") &&
      (!open || detection !== (bug === "disconnect-flips-detection"));
    const lossFails = !open || lost_communication_fails !== (bug === "disconnect-flips-failure");
    const threshold = this.#threshold();
    let gasAt: number | undefined;
    let failed = false;
    for (let sensor = 0; sensor < SENSORS; sensor++) {
      const last = sensor === SENSORS - 1;
      const reading = inputs.readings[sensor];
      const faulty = (inputs.flags.sensor_faults >> sensor & 1) === 1;
      const lost = (inputs.flags.communication_failures >> sensor & 1) === 1;
      if (faulty && !(last && bug === "last-fault-unread")) failed = true;
      if (lost && lossFails && !(last && bug === "last-loss-unread")) failed = true;
      if (Number.isNaN(reading) && bug !== "nan-is-healthy") failed = true;
      if ((faulty || lost) && bug === "fault-ends-loop") break;
      if ((faulty && bug !== "believes-faulty") || (lost && bug !== "believes-lost")) continue;
      const above = bug === "detects-at-threshold" ? reading >= threshold : reading > threshold;
      if (above && listens && !(last && bug === "last-sensor-unread")) gasAt ??= sensor;
    }
    return { gasAt, failed: failed && (!inputs.unitDisabled || bug === "disabled-still-fails") };
  }

  #threshold(): number {
    if (this.bug === "fixed-threshold") return this.settings.parameters.threshold;
    return this.bug === "signed-threshold" ? this.inputs.threshold << 16 >> 16 : this.inputs.threshold;
  }

  #blind(): boolean {
    const { inputs, settings, bug } = this;
    if (bug === "needs-valid-state") return !inputs.vehicleStateValid;
    return bug === "blind-in-one-state" && inputs.vehicleState === Object.values(settings.enums.vehicle_states).at(-1);
  }

  #packOf(sensor: number): number {
    if (this.bug === "map-unread") return sensor + 1;
    return this.bug === "map-inverted" ? this.inputs.packMap.indexOf(sensor + 1) + 1 : this.inputs.packMap[sensor];
  }
}
