import type { Cancel } from "../../../rig/clock.ts";
import { CannotRun } from "../../../rig/errors.ts";
import type { Bench } from "../clause.ts";
import { type Settings, settingsOf } from "../profile.ts";
import { busbarOhms, nominalOhms, sensorVolts, thermistorOhms } from "./curves.ts";
import {
  claimFrame,
  moduleFrame,
  type TemperatureSource,
  temperatureSources,
  thermistorChannel,
} from "./thermistors.ts";

/** Which supplies are on: READY, CHARGE or both, each with always-on power; that alone; or none. */
export type PowerMode = "ready" | "charge" | "both" | "sleep" | "off";

/** The least and the most that a cell can plausibly read. More than the most may damage the unit. */
export const PLAUSIBLE_VOLTS = { least: 0.09, most: 5 };
/** How far inside those a current may push a cell. */
const SAG_CLEARANCE = 0.1;

/** A multi-purpose input. */
export type InputChannel = "input1" | "input2" | "input3";

/** The input that has a function. */
export function inputFor({ inputs }: Settings, use: Settings["inputs"]["input1"]): InputChannel | undefined {
  return (["input1", "input2", "input3"] as const).find((input) => inputs[input] === use);
}

/**
 * The rig as a battery pack. Cells sag under current as real ones do. It never stops a current by itself: a procedure
 * that lets one flow after its output went off provokes an enforcement fault.
 */
export class Pack {
  readonly settings: Settings;
  /** The supplies that are on, once `power` has been called. */
  mode: PowerMode = "off";
  /** Each cell's own resistance in ohms, for the next `setCurrent` or `setCells`; by default the nominal one. */
  ohms: number[] | undefined;
  /** The played module that reports a failed thermistor. */
  faultyModule: number | undefined;
  #openVolts: number[];
  readonly #applied = new Map<string, number | "off">();
  #playing: Cancel[] = [];
  #amps = 0;
  #stepped = -Infinity;
  readonly #temperatures = new Map<TemperatureSource, [lowest: number, highest: number]>();

  constructor(readonly bench: Bench, readonly stress: boolean = false) {
    this.settings = settingsOf(bench.profile);
    this.#openVolts = this.#everyCell(this.settings.test.cell_v);
    const { temperature_c } = this.settings.test;
    for (const source of temperatureSources(this.settings)) {
      this.#temperatures.set(source, [temperature_c, temperature_c]);
    }
  }

  /** Whether the bench can change the cells. */
  get canSetCells(): boolean {
    return this.bench.has("cells") && this.bench.cells.info.fixed === undefined;
  }

  /** Whether the profile has a current sensor and the bench can stand in for it. */
  get canSetCurrent(): boolean {
    const needed = (["currentLow", "currentHigh", "current2Low", "current2High"] as const)
      .slice(0, 2 * (this.settings.current_sensor?.count ?? 0));
    return needed.length > 0 &&
      needed.every((name) => this.bench.has(name) && this.bench[name].info.fixed === undefined);
  }

  /** The sources of pack temperature that the bench can change: resistors first, then played modules. */
  get thermistors(): TemperatureSource[] {
    return [...this.#temperatures.keys()].filter((source) =>
      typeof source === "number" || (this.bench.has(source) && this.bench[source].info.fixed === undefined)
    );
  }

