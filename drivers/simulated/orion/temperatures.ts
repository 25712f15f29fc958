import type { Frame } from "../../../rig/frame.ts";
import type { Firmware } from "./firmware.ts";
import { Hold } from "./hold.ts";
import { CODE } from "./trouble_codes.ts";

const REMOTE = 8;
const OPEN_READING = -41;
const SHORTED_READING = 86;
const FIRST_MODULE_ID = 0x1839F380;
/** A module that has been silent for this long no longer counts. */
const MODULE_TIMEOUT = 1.5;

interface ModuleReport {
  lowest: number;
  highest: number;
  average: number;
  count: number;
  age: number;
}

/** The pack's temperatures in whole degrees, from the thermistors and the expansion modules. */
export class Temperatures {
  /** Whether any thermistor can be trusted. */
  known = false;
  lowest = 25;
  highest = 25;
  average = 25;
  /** Of the intake; NaN without one. */
  air = NaN;
  readonly readings = new Float64Array(REMOTE + 1);
  readonly #ohmsRead = new Float64Array(REMOTE + 1).fill(NaN);
  readonly #ignored = new Uint8Array(REMOTE + 1);
  readonly #faults = Array.from({ length: REMOTE + 1 }, () => new Hold());
  readonly #onPack: number[];
  readonly #modules: ModuleReport[];

  constructor(readonly unit: Firmware) {
    const { thermistors: { populated, intake, expansion_modules }, cells } = unit.settings;
    this.#onPack = populated.filter((number) => number !== intake).map((number) => number - 1);
    if (cells.remote_modules > 0 && unit.bug !== "remote-thermistor-ignored") this.#onPack.push(REMOTE);
    const silent = { lowest: 0, highest: 0, average: 0, count: 0, age: Infinity };
    this.#modules = Array.from({ length: expansion_modules }, () => ({ ...silent }));
  }

  /** The temperature by which tables of the whole pack are read. */
  get packCelsius(): number {
    return this.known ? this.average : 25;
  }

  update(dt: number): void {
    const { settings, bug } = this.unit;
    let lowest = Infinity, highest = -Infinity, sum = 0, count = 0;
    for (const index of this.#onPack) {
      if (!this.#read(index, dt)) continue;
      lowest = Math.min(lowest, this.readings[index]);
      highest = Math.max(highest, this.readings[index]);
      sum += this.readings[index];
      count++;
    }
    for (const module of this.#modules) {
      module.age += dt;
      if (module.age > MODULE_TIMEOUT || module.count === 0) continue;
      if (bug !== "module-low-ignored" || count === 0) lowest = Math.min(lowest, module.lowest);
      highest = Math.max(highest, module.highest);
      sum += module.average * module.count;
      count += module.count;
    }
    const { intake } = settings.thermistors;
    this.air = intake !== null && this.#read(intake - 1, dt) ? this.readings[intake - 1] : NaN;
    this.known = count > 0;
    if (!this.known) lowest = highest = sum = this.#onPack.length > 0 ? this.readings[this.#onPack[0]] : 0;
    this.lowest = lowest;
    this.highest = highest;
    this.average = Math.round(bug === "average-is-midpoint" ? (lowest + highest) / 2 : sum / Math.max(1, count));
  }

  hear({ id, extended, data }: Frame): void {
    const module = extended && data.length === 8 ? this.#modules[id - FIRST_MODULE_ID] : undefined;
    if (!module) return;
    let sum = 0x39 + 8;
    for (let byte = 0; byte < 7; byte++) sum += data[byte];
    if ((sum & 0xFF) !== data[7]) return;
    if (data[4] & 0x80 && this.unit.bug !== "module-fault-ignored") this.unit.codes.set(CODE.thermistor);
    const celsius = (byte: number): number => data[byte] << 24 >> 24;
    module.lowest = celsius(1) + this.unit.traits.moduleLowError;
    module.highest = celsius(2) + this.unit.traits.moduleHighError;
    module.average = celsius(3);
    module.count = data[4] & 0x7F;
    module.age = 0;
  }

  clear(): void {
    this.#ignored.fill(0);
  }

  /** Reads one thermistor, and says whether it counts. */
  #read(index: number, dt: number): boolean {
    const { pins, settings, traits, codes, bug } = this.unit;
    const ohms = pins.thermistorOhms[index];
    if (ohms !== this.#ohmsRead[index]) {
      const { ohms_at_25c, beta_k } = settings.thermistors;
      const inverseKelvin = 1 / 298.15 + Math.log(Math.max(ohms, 1) / ohms_at_25c) / beta_k;
      const celsius = inverseKelvin > 0 ? 1 / inverseKelvin - 273.15 + traits.temperatureError : Infinity;
      this.readings[index] = Math.max(OPEN_READING, Math.min(SHORTED_READING, Math.round(celsius)));
      this.#ohmsRead[index] = ohms;
    }
    const reading = this.readings[index];
    const faulty = reading === OPEN_READING || (reading === SHORTED_READING && bug !== "shorted-thermistor-believed");
    if (this.#faults[index].lasted(traits.thermistorFaultTime, faulty, dt)) {
      codes.set(CODE.thermistor);
      if (bug !== "thermistor-trusted-again") this.#ignored[index] = 1;
    }
    return !faulty && this.#ignored[index] === 0;
  }
}
