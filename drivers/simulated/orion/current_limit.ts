import type { Bug } from "./bugs.ts";
import type { Firmware } from "./firmware.ts";
import { Hold } from "./hold.ts";
import { Pulse } from "./pulse.ts";
import type { LimitSettings, Side } from "./settings.ts";
import { betweenRows, nearestRow } from "./table.ts";
import { reaches, Traits } from "./traits.ts";
import { CODE } from "./trouble_codes.ts";

const CAUSES = ["soc", "resistance", "temperature", "cell_voltage", "pack_voltage"] as const;

/** The backup that steps a limit down for as long as a voltage is out of range. */
class VoltageSteps {
  amps = Infinity;
  #wait = 0;

  constructor(readonly traits: Traits) {}

  update(outside: boolean, present: number, ceiling: number, dt: number): number {
    this.#wait = outside ? this.#wait - dt : 0;
    if (!outside) return this.amps = Infinity;
    if (this.#wait > 1e-9) return this.amps;
    this.#wait = this.traits.voltageStepTime;
    return this.amps = Math.max(0, Math.min(this.amps, present) - this.traits.voltageStepShare * ceiling);
  }
}

/** The charge or the discharge current limit. */
export class CurrentLimit {
  /** In whole amperes. */
  amps = 0;
  /** What the pack alone allows: before failsafes, the charging station and the end of a charge. */
  ofPack = 0;
  /** This direction's bits of the limit-reason word. */
  reasons = 0;
  readonly settings: LimitSettings;
  /** 1 for discharge, -1 for charge. */
  readonly sign: number;
  readonly #traits: Traits;
  readonly #bug: Bug | undefined;
  readonly #pulse: Pulse;
  readonly #cellSteps: VoltageSteps;
  readonly #packSteps: VoltageSteps;
  readonly #byCause = new Float64Array(CAUSES.length);
  readonly #causeBits: number[];
  readonly #outside = new Hold();
  #rampFrom = 0;

