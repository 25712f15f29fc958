import type { Cancel, Clock } from "../../../rig/clock.ts";
import type { Traits } from "./traits.ts";

/** The REQUEST pin with the relays before it: a divider, a pull-down, and a clamp that can burn out for good. */
export class RequestInput {
  readonly #wiring = { driven: false, open: false, fromSource: false, sourceVolts: 0 };
  #burnt = false;
  #stopHeating?: Cancel;

  constructor(readonly clock: Clock, readonly traits: Traits, readonly onLevel: (high: boolean) => void) {}

  change(wiring: { driven?: boolean; open?: boolean; fromSource?: boolean; sourceVolts?: number }): void {
    const { driven, open, fromSource, sourceVolts } = Object.assign(this.#wiring, wiring);
    const { requestThreshold, requestLeastVolts, requestMostVolts, requestEndurance, quirk } = this.traits;
    const floating = quirk === "request-pulled-up" ? 12 : 0;
    const volts = open ? floating : fromSource ? sourceVolts : driven ? 12 : 0;
    if (volts >= requestLeastVolts && volts <= requestMostVolts) this.stop();
    else {
      this.#stopHeating ??= this.clock.after(requestEndurance, () => {
        this.#burnt = true;
        this.onLevel(false);
      });
    }
    this.onLevel(!this.#burnt && volts > requestThreshold);
  }

  stop(): void {
    this.#stopHeating?.();
    this.#stopHeating = undefined;
  }
}
