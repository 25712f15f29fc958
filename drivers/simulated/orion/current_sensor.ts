import type { Firmware } from "./firmware.ts";
import { Hold } from "./hold.ts";
import type { SensorSettings } from "./settings.ts";
import { CODE } from "./trouble_codes.ts";

/** The low range goes no farther than this share of its span. */
const LOW_RANGE_END = 1.225;
/** The ranges may differ by this share of the rating. */
const AGREEMENT = 0.025;

/** Reads the dual-range current sensors, and decides whether they can be trusted. */
export class CurrentSensor {
  /** The latest sample, discharge positive, in steps of 0.1 A. */
  amps = 0;
  /** What the unit reports. */
  shown = 0;
  failsafe: boolean;
  #suspect = false;

  readonly #fault = new Hold();

  constructor(readonly unit: Firmware) {
    this.failsafe = unit.settings.current_sensor === null;
  }

  /** A reading now. One that cannot be true is passed over, so that a failing sensor trips nothing. */
  read(): number {
    const { settings: { current_sensor: sensor }, traits, bug } = this.unit;
    if (!sensor) return 0;
    if (this.failsafe) return bug === "failed-sensor-shows-offset" ? traits.currentOffset + 0.6 : 0;
    this.#suspect = false;
    let amps = this.#one(sensor, 0);
    if (sensor.count === 2) amps += this.#one(sensor, 2);
    if (this.#suspect) return this.amps;
    return amps * traits.currentGain + traits.currentOffset;
  }

  sample(dt: number): void {
    const { traits, codes, bug } = this.unit;
    this.amps = Math.round(this.read() * 10) / 10;
    this.shown = (bug === "current-shown-inverted" ? -this.amps : this.amps) + traits.currentError;
    if (!this.#fault.lasted(traits.sensorFaultTime, this.#suspect && !this.failsafe, dt)) return;
    this.failsafe = true;
    codes.set(CODE.currentSensor);
  }

  clear(): void {
    this.failsafe = this.unit.settings.current_sensor === null;
  }

  #one({ zero_v, span_v, inverted, low_range_a, rating_a }: SensorSettings, first: number): number {
    const { pins, traits, bug } = this.unit;
    const perVolt = (inverted ? -1 : 1) / span_v;
    const low = (pins.sensorVolts[first] - zero_v) * perVolt * low_range_a;
    const high = (pins.sensorVolts[first + 1] - zero_v) * perVolt * rating_a;
    const end = LOW_RANGE_END * low_range_a;
    const disagree = Math.abs(Math.max(-end, Math.min(end, high)) - low) > AGREEMENT * rating_a;
    if (disagree && bug !== "sensor-ranges-not-compared") this.#suspect = true;
    if (Math.abs(high) > traits.sensorRangeShare * rating_a) this.#suspect = true;
    if (Math.abs(low) < low_range_a) return low;
    return Math.abs(high) > rating_a * 1.01 ? high * (1 + traits.overRangeError) : high;
  }
}
