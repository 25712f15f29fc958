import type { Cancel, Clock } from "../../../rig/clock.ts";
import type { Random } from "../random.ts";
import { factorySettings } from "./factory_settings.ts";
import { Firmware } from "./firmware.ts";
import { energized } from "./inputs.ts";
import { pluggedIn } from "./j1772.ts";
import type { Pins } from "./pins.ts";
import { Records } from "./records.ts";
import { Retained } from "./retained.ts";
import type { Settings } from "./settings.ts";
import type { Traits } from "./traits.ts";
import { CODE } from "./trouble_codes.ts";

/** The unit as a whole: unpowered, asleep, or running its firmware. */
export class Board {
  readonly records: Records;
  /** The error of each cell's converter, in volts. */
  readonly cellOffsets: Float64Array;
  /** Present while the unit is awake. */
  firmware: Firmware | undefined;
  memoryDamaged = false;
  /** A dead unit never starts. */
  dead = false;
  #retained: Retained | undefined;
  #cancelSleep: Cancel | undefined;

  constructor(
    readonly clock: Clock,
    readonly random: Random,
    readonly pins: Pins,
    readonly settings: Settings,
    readonly traits: Traits,
  ) {
    this.records = new Records(traits);
    this.cellOffsets = pins.cells.map(() => random.noise(0.0002));
    pins.can1.onReceive = (frame) => this.firmware?.hear(1, frame);
    pins.can2.onReceive = (frame) => this.firmware?.hear(2, frame);
  }

  /** Looks at the inputs that power or wake the unit, after one has changed. */
  sense(): void {
    const { pins, traits, settings } = this;
    if (this.dead || pins.supply < traits.brownOutVolts) return this.powerDown();
    const wanted = Math.max(pins.ready, pins.charge) >= traits.brownOutVolts ||
      (pluggedIn(settings, pins) && traits.bug !== "plug-does-not-wake");
    if (!this.firmware) return wanted ? this.#start() : undefined;
    if (wanted || energized(this.firmware.settings, pins, "keep_awake")) return this.#stayAwake();
    this.#cancelSleep ??= this.clock.after(traits.sleepDelay, () => {
      this.records.log("sleep");
      this.#halt();
      if (traits.bug === "sleeps-only-once") this.#cancelSleep = () => {};
    });
  }

  /** A reset from the utility. */
  reset(): void {
    this.#halt();
    this.#retained = undefined;
    this.sense();
  }

  powerDown(): void {
    this.#halt();
    if (this.#retained) this.records.losePower();
    this.#retained = undefined;
  }

  #start(): void {
    const { records, traits } = this;
    const waking = this.#retained !== undefined;
    this.#retained ??= new Retained(records);
    if (traits.bug !== "power-ups-not-counted") records.lifetime.power_ups++;
    records.log("power_cycle");
    const fallsBack = this.memoryDamaged && traits.bug !== "damaged-memory-trusted";
    if (this.memoryDamaged) this.#retained.codes.set(CODE.hardware);
    this.firmware = new Firmware(this, fallsBack ? factorySettings(this.settings) : this.settings, this.#retained);
    this.firmware.start(waking);
  }

  #stayAwake(): void {
    this.#cancelSleep?.();
    this.#cancelSleep = undefined;
  }

  #halt(): void {
    this.#stayAwake();
    if (!this.firmware) return;
    const stuck = this.traits.bug === "output-held-in-sleep" && this.pins.lines.chargeEnable.on;
    this.firmware.stop();
    this.firmware = undefined;
    this.pins.release();
    this.pins.lines.chargeEnable.set(stuck);
  }
}
