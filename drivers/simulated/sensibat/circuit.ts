import type { Clock } from "../../../rig/clock.ts";
import type { Random } from "../random.ts";
import { Controller } from "./controller.ts";
import type { Sheet } from "./fixtures.ts";
import { Matrices } from "./matrices.ts";
import type { Settings } from "./settings.ts";
import type { Traits } from "./traits.ts";

/** Below these the converter, and the microcontroller, stop. */
const LEAST_CELL_VOLTS = 2.3;
const LEAST_RAIL_VOLTS = 4;

/** What all parts of a board are made from. */
export interface Board {
  clock: Clock;
  random: Random;
  settings: Settings;
  traits: Traits;
  dead: boolean;
}

/** One cell's read-out circuit, as its terminals show it. */
export class Circuit {
  readonly controller: Controller;
  readonly matrices: Matrices;
  readonly #board: Board;
  readonly #feed = { cell: 0, external: 0, fromOutside: false };
  #reads = 0;
  #lastOn?: number;

  constructor(board: Board, sheet: Sheet) {
    const { clock, random, settings, traits } = this.#board = board;
    this.controller = new Controller(clock, random, settings, traits);
    this.matrices = new Matrices(settings, traits, sheet);
  }

  /** Changes a supply's voltage, or the jumper that chooses between them. */
  feed(change: { cell?: number; external?: number; fromOutside?: boolean }): void {
    Object.assign(this.#feed, change);
    this.controller.power(this.railVolts >= LEAST_RAIL_VOLTS);
  }

  get cellVolts(): number {
    return this.#feed.cell;
  }

  get railVolts(): number {
    const { cell, external, fromOutside } = this.#feed;
    const { traits, settings, dead } = this.#board;
    if (dead) return 0;
    if (fromOutside) return external;
    return cell < LEAST_CELL_VOLTS
      ? 0
      : traits.railVolts - traits.railDroop * Math.max(0, settings.cell_volts.nominal - cell);
  }

  get lowerVolts(): number {
    const { traits, settings } = this.#board;
    const { working, position } = this.controller;
    if (!working || this.cellVolts <= 0) return 0;
    const divider = this.matrices.divider(position);
    // An unconnected multiplexer input picks up whatever lies next to it.
    if (!divider) return settings.matrix.unused_positions === "ignored" ? this.cellVolts * (position * 0.618 % 1) : 0;
    return divider.outputVolts(this.cellVolts) *
      (1 + traits.ratioPerVolt * (this.cellVolts - settings.cell_volts.nominal));
  }

  get upperVolts(): number {
    return this.#board.dead ? 0 : Math.max(0, this.cellVolts - this.lowerVolts - this.#board.traits.senseDropVolts);
  }

  get hertz(): number {
    return this.controller.working ? this.matrices.hertz(this.controller.position) : 0;
  }

  get cellAmps(): number {
    const { working, position, powered } = this.controller;
    if (this.cellVolts <= 0) return 0;
    const matrix = working ? this.matrices.divider(position)?.cellAmps(this.cellVolts) ?? 0 : 0;
    return matrix + (this.#feed.fromOutside ? +powered * this.#board.traits.cellDrainAmps : this.#railAmps);
  }

  get externalAmps(): number {
    return this.#feed.fromOutside ? this.#railAmps : 0;
  }

  get #railAmps(): number {
    const { sleepAmps, awakeAmps } = this.#board.traits;
    return !this.controller.powered ? 0 : this.controller.asleep ? sleepAmps : awakeAmps;
  }

  /** The frequency that the microcontroller last counted, with the position's switch on or off, in register counts. */
  counts(switchOn: boolean): number {
    const { settings: { i2c }, traits, random } = this.#board;
    const hertz = this.matrices.hertz(switchOn ? this.controller.position : undefined) * traits.registerGain;
    return Math.min(256 ** i2c.bytes - 1, Math.round(hertz * (1 + random.noise(2e-5)) / i2c.hertz_per_count));
  }

  /** An I2C read; `undefined` when it is not acknowledged. Past a register's end the bus stays high. */
  read(register: number, length: number): Uint8Array | undefined {
    const { on_register, off_register, bytes, byte_order } = this.#board.settings.i2c;
    if (!this.controller.powered || (register !== on_register && register !== off_register)) return undefined;
    const { quirk, glitchGain } = this.#board.traits;
    const fresh = Math.round(this.counts(register === on_register) * (++this.#reads % 7 === 0 ? glitchGain : 1));
    const counts = quirk === "stale-register" && register === on_register ? this.#lastOn ?? fresh : fresh;
    if (register === on_register) this.#lastOn = fresh;
    return Uint8Array.from({ length }, (_, index) => {
      const place = byte_order === "low_first" ? index : bytes - 1 - index;
      return index < bytes ? Math.floor(counts / 256 ** place) % 256 : 0xFF;
    });
  }
}
