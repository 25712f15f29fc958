// Balancing is seen in the currents that the cell simulator reads back.
import type { Lane, TimingFigure } from "../../../rig/figures.ts";
import type { Quantity } from "../../../rig/quantity.ts";
import type { Step, Trace } from "../clause.ts";
import { cellStep, type Pack, patience } from "../pack/mod.ts";
import type { Profile, Settings } from "../profile.ts";
import { lastValue, observe } from "../wire/mod.ts";

/** A cell that gives more amperes than this is being balanced; the unit's own inputs draw far less. */
export const LOADED = 0.02;
const INTERVAL = 0.1;

export type Balancing = NonNullable<Settings["balancing"]>;

export function balancingOf({ balancing }: Settings): Balancing {
  return balancing!;
}

/** Long enough to see a whole burst and the pause after it. */
export function oneCycle(settings: Settings): number {
  return patience(settings, balancingOf(settings).cycle_s);
}

/** A voltage for the cells that are not to be loaded, far enough under the start voltage. */
export function baseVolts(settings: Settings): number {
  const { start_v, delta_v } = balancingOf(settings);
  return start_v - delta_v - 4 * cellStep(settings);
}

/** The cells with only the first one above the start voltage. */
export function oneHigh(settings: Settings): number[] {
  return Array<number>(settings.cells.count).fill(baseVolts(settings)).with(
    0,
    balancingOf(settings).start_v + cellStep(settings),
  );
}

interface Watch {
  seconds: number;
  interval?: number;
  /** Ends it early, given whether any cell was loaded at each reading so far. */
  until?(loaded: readonly boolean[]): boolean;
}

/** Reads the currents for a while. */
export async function sampleLoads(
  { bench, settings }: Pack,
  { seconds, interval = INTERVAL, until }: Watch,
): Promise<void> {
  const { clock, cells } = bench;
  const loaded: boolean[] = [];
  for (const end = clock.now() + seconds; clock.now() < end && !until?.(loaded);) {
    const next = clock.now() + interval;
    loaded.push((await cells.currents()).slice(0, settings.cells.count).some((amps) => amps > LOADED));
    await clock.sleepUntil(next);
  }
}

/** The same as a step, which ends with a sign of life. */
export function watchLoads(pack: Pack, name: string, data: object, watch: Watch): Promise<void> {
  return pack.bench.step(name, data, async () => {
    await sampleLoads(pack, watch);
    await observe(pack.bench, ["Pack_CCL"]);
  });
}

/** Whether the readings hold a load, a pause and a load again, this many times over. */
export function resumed(times: number): (loaded: readonly boolean[]) => boolean {
  return (loaded) => loaded.filter((on, index) => on && !loaded[index - 1]).length > times;
}

/** A stretch of readings that were all loaded, or all not. */
export interface Spell {
  loaded: boolean;
  start: number;
  seconds: Quantity;
  /** Whether both its ends were seen. */
  whole: boolean;
}

/** What the cells gave during a step. */
export class Loads {
  readonly #readings: ReturnType<Trace["cells"]>;
  readonly #alive: boolean;

  constructor(readonly step: Step<unknown>, profile: Profile, readonly count: number) {
    this.#readings = step.cells("cells", "currents");
    this.#alive = lastValue(step, profile, "Pack_CCL") !== undefined;
  }

  /** The longest time between two readings. */
  get blindFor(): number {
    return this.#readings.reduce((most, { t }, index) => Math.max(most, t - (this.#readings[index - 1]?.t ?? t)), 0);
  }

  /** A cell's highest current. */
  peak(cell: number): Quantity {
    const none = { value: -Infinity, uncertainty: 0 };
    return this.#readings.reduce((most, { cells }) => cells[cell]?.value > most.value ? cells[cell] : most, none);
  }

  /** Whether a cell, or any, was ever loaded; `undefined` where no load was seen but the unit was not either. */
  ever(cell?: number): boolean | undefined {
    return this.spells(cell).some(({ loaded }) => loaded) ||
      (this.#alive && this.#readings.length > 0 ? false : undefined);
  }

  spells(cell?: number): Spell[] {
    const readings = this.#readings;
    const states = readings.map(({ cells }) =>
      cell === undefined ? cells.slice(0, this.count).some(({ value }) => value > LOADED) : cells[cell]?.value > LOADED
    );
    // A change lies somewhere between two readings.
    const edge = (index: number): Quantity => {
      const [before, after] = [readings[index - 1] ?? readings[0], readings[index] ?? readings[index - 1]];
      return { value: (before.t + after.t) / 2, uncertainty: (after.t - before.t) / 2 + after.timeUncertainty };
    };
    const starts = states.flatMap((state, index) => state === states[index - 1] ? [] : index);
    return starts.map((first, n) => {
      const [from, to] = [edge(first), edge(starts[n + 1] ?? states.length)];
      const seconds = { value: to.value - from.value, uncertainty: from.uncertainty + to.uncertainty };
      return { loaded: states[first], start: from.value, seconds, whole: n > 0 && n + 1 < starts.length };
    });
  }

  lane(label: string, cell?: number): Lane {
    return {
      label,
      kind: "level",
      points: this.spells(cell).slice(0, 100).map(({ start, loaded }) => [start, +loaded]),
    };
  }
}

/** The steps of a name, with what the cells gave in each. */
export function loadsIn<D = { detail?: string }>(
  trace: Trace,
  profile: Profile,
  name: string,
): (Loads & { step: Step<D> })[] {
  return trace.steps<D>(name).map((step) =>
    new Loads(step, profile, profile.settings!.cells.count) as Loads & { step: Step<D> }
  );
}

/** When any cell was loaded, through some steps. */
export function loadsFigure(title: string, all: readonly Loads[]): TimingFigure {
  const points = all.flatMap((loads) =>
    loads.spells().slice(0, 50).map(({ start, loaded }): [number, number] => [start, +loaded])
  );
  const spans = all.map(({ step }) => (
    { label: (step.data as { detail?: string }).detail ?? "", from: step.start, to: step.end }
  ));
  const [from, to] = [all[0].step.start, all.at(-1)!.step.end];
  return { kind: "timing", title, from, to, lanes: [{ label: "a cell is loaded", kind: "level", points }], spans };
}
