import type { Firmware } from "./firmware.ts";
import { Hold } from "./hold.ts";
import { CODE } from "./trouble_codes.ts";

/** The speeds that the unit reports run from 0 to this. */
const TOP_SPEED = 6;

/** Cools or warms the pack, and checks the fan's feedback. */
export class Fan {
  speed = 0;
  readonly #wrongFeedback = new Hold();

  constructor(readonly unit: Firmware) {}

  update(dt: number): void {
    const { settings: { fan }, temperatures: { known, lowest, highest, air }, pins, codes, traits, bug } = this.unit;
    if (!fan) return;
    const cooling = known && highest >= fan.on_c && !(air > highest && bug !== "fan-ignores-intake");
    const warming = known && lowest < (fan.warm_below_c ?? -Infinity) && air > lowest;
    const on = cooling || warming;
    const { pwm, monitor } = fan;
    const rise = pwm && cooling ? (highest - fan.on_c) * pwm.pct_per_c : 0;
    pins.lines.fanEnable.set(on);
    pins.fanDuty = on && pwm ? Math.min(100, pwm.least_pct + rise + traits.fanDutyError) : 0;
    this.speed = !on ? 0 : pwm ? Math.ceil(pins.fanDuty / 100 * TOP_SPEED) : TOP_SPEED;
    const wrong = on && monitor !== null && (pins.fanFeedback < monitor.min_v || pins.fanFeedback > monitor.max_v);
    if (this.#wrongFeedback.lasted(traits.fanFaultTime, wrong, dt)) codes.set(CODE.fan);
  }
}
