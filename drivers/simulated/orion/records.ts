import type { Traits } from "./traits.ts";

export type EventKind =
  | "relay"
  | "input"
  | "fault"
  | "drift"
  | "balancing"
  | "sleep"
  | "power_cycle"
  | "profile_update";
export type HistogramName = "temperature" | "state_of_charge" | "c_rate";

/** The counters that the utility can reset. */
export class Counters {
  cycles = 0;
  above_45c_s = 0;
  above_60c_s = 0;
  below_minus_20c_s = 0;
  over_voltage_s = 0;
  under_voltage_s = 0;
  over_voltage_events = 0;
  under_voltage_events = 0;
  charge_enforcements = 0;
  discharge_enforcements = 0;
}

const BINS = 128;

function binOf(histogram: HistogramName, value: number): number {
  // C-rates have bins of 0.5, and of 0.1 between -1 and 1.
  const rate = Math.abs(value) < 1 ? value * 10 : Math.sign(value) * 8 + value * 2;
  const bin = histogram === "c_rate" ? Math.floor(rate + 1e-9) : Math.floor(value / 5);
  return Math.max(0, Math.min(BINS - 1, bin + BINS / 2));
}

/** The non-volatile memory: lifetime counters, histograms, the event log and the learned capacity. */
export class Records {
  readonly lifetime = { run_time_min: 0, power_ups: 0, profile_updates: 0 };
  counters = new Counters();
  /** The adaptive capacity, as a share of the programmed one. */
  learnedShare = 1;
  events: EventKind[] = [];
  #temperatureBin = -1;
  readonly #histograms = {
    temperature: new Float64Array(BINS),
    state_of_charge: new Float64Array(BINS),
    c_rate: new Float64Array(BINS),
  };

  constructor(readonly traits: Traits) {}

  log(kind: EventKind): void {
    if (kind === "drift" && this.traits.bug === "drift-not-logged") return;
    this.events.push(kind);
    if (this.events.length > this.traits.eventLogSize) this.events.shift();
  }

  spend(histogram: HistogramName, value: number, seconds: number): void {
    const bin = binOf(histogram, value);
    this.#histograms[histogram][bin] += seconds;
    if (histogram !== "temperature" || bin === this.#temperatureBin) return;
    this.#histograms.temperature[bin] += this.traits.binError;
    this.#temperatureBin = bin;
  }

  secondsAt(histogram: HistogramName, value: number): number {
    return this.#histograms[histogram][binOf(histogram, value)];
  }

  clearHistograms(): void {
    for (const bins of Object.values(this.#histograms)) bins.fill(0);
  }

  /** The utility's reset of the collected data. */
  reset(): void {
    this.counters = new Counters();
    this.clearHistograms();
    if (this.traits.bug === "power-ups-resettable") this.lifetime.power_ups = 0;
  }

  losePower(): void {
    const { bug } = this.traits;
    if (bug === "histograms-volatile") this.clearHistograms();
    if (bug === "event-log-volatile") this.events = [];
    if (bug === "learned-capacity-volatile") this.learnedShare = 1;
  }
}
