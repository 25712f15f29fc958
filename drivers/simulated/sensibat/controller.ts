import type { Cancel, Clock } from "../../../rig/clock.ts";
import type { Random } from "../random.ts";
import { selection } from "./matrices.ts";
import type { Settings } from "./settings.ts";
import type { Traits } from "./traits.ts";

const POSITIONS = 64;

/** A read-out circuit's microcontroller: the 6-bit counter, its inputs, and sleep. */
export class Controller {
  /** The mode jumper, which is read at power-up. */
  autonomousJumper = false;
  #powered = false;
  #autonomous = false;
  #clk = false;
  #enable = false;
  #counter = 0;
  #before = 0;
  #steppedAt = -Infinity;
  #readyAt = 0;
  #lastEdge = 0;
  #stopStepping?: Cancel;

  constructor(readonly clock: Clock, readonly random: Random, readonly settings: Settings, readonly traits: Traits) {}

  get powered(): boolean {
    return this.#powered;
  }

  get asleep(): boolean {
    const idle = this.clock.now() - this.#lastEdge;
    return this.#powered && !this.#stopStepping && idle > this.traits.sleepSeconds &&
      this.traits.quirk !== "never-sleeps";
  }

  /** Whether it drives the multiplexers and runs the timer. */
  get working(): boolean {
    return this.#powered && !this.asleep && this.clock.now() >= this.#readyAt;
  }

  /** The counter's value, as the firmware knows it. */
  get counter(): number {
    return this.#counter;
  }

  /** The position that the analogue outputs show, which follow the counter's pins a little late. */
  get position(): number {
    const count = this.clock.now() - this.#steppedAt < this.traits.settleSeconds ? this.#before : this.#counter;
    return this.traits.quirk === "row-bits-crossed" ? count & ~3 | (count & 1) << 1 | count >> 1 & 1 : count;
  }

  power(on: boolean): void {
    if (on === this.#powered) return;
    this.#powered = on;
    this.#autonomous = this.autonomousJumper && this.traits.quirk !== "no-autonomous-mode";
    this.#lastEdge = this.#readyAt = this.clock.now() + this.settings.seconds.start_up / 2;
    this.#counter = this.#after((this.traits.firstCount ?? Math.floor(this.random.between(0, POSITIONS))) - 1);
    this.#follow();
  }

  enable(level: boolean): void {
    this.#enable = level;
    this.#follow();
  }

  clk(level: boolean): void {
    if (level === this.#clk) return;
    this.#clk = level;
    const { clock, settings, traits, asleep, working } = this;
    if (!this.#powered || (asleep && traits.quirk === "never-wakes")) return;
    this.#lastEdge = clock.now();
    if (asleep) this.#readyAt = clock.now() + settings.seconds.wake / 2;
    const edge = traits.quirk === "steps-on-both-edges" ? "both" : settings.clock_edge;
    const gated = settings.enable.function === "gates_clock" && !this.#enabled;
    const active = edge === "both" || (level === (edge === "rising")) !== (traits.quirk === "steps-on-other-edge");
    if (working && !gated && !this.#stopStepping && active) this.#step();
  }

  get #enabled(): boolean {
    const { function: role, active } = this.settings.enable;
    if (this.traits.quirk === "ignores-enable") return role !== "runs_scan";
    return this.#enable === (active === "high");
  }

  get #heldAtZero(): boolean {
    return this.settings.enable.function === "resets_counter" && !this.#enabled;
  }

  // Acts on the levels of the power, the jumper and ENABLE.
  #follow(): void {
    const { clock, settings, traits } = this;
    if (this.#heldAtZero) this.#moveTo(0);
    const asked = this.#autonomous || (settings.enable.function === "runs_scan" && this.#enabled);
    if (this.#powered && asked && Number.isFinite(traits.stepSeconds)) {
      this.#stopStepping ??= clock.every(traits.stepSeconds, () => this.working && this.#step());
    } else if (this.#stopStepping) {
      this.#stopStepping();
      this.#stopStepping = undefined;
      this.#lastEdge = clock.now();
    }
  }

  #step(): void {
    if (!this.#heldAtZero) this.#moveTo(this.#after(this.#counter));
  }

  #after(count: number): number {
    const next = (count + 1) % (this.traits.quirk === "wraps-late" ? POSITIONS + 1 : POSITIONS);
    return this.settings.matrix.unused_positions === "skipped" && !selection(this.settings, next)
      ? this.#after(next)
      : next;
  }

  #moveTo(count: number): void {
    [this.#before, this.#counter, this.#steppedAt] = [this.#counter, count, this.clock.now()];
  }
}
