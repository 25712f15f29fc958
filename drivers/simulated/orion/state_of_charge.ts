import type { Firmware } from "./firmware.ts";
import { Hold } from "./hold.ts";
import type { Table } from "./settings.ts";
import { betweenRows, nearestRow } from "./table.ts";

/** Counts charge, and corrects the count at the drift points. */
export class StateOfCharge {
  /** In percent, in steps of 0.5. */
  shown: number;
  /** The share of the capacity that the pack's temperature leaves. */
  usableShare = 1;
  #drifting = false;
  readonly #above: Hold[];
  readonly #below: Hold[];
  readonly #byVoltage: Table;

  constructor(readonly unit: Firmware) {
    const points = unit.settings.state_of_charge.drift_points;
    this.shown = Math.round(unit.retained.soc * 2) / 2;
    this.#above = points.map(() => new Hold());
    this.#below = points.map(() => new Hold());
    this.#byVoltage = points.map(({ cell_v, soc_pct }): [number, number] => [cell_v, soc_pct]).sort((a, b) =>
      a[0] - b[0]
    );
  }

  count(amps: number, dt: number): void {
    if (amps === 0) return;
    const { retained, records, settings, traits, bug } = this.unit;
    const drawn = amps * dt / 3600 / (settings.state_of_charge.capacity_ah * this.usableShare);
    const gain = amps > 0 && bug === "discharge-counted-true" ? 1 : traits.countingGain;
    retained.soc -= 100 * drawn * gain / (bug === "standard-soc-adapts" ? records.learnedShare : 1);
    retained.adaptiveSoc -= 100 * drawn * traits.adaptiveGain /
      (bug === "adaptive-soc-nominal" ? 1 : records.learnedShare);
    if (retained.cycle) retained.cycle.drawn += drawn;
    this.#bound();
  }

  update(dt: number): void {
    const { settings, temperatures, sensor, cells, retained, bug } = this.unit;
    const table = settings.state_of_charge.capacity_by_temperature_pct;
    const share = table ? nearestRow(table, temperatures.packCelsius) / 100 : 1;
    this.usableShare = bug === "cold-capacity-sticks" ? Math.min(share, this.usableShare) : share;
    if (!sensor.failsafe) this.#drift(dt);
    else if (this.#byVoltage.length > 0 && bug !== "soc-frozen-without-sensor") {
      retained.soc = retained.adaptiveSoc = betweenRows(this.#byVoltage, cells.sum / cells.count);
    }
    this.#bound();
  }

  /** A cell has reached its highest voltage in charge mode. */
  full(): void {
    const { retained, settings, health, bug } = this.unit;
    const { charged_pct } = settings.state_of_charge;
    health.beginCycle(charged_pct);
    if (bug === "full-leaves-soc") return;
    retained.soc = retained.adaptiveSoc = charged_pct;
    this.#bound();
  }

  #drift(dt: number): void {
    const { settings, cells, retained, records, health, bug } = this.unit;
    const { drift_points: points, drift_delay_s: delay, drift_pct_per_s: rate } = settings.state_of_charge;
    const highest = bug === "drift-by-average" ? cells.openSum / cells.count : cells.highestOpen;
    const lowest = bug === "drift-by-average" ? highest : cells.lowestOpen;
    let atLeast = -Infinity, atMost = Infinity;
    for (let index = 0; index < points.length; index++) {
      const { cell_v, soc_pct, direction } = points[index];
      if (this.#above[index].lasted(delay, direction !== "down" && highest >= cell_v, dt)) {
        atLeast = Math.max(atLeast, soc_pct);
      }
      if (this.#below[index].lasted(delay, direction !== "up" && lowest <= cell_v, dt)) {
        atMost = Math.min(atMost, soc_pct);
      }
    }
    health.passDriftPoints(atLeast, atMost);
    if (bug === "up-point-lowers" && atLeast > 0) atMost = Math.min(atMost, atLeast);
    const most = bug === "drift-jumps" ? 100 : rate * dt;
    const step = driftStep(retained.soc, atLeast, atMost, most);
    retained.soc += step;
    retained.adaptiveSoc += driftStep(retained.adaptiveSoc, atLeast, atMost, most);
    if (step !== 0 && !this.#drifting) records.log("drift");
    this.#drifting = step !== 0 || (this.#drifting && (atLeast > -Infinity || atMost < Infinity));
  }

  #bound(): void {
    const { retained, settings, chargeMode, bug } = this.unit;
    const top = chargeMode && bug !== "soc-uncapped" ? settings.state_of_charge.charged_pct : 100;
    retained.soc = Math.max(0, Math.min(top, retained.soc));
    retained.adaptiveSoc = Math.max(0, Math.min(top, retained.adaptiveSoc));
    this.shown = Math.round(retained.soc * 2) / 2;
  }
}

/** Where a high and a low cell disagree, the low one wins. */
function driftStep(soc: number, atLeast: number, atMost: number, most: number): number {
  const target = Math.min(atMost, Math.max(atLeast, soc));
  return Math.max(-most, Math.min(most, target - soc));
}
