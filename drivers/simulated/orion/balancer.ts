import type { Firmware } from "./firmware.ts";
import { CODE } from "./trouble_codes.ts";

/** Shares of the set cycle. */
const LOADED_SHARE = 0.6;
const PAUSED_SHARE = 0.2;
/** Above this the pause grows by its own length for every few degrees. */
const WARM_CELSIUS = 30;
const DEGREES_PER_PAUSE = 8;

/** Passive balancing: bursts of load on the high cells, with pauses in which they are chosen again. */
export class Balancer {
  active = false;
  #loading = false;
  #left = 0;

  constructor(readonly unit: Firmware) {}

  beginSelfTest(waking: boolean): void {
    const { pins, cells, bug } = this.unit;
    if (waking && bug === "no-self-test-on-waking") return;
    pins.shunts.fill(1, 0, bug === "self-test-skips-last" ? cells.count - 1 : cells.count);
  }

  endSelfTest(): void {
    const { pins, codes, bug } = this.unit;
    if (pins.shunts[pins.brokenShunt] === 1 && bug !== "self-test-silent") codes.set(CODE.balancer);
    pins.shunts.fill(0);
  }

  update(dt: number): void {
    const { settings: { balancing }, chargeMode, cells, pins, failsafes, records, traits, bug } = this.unit;
    if (!balancing) return;
    const allowed = (chargeMode || bug === "balances-in-ready-mode") && !failsafes.voltage &&
      !(bug === "balancing-ends-with-charger" && this.unit.chargerSafety.complete);
    if (!allowed) return this.#stop();
    if (!this.active) {
      if (cells.highest <= balancing.start_v || cells.highest - cells.lowest <= balancing.delta_v) return;
      this.active = true;
      this.#left = 0;
      records.log("balancing");
    }
    this.#left -= dt;
    const tooHot = pins.heatSink > traits.hottestHeatSink;
    if (this.#loading && (tooHot || (this.#left <= 0 && bug !== "balancing-never-pauses"))) {
      const warmth = bug === "pauses-ignore-warmth" ? 0 : Math.max(0, pins.heatSink - WARM_CELSIUS);
      this.#unload();
      this.#left = balancing.cycle_s * PAUSED_SHARE * (1 + warmth / DEGREES_PER_PAUSE);
    } else if (this.#left <= 0 && !tooHot) {
      this.#loading = true;
      this.#left = traits.loadedTime ?? balancing.cycle_s * LOADED_SHARE;
      for (let cell = 0; cell < cells.count; cell++) {
        const volts = cells.volts[cell];
        const chosen = volts - cells.lowest > balancing.delta_v && volts >= balancing.min_v;
        pins.shunts[cell] = chosen && (bug !== "only-highest-balanced" || volts === cells.highest) ? 1 : 0;
      }
      if (!pins.shunts.includes(1)) this.#stop();
    }
  }

  #stop(): void {
    if (this.active) this.#unload();
    if (this.unit.bug !== "balancing-never-ends" || !this.unit.chargeMode) this.active = false;
  }

  #unload(): void {
    this.#loading = false;
    this.unit.pins.shunts.fill(0);
  }
}
