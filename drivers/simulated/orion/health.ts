import type { Firmware } from "./firmware.ts";
import { CODE } from "./trouble_codes.ts";

/** A cycle that shows less or more than this share of the programmed capacity was not a normal one. */
const LEAST_SHARE = 0.25;
const MOST_SHARE = 1.5;

/** Learns the capacity from whole cycles, and rates the pack by it and by its resistance. */
export class Health {
  percent = 100;
  readonly #topPoint: number;
  readonly #bottomPoint: number;

  constructor(readonly unit: Firmware) {
    const values = unit.settings.state_of_charge.drift_points.map((point) => point.soc_pct);
    this.#topPoint = Math.max(50, ...values);
    this.#bottomPoint = Math.min(50, ...values);
  }

  beginCycle(fromSoc: number): void {
    this.unit.retained.cycle = { fromSoc, drawn: 0 };
  }

  /** Takes the bounds that the drift points now put on the state of charge. */
  passDriftPoints(atLeast: number, atMost: number): void {
    const { retained, cells, settings } = this.unit;
    if (atLeast >= this.#topPoint && !retained.cycle) this.beginCycle(atLeast);
    if (atMost <= this.#bottomPoint) this.#endCycle(atMost);
    else if (cells.lowest <= settings.cells.min_v) this.#endCycle(0);
  }

  update(): void {
    const { resistances, records, cells, settings, codes, bug } = this.unit;
    const byResistance = Math.min(1, resistances.nominal * cells.count / resistances.packOhms);
    const byCapacity = bug === "health-ignores-capacity" ? 1 : Math.min(1, records.learnedShare);
    this.percent = Math.round(100 * byCapacity * (bug === "health-ignores-resistance" ? 1 : byResistance));
    if (this.percent < (settings.state_of_charge.weak_pack_below_pct ?? 0)) codes.set(CODE.weakPack);
  }

  #endCycle(toSoc: number): void {
    const { retained, records, traits } = this.unit;
    if (!retained.cycle) return;
    const observed = retained.cycle.drawn / ((retained.cycle.fromSoc - toSoc) / 100);
    retained.cycle = undefined;
    if (!(observed >= LEAST_SHARE && observed <= MOST_SHARE)) return;
    records.learnedShare += traits.learningWeight * (observed - records.learnedShare);
  }
}
