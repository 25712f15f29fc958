import type { Firmware } from "./firmware.ts";
import type { Counters } from "./records.ts";

/** A stretch of time beyond a threshold, which counts in full once it has lasted long enough. */
class Episode {
  #seconds = 0;
  #counted = 0;

  constructor(readonly unit: Firmware, readonly time: keyof Counters, readonly events?: keyof Counters) {}

  track(beyond: boolean, dt: number): void {
    if (!beyond) return void (this.#seconds = this.#counted = 0);
    const { traits, records: { counters } } = this.unit;
    this.#seconds += dt;
    if (this.#seconds <= traits.shortestEpisode) return;
    if (this.#counted === 0 && this.events) counters[this.events]++;
    counters[this.time] += this.#seconds - this.#counted + (this.#counted === 0 ? traits.episodeError : 0);
    this.#counted = this.#seconds;
  }
}

/** Collects the warranty data while the unit is awake. */
export class Statistics {
  readonly #above45: Episode;
  readonly #above60: Episode;
  readonly #belowMinus20: Episode;
  readonly #overVoltage: Episode;
  readonly #underVoltage: Episode;

  constructor(readonly unit: Firmware) {
    this.#above45 = new Episode(unit, "above_45c_s");
    this.#above60 = new Episode(unit, "above_60c_s");
    this.#belowMinus20 = new Episode(unit, "below_minus_20c_s");
    this.#overVoltage = new Episode(unit, "over_voltage_s", "over_voltage_events");
    this.#underVoltage = new Episode(unit, "under_voltage_s", "under_voltage_events");
  }

  update(dt: number): void {
    const { records, traits, settings, temperatures, cells, sensor, soc, bug } = this.unit;
    const known = temperatures.known || bug === "faulted-thermistors-counted";
    records.lifetime.run_time_min += dt / 60;
    this.#above45.track(known && temperatures.highest > 45, dt);
    this.#above60.track(known && temperatures.highest > 60, dt);
    this.#belowMinus20.track(known && temperatures.lowest < -20, dt);
    this.#overVoltage.track(cells.highest > settings.cells.max_v, dt);
    this.#underVoltage.track(cells.lowest < settings.cells.min_v, dt);

    const rate = sensor.amps / settings.state_of_charge.capacity_ah;
    const passes = settings.readings.pack_cycles === "example" ? 2 : 1;
    records.counters.cycles += Math.abs(rate) * dt / 3600 / passes * traits.cycleGain;
    if (temperatures.known) records.spend("temperature", temperatures.average, dt);
    records.spend("state_of_charge", soc.shown, dt);
    records.spend("c_rate", bug === "c-rate-unsigned" ? Math.abs(rate) : rate, dt);
  }
}
