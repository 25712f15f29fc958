import type { Bug } from "./bugs.ts";
import type { CurrentLimit } from "./current_limit.ts";
import type { Firmware } from "./firmware.ts";
import { Hold } from "./hold.ts";
import type { EnableRelaySettings } from "./settings.ts";
import { reaches } from "./traits.ts";

/** The charge enable or the discharge enable output. */
export class EnableRelay {
  on = false;
  readonly settings: EnableRelaySettings;
  readonly #bug: Bug | undefined;
  readonly #delay: number;
  readonly #zero = new Hold();
  readonly #over = new Hold();
  #trip: "limit" | "over-current" | "chatter" | undefined = undefined;
  #offFor = 0;
  #returnTimes: number[] = [];

  constructor(readonly unit: Firmware, readonly limit: CurrentLimit) {
    this.settings = unit.settings.relays[limit.side];
    const flawed = reaches(unit.traits, limit.side);
    this.#bug = flawed ? unit.bug : undefined;
    this.#delay = flawed ? unit.traits.relayDelay : 0;
  }

  update(dt: number): void {
    const { unit, limit, settings } = this;
    const { sensor, failsafes, traits } = unit;
    const excess = limit.sign * sensor.amps - limit.amps;
    const over = settings.over_current && this.on && excess > limit.settings.over_current_margin_a;
    const zero = this.#zero.lasted(this.on ? this.#delay : 0, limit.amps === 0, dt) && !this.#overlooksZero();
    const overCurrent = this.#over.lasted(traits.overCurrentTime, over, dt);
    this.#offFor += dt;
    if (this.on && (overCurrent || (zero && limit.ofPack === 0))) {
      this.#trip = zero ? "limit" : "over-current";
      this.#offFor = 0;
    } else if (this.#trip && this.#mayReturn()) this.#return();
    this.on = settings.enabled && !this.#trip && !zero && !failsafes.holdsOutputsOff && !this.#inhibited();
  }

  #overlooksZero(): boolean {
    const { known, highest } = this.unit.temperatures;
    return this.#bug === "relay-ignores-heat" && this.on && known && highest > 45;
  }

  #inhibited(): boolean {
    const { inputs, settings, cells, leastCellVolts, mostCellVolts } = this.unit;
    const outside = cells.lowest < leastCellVolts || cells.highest > mostCellVolts;
    if (outside && settings.readings.cell_out_of_range === "all_outputs") return true;
    if (this.limit.sign < 0) return false;
    return (this.settings.needs_ready === true && !inputs.ready) ||
      (inputs.interlock && settings.interlock?.stops_discharge === true);
  }

  #mayReturn(): boolean {
    const { limit, settings: { returns } } = this;
    if (!returns || this.#trip === "chatter" || this.#offFor < returns.after_s || limit.amps === 0) return false;
    if (this.#trip === "over-current" && !returns.after_over_current) return false;
    const byLimit = limit.amps >= (returns.limit_a ?? 0);
    const bySoc = returns.soc_pct === null || limit.sign * (this.unit.soc.shown - returns.soc_pct) >= 0;
    return this.#bug === "returns-on-either" ? byLimit || bySoc : byLimit && bySoc;
  }

  #return(): void {
    const { clock, settings } = this.unit;
    const now = clock.now();
    this.#returnTimes = [...this.#returnTimes.filter((time) => now - time < 60), now];
    const refused = this.#returnTimes.length > (settings.relays.most_returns_per_minute ?? Infinity);
    if (refused && this.#bug === "chatter-latch-expires") return void this.#returnTimes.pop();
    this.#trip = refused ? "chatter" : undefined;
  }
}
