import type { Firmware } from "./firmware.ts";
import { nearestRow } from "./table.ts";

/** A current is steady while it stays this close to where it was. */
const STEADY_AMPS = 2;
const SETTLING_TIME = 0.14;
/** A step that takes longer than this, settling included, is not sudden. */
const SUDDEN_TIME = 0.6;
/** Two steps must come within this time. */
const PAIR_TIME = 20;
/** Cells that seem to have less than this share of their nominal resistance were measured wrongly. */
const LEAST_SHARE = 0.1;

/** Each cell's internal resistance: nominal at first, then measured on steps of the current. */
export class Resistances {
  readonly ohms: Float64Array;
  packOhms = 0;
  /** Of one cell, at the pack's temperature. */
  nominal = 0;
  readonly #leastStep: number;
  readonly #before: Float64Array;
  #ampsBefore = 0;
  #sinceBefore = Infinity;
  #level = 0;
  #steadyFor = 0;
  #sinceStep = Infinity;

  constructor(readonly unit: Firmware) {
    const { cells, current_sensor, readings } = unit.settings;
    this.ohms = new Float64Array(cells.count);
    this.#before = new Float64Array(cells.count);
    const ofRange = 0.2 * (current_sensor?.rating_a ?? 0);
    const least = { amperes: 20, sensor_range: ofRange, both: (20 + ofRange) / 2 }[readings.resistance_step];
    this.#leastStep = unit.bug === "small-steps-measured" ? 4 : least;
  }

  /** Chooses between the table and the measurement. */
  refresh(): void {
    const { retained, temperatures, settings, traits } = this.unit;
    const celsius = temperatures.packCelsius;
    if (retained.measured && Math.abs(celsius - retained.measured.celsius) >= traits.resistanceStaleAfter) {
      retained.measured = undefined;
    }
    this.nominal = nearestRow(settings.cells.resistance_mohm, celsius) / 1000;
    if (retained.measured) this.ohms.set(retained.measured.ohms);
    else this.ohms.fill(this.nominal);
    let sum = 0;
    for (let cell = 0; cell < this.ohms.length; cell++) sum += this.ohms[cell];
    this.packOhms = sum;
  }

  /** Looks for a step, after each scan. */
  watch(dt: number): void {
    const { cells, sensor } = this.unit;
    this.#sinceBefore = sensor.failsafe ? Infinity : this.#sinceBefore + dt;
    this.#sinceStep += dt;
    this.#steadyFor += dt;
    if (Math.abs(cells.amps - this.#level) > STEADY_AMPS) {
      this.#level = cells.amps;
      this.#steadyFor = 0;
    }
    if (this.#steadyFor < SETTLING_TIME) return;
    const step = cells.amps - this.#ampsBefore;
    if (Math.abs(step) >= this.#leastStep && this.#sinceBefore <= SUDDEN_TIME) this.#measure(step);
    this.#before.set(cells.volts);
    if (this.unit.bug !== "step-taken-from-zero") this.#ampsBefore = cells.amps;
    this.#sinceBefore = 0;
  }

  #measure(step: number): void {
    const { cells, retained, temperatures, traits, bug } = this.unit;
    const ohms = this.#before.map((before, cell) => (before - cells.volts[cell]) / step * traits.resistanceGain);
    if (ohms.some((value) => value < LEAST_SHARE * this.nominal)) return;
    const paired = this.#sinceStep <= PAIR_TIME || bug === "one-step-measured";
    this.#sinceStep = 0;
    if (!paired) return;
    retained.measured = { ohms, celsius: temperatures.packCelsius };
    this.refresh();
  }
}
