// The six-cell module, as procedures drive it.
import type { Bench } from "./clause.ts";
import { CELLS } from "./layout.ts";
import type { Profile } from "./profile.ts";

/** The profile's `module`, in a clause that does not apply without it. */
export type ModuleSettings = Exclude<Profile["module"], false>;

export const ALL_CELLS = 2 ** CELLS - 1;

export function noModule({ module }: Profile): string | false {
  return !module && "the profile has module: false";
}

/** Powers the module, by default at the nominal voltage, with every balancing channel off. */
export async function startModule(bench: Bench, volts?: number[]): Promise<void> {
  const { cells, clock, profile: { seconds, cell_volts, link } } = bench;
  if (cells.canSet("off")) await clock.sleep(seconds.power_off);
  await cells.set(volts ?? Array(CELLS).fill(cell_volts.nominal));
  await clock.sleep(seconds.start_up);
  if (bench.has("can")) await link!.setSwitches(bench, {});
}

/** Gives the circuits in `mask` a high and a low on their spare channels, `pulses` times. */
export async function stepModule(bench: Bench, pulses: number, mask: number = ALL_CELLS): Promise<void> {
  for (let edge = 0; edge < 2 * pulses; edge++) await setSpare(bench, edge % 2 === 0 ? mask : 0);
}

/** Sets the spare channels, and waits until a circuit that slept would show its position. */
export async function setSpare(bench: Bench, spare: number): Promise<void> {
  const { clock, profile: { link, module, seconds } } = bench;
  await link!.setSwitches(bench, { spare });
  await clock.sleep((module as ModuleSettings).command_seconds + Math.max(seconds.settle, seconds.wake));
}
