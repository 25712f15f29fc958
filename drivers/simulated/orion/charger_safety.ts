import type { Firmware } from "./firmware.ts";
import { Hold } from "./hold.ts";

/** The charger safety output, and the end of a charge. */
export class ChargerSafety {
  on = false;
  /** A full cell has ended the charge, which holds the charge limit at zero. */
  complete = false;
  #tripped = false;
  #wasFull = false;
  #offFor = 0;
  readonly #zero = new Hold();
  readonly #over = new Hold();

  constructor(readonly unit: Firmware) {}

  update(dt: number): void {
    const { settings, chargeMode, cells, chargeLimit: limit, sensor, failsafes, soc, traits, bug } = this.unit;
    const { enabled, over_current } = settings.relays.charger_safety;
    const full = chargeMode && cells.highest >= this.unit.mostCellVolts && cells.highest <= 5 && !failsafes.voltage;
    if (full && !this.#wasFull) soc.full();
    this.#wasFull = full;
    if (!chargeMode && bug !== "full-latch-outlasts-charge-power") this.#tripped = this.complete = false;

    const over = over_current && this.on && -sensor.amps - limit.amps > limit.settings.over_current_margin_a;
    const overCurrent = this.#over.lasted(traits.overCurrentTime, over, dt);
    const overlooked = bug === "charger-safety-ignores-cold" && this.on && this.unit.temperatures.lowest < 5;
    const zero = this.#zero.lasted(this.on ? traits.chargerSafetyDelay : 0, limit.amps === 0, dt) && !overlooked;
    this.#offFor += dt;
    if (enabled && ((full && !this.complete) || overCurrent || (this.on && zero && limit.ofPack === 0))) {
      this.#tripped = true;
      this.complete = full;
      this.#offFor = 0;
    } else if (this.#tripped && !full && limit.ofPack > 0 && this.#mayReturn()) this.#tripped = this.complete = false;

    const powered = chargeMode || (bug === "charger-safety-sticks" && this.on);
    const lowCell = settings.readings.cell_out_of_range === "all_outputs" && cells.lowest < this.unit.leastCellVolts;
    this.on = enabled && powered && !this.#tripped && !zero && !lowCell &&
      !failsafes.holdsOutputsOff;
  }

  #mayReturn(): boolean {
    const { settings, balancer, soc } = this.unit;
    const { returns, after_s, soc_pct } = settings.relays.charger_safety;
    if (this.#offFor < after_s) return false;
    return returns === "always" || (returns === "while_balancing" && balancer.active) ||
      (returns === "below_soc" && soc.shown < (soc_pct ?? 0));
  }
}