  /** The resistance that a cell has now, in ohms. */
  ohmsOf(cell: number): number {
    const all = [...this.#temperatures.values()].flat();
    return this.ohms?.[cell] ?? nominalOhms(this.settings, all.reduce((sum, value) => sum + value, 0) / all.length);
  }

  /** Sets the open-circuit voltage of every cell. Values past the profile's count go to unpopulated taps. */
  async setCells(volts: number | readonly number[]): Promise<void> {
    const openVolts = typeof volts === "number" ? this.#everyCell(volts) : [...volts];
    const harmful = openVolts.find((volts) => volts < 0 || (volts > PLAUSIBLE_VOLTS.most && !this.stress));
    if (harmful !== undefined) {
      throw new CannotRun(`the profile calls for a cell at ${harmful.toFixed(2)} V, which may damage the unit`);
    }
    this.#openVolts = openVolts;
    await this.#driveCells();
  }

  /** Sets the open-circuit voltage of one cell, counted from 0. */
  setCell(cell: number, volts: number): Promise<void> {
    return this.setCells(this.#openVolts.with(cell, volts));
  }

  /** Sets the pack's current, positive on discharge. Parallel sensors carry equal shares unless `shares` says otherwise. */
  async setCurrent(amps: number, shares?: readonly [number, number]): Promise<void> {
    const { count } = this.#sensor;
    const [first, second] = (shares ?? [1 / count, 1 / count]).map((share) => sensorVolts(this.#sensor, amps * share));
    if (amps !== this.#amps) this.#stepped = this.bench.clock.now();
    this.#amps = amps;
    await Promise.all([this.setSensorVolts(first, second), this.canSetCells && this.#driveCells()]);
  }

  /** Sets the sensors' signals and leaves the cells alone, as for a sensor fault. */
  async setSensorVolts(first: { low: number; high: number }, second = first): Promise<void> {
    const { currentLow, currentHigh, current2Low, current2High } = this.bench;
    await Promise.all([
      currentLow.set(first.low),
      currentHigh.set(first.high),
      ...this.#sensor.count > 1 ? [current2Low.set(second.low), current2High.set(second.high)] : [],
    ]);
  }

  /** Sets every pack temperature that the bench can change. */
  async setTemperature(celsius: number): Promise<void> {
    if (this.thermistors.length === 0) {
      throw new CannotRun("the bench has no resistor for a populated thermistor, and the profile no expansion module");
    }
    for (const source of this.thermistors) await this.setThermistor(source, celsius);
  }

  /** Sets one source. A module reports whole degrees, and can be given its `highest` apart from its lowest. */
  async setThermistor(source: TemperatureSource, celsius: number, highest: number = celsius): Promise<void> {
    if (this.#temperatures.has(source)) this.#temperatures.set(source, [celsius, highest]);
    if (typeof source === "number") await this.bench.can.send(this.#moduleFrame(source));
    else await this.bench[source].set(thermistorOhms(this.settings, celsius));
  }

  /** Plays the profile's expansion modules until the clause ends. */
  playModules(): void {
    const modules = this.thermistors.filter((source) => typeof source === "number");
    if (modules.length === 0) return;
    this.#playing = [
      this.bench.can.sendEvery(0.2, () => modules.map(claimFrame)),
      this.bench.can.sendEvery(0.1, () => modules.map((module) => this.#moduleFrame(module))),
    ];
  }

  /** Lets the played modules fall silent. Setting a module's temperature still sends one frame. */
  stopModules(): void {
    for (const cancel of this.#playing.splice(0)) cancel();
  }

  /** Whether the bench can give a mode. A supply that it lacks is off. */
  canPower(mode: PowerMode, volts?: number): boolean {
    return this.#supplies(mode, volts).every(([name, value]) => this.bench[name].canSet(value));
  }

  /** Switches the supplies, new ones on before old ones off, and only those that change. It does not wait for the unit. */
  async power(mode: PowerMode, volts?: number): Promise<void> {
    for (const [name, value] of this.#supplies(mode, volts)) {
      if (this.#applied.get(name) === value) continue;
      await (value === "off" ? this.bench[name].off() : this.bench[name].on(value));
      this.#applied.set(name, value);
    }
    this.mode = mode;
  }

  /** Brings all that the bench can change, but for the supplies, to the profile's resting state. */
  async rest(): Promise<void> {
    const { bench, settings } = this;
    const { test, thermistors, fan } = settings;
    if (this.canSetCurrent) await this.setCurrent(0);
    // A cell that jumped together with the current would teach the unit a false resistance.
    const steady = this.#stepped + settings.tolerances.response_s;
    if (bench.clock.now() < steady) await bench.clock.sleepUntil(steady);
    this.ohms = this.faultyModule = undefined;
    if (this.canSetCells) await this.setCells(test.cell_v);
    else if (bench.cells.info.switched) await bench.cells.set(this.#fixedCells());
    for (const source of this.thermistors) await this.setThermistor(source, test.temperature_c);
    const offer = async <T>(
      channel: { canSet(value: T): boolean; set(value: T): Promise<void> },
      value: T,
    ): Promise<void> => {
      if (channel.canSet(value)) await channel.set(value);
    };
    if (thermistors.intake) {
      await offer(bench[thermistorChannel(thermistors.intake)], thermistorOhms(settings, test.temperature_c));
    }
    if (fan?.monitor) await offer(bench.fanFeedback, (fan.monitor.min_v + fan.monitor.max_v) / 2);
    // Energized, this input leaves the ordinary least cell voltage in force.
    const alternate = inputFor(settings, "alternate_min_cell");
    if (alternate) await offer(bench[alternate], true);
  }

  get #sensor(): NonNullable<Settings["current_sensor"]> {
    if (!this.settings.current_sensor) throw new CannotRun("the profile has no current sensor");
    return this.settings.current_sensor;
  }

  #everyCell(volts: number): number[] {
    return Array<number>(this.settings.cells.count).fill(volts);
  }

  #fixedCells(): readonly number[] {
    const { fixed, count = 1 } = this.bench.cells.info;
    return typeof fixed === "object" ? fixed : Array<number>(count).fill(Number(fixed));
  }

  #driveCells(): Promise<void> {
    const sag = (cell: number): number =>
      this.#amps !== 0 && cell < this.settings.cells.count
        ? this.#amps * (this.ohmsOf(cell) + busbarOhms(this.settings, cell))
        : 0;
    const [least, most] = [PLAUSIBLE_VOLTS.least + SAG_CLEARANCE, PLAUSIBLE_VOLTS.most - SAG_CLEARANCE];
    return this.bench.cells.set(
      this.#openVolts.map((volts, cell) =>
        +Math.min(Math.max(volts - sag(cell), Math.min(volts, least)), Math.max(volts, most)).toFixed(6)
      ),
    );
  }

  #moduleFrame(module: number): ReturnType<typeof moduleFrame> {
    const [lowest, highest] = this.#temperatures.get(module)!;
    return moduleFrame(module, Math.round(lowest), Math.round(highest), module === this.faultyModule);
  }

  #supplies(mode: PowerMode, volts?: number): [name: "alwaysOnPower" | "readyPower" | "chargePower", number | "off"][] {
    const wanted = [
      ["alwaysOnPower", mode === "sleep" || (mode !== "off" && this.bench.has("alwaysOnPower"))],
      ["readyPower", mode === "ready" || mode === "both"],
      ["chargePower", mode === "charge" || mode === "both"],
    ] as const;
    const on = wanted.filter(([, isOn]) => isOn).map(([name]) => {
      const { fixed } = this.bench[name].info;
      return [name, volts ?? (typeof fixed === "number" ? fixed : this.settings.test.supply_v)] as [
        typeof name,
        number,
      ];
    });
    const off = wanted.filter(([name, isOn]) => !isOn && this.bench.has(name)).toReversed();
    return [...on, ...off.map(([name]) => [name, "off"] as [typeof name, "off"])];
  }
}