  constructor(readonly unit: Firmware, readonly side: Side) {
    this.settings = unit.settings[`${side}_limit`];
    this.sign = side === "discharge" ? 1 : -1;
    this.#traits = reaches(unit.traits, side) ? unit.traits : new Traits(unit.random);
    this.#bug = this.#traits.bug;
    this.#pulse = new Pulse(this.settings);
    this.#cellSteps = new VoltageSteps(this.#traits);
    this.#packSteps = new VoltageSteps(this.#traits);
    this.#causeBits = CAUSES.map((cause) => 1 << unit.settings.can.limit_reason_bits[`${side}_${cause}`]);
    if (this.#bug === "reasons-swapped") this.#causeBits.reverse();
  }

  update(dt: number): void {
    const { cells, sensor, settings } = this.unit;
    const { sign } = this;
    const bug = this.#bug;
    const byCause = this.#byCause;
    const offered = this.#pulse.ceiling(sign * sensor.amps, dt) + this.#traits.ceilingError;
    const ceiling = sign < 0 ? this.#chargeCeiling(offered) : offered;
    const cellBound = sign > 0 ? this.unit.leastCellVolts : this.unit.mostCellVolts;
    const packBound = (sign > 0 ? settings.pack.min_v : settings.pack.max_v) ?? -sign * Infinity;
    const guarded = !(sensor.failsafe && bug === "no-voltage-guard-without-sensor");
    const cellOutside = guarded && sign * ((sign > 0 ? cells.lowest : cells.highest) - cellBound) < 0;
    const packOutside = guarded && sign * (cells.sum - packBound) < 0;
    const outside = cellOutside || packOutside;
    if (!this.#outside.lasted(this.#traits.cutOffDelay, outside, dt) && outside) return;
    const step = Math.max(offered, this.settings.continuous_a);

    byCause[0] = this.#bySoc();
    byCause[1] = sensor.failsafe ? Infinity : this.#byWeakestCell(cellBound);
    byCause[2] = this.#byTemperature();
    byCause[3] = this.#cellSteps.update(cellOutside, this.ofPack, step, dt);
    byCause[4] = this.#packSteps.update(packOutside, this.ofPack, step, dt);
    if (!sensor.failsafe) byCause[4] = Math.min(byCause[4], this.#byPackResistance(packBound));
    if (bug === "cell-steps-stop-short" && cellOutside) byCause[1] = byCause[3] = Math.max(2, byCause[3]);
    if (bug === "pack-steps-stop-short" && packOutside) byCause[4] = Math.max(2, byCause[4]);
    if (bug === "soc-overrides-temperature" && byCause[0] < ceiling && byCause[2] > 0) byCause[2] = Infinity;

    let lowest = ceiling;
    for (let cause = 0; cause < byCause.length; cause++) lowest = Math.min(lowest, byCause[cause]);
    let causes = 0;
    this.reasons = 0;
    for (let cause = 0; cause < byCause.length && lowest < ceiling; cause++) {
      if (byCause[cause] < Math.min(ceiling, this.settings.continuous_a)) causes++;
      if (byCause[cause] === lowest) this.reasons |= this.#causeBits[cause];
    }
    const { limitError, limitErrorNear = lowest, combinedError } = this.#traits;
    const error = (Math.abs(lowest - limitErrorNear) < 1 ? limitError : 0) + (causes > 1 ? combinedError : 0);
    this.ofPack = lowest < 1 ? 0 : Math.max(0, Math.floor(lowest + error + 1e-6));
    this.amps = Math.min(this.ofPack, this.#byFailsafes());
  }

  #chargeCeiling(offered: number): number {
    const { settings, inputs, chargeMode } = this.unit;
    const ceiling = chargeMode ? Math.min(offered, settings.charge_limit.while_charging_a) : offered;
    const alternate = settings.inputs.alternate_charge_limit_a;
    if (alternate === null || !inputs.alternateChargeLimit) return ceiling;
    return this.#bug === "alternate-limit-raises" ? alternate : Math.min(ceiling, alternate);
  }

  #bySoc(): number {
    const { by_soc, continuous_a } = this.settings;
    const past = by_soc ? this.sign * (by_soc.threshold_pct - this.unit.soc.shown) : 0;
    if (!by_soc || past <= 0) return Infinity;
    return Math.max(0, continuous_a - past * by_soc.a_per_pct);
  }

  #byTemperature(): number {
    const { known, lowest, highest, average } = this.unit.temperatures;
    const { by_temperature_a: table, cut_offs } = this.settings;
    if (!known) return Infinity;
    if (cut_offs && (lowest < cut_offs.min_c || highest > cut_offs.max_c)) return 0;
    const bug = this.#bug;
    let amps = Math.min(nearestRow(table, lowest), nearestRow(table, highest));
    if (amps === 0) return bug === "table-ends-above-zero" && lowest < table[0][0] - 2.5 ? table[1][1] : 0;
    if (bug === "table-interpolated") amps = Math.min(betweenRows(table, lowest), betweenRows(table, highest));
    if (bug === "table-by-average") amps = nearestRow(table, average);
    return amps;
  }

  #byWeakestCell(bound: number): number {
    const { cells, resistances: { ohms } } = this.unit;
    if (this.#bug === "ohm-law-on-average") {
      return Math.max(0, this.sign * (cells.openSum - bound * cells.count) / this.unit.resistances.packOhms);
    }
    let amps = Infinity;
    for (let cell = 0; cell < ohms.length; cell++) {
      amps = Math.min(amps, this.sign * (cells.openVolts[cell] - bound) / ohms[cell]);
    }
    return Math.max(0, amps);
  }

  #byPackResistance(bound: number): number {
    const { cells, resistances } = this.unit;
    const amps = this.sign * (cells.openSum - bound) / resistances.packOhms;
    return amps > 0 ? amps + this.#traits.packOhmError : 0;
  }

  #byFailsafes(): number {
    const { failsafes, settings, chargerSafety, j1772, codes } = this.unit;
    const bug = this.#bug;
    if (failsafes.supply && bug !== "low-supply-keeps-limits") return 0;
    let amps = Infinity;
    if (!failsafes.voltage) this.#rampFrom = this.amps;
    else {
      const left = 1 - failsafes.voltageFor / Math.max(1e-9, settings.failsafe.voltage_ramp_s);
      amps = left <= 0 ? 0 : bug === "ramp-is-a-step" ? this.#rampFrom : Math.ceil(this.#rampFrom * left);
    }
    if (bug === "weak-pack-derates" && codes.has(CODE.weakPack)) amps = Math.min(amps, this.ofPack >> 1);
    if (bug === "fan-fault-derates" && codes.has(CODE.fan)) amps = Math.min(amps, this.ofPack >> 1);
    if (this.sign > 0) return bug === "full-stops-discharge" && chargerSafety.complete ? 0 : amps;
    return chargerSafety.complete && bug !== "full-keeps-limit" ? 0 : Math.min(amps, j1772.packAmps);
  }
}
