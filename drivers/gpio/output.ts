import type { ChannelInfo, DigitalOutPort } from "../../rig/ports.ts";
import { GPIO } from "./abi.ts";
import { BIAS, DRIVE, Line, type LineSettings } from "./line.ts";

/** A GPIO line that the rig drives. It is taken by the first `recover` or `set`. */
export class GpioOutput implements DigitalOutPort {
  readonly kind = "digitalOut";
  readonly info: ChannelInfo = { timeUncertainty: 0.0001, clockTolerance: 0.0005 };
  readonly #take: (level: boolean) => Line;
  readonly #safe: boolean;
  #line?: Line;

  constructor(chip: string, { line, bias, drive = "push-pull" }: LineSettings, safe: boolean) {
    // Many chips make a released line an input. Its pull stays, and holds the safe level even after a kill.
    const flags = GPIO.GPIO_V2_LINE_FLAG_OUTPUT | DRIVE[drive] | BIAS[bias ?? (safe ? "pull-up" : "pull-down")];
    this.#take = (level) => new Line(chip, line, flags, { id: GPIO.GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES, value: +level });
    this.#safe = safe;
  }

  set(level: boolean): void {
    (this.#line ??= this.#take(level)).set(level);
  }

  /** Throws if the chip is gone, since the output did not hold to the end. */
  flush(): void {
    this.#line?.get();
  }

  recover(): void {
    try {
      this.flush();
    } catch {
      this.close();
    }
    this.#line ??= this.#take(this.#safe);
  }

  close(): void {
    this.#line?.release();
    this.#line = undefined;
  }
}
