// Chips of the kernel's gpio-sim module. The far side of a line is a pair of files: its level, and its pull.
import { existsSync } from "node:fs";
import { basename } from "node:path";
import { messageOf } from "../../rig/errors.ts";
import type { Chip } from "./chip.ts";

const CONFIG = "/sys/kernel/config/gpio-sim";

/** Makes a chip with these line names, of which any may be empty. The function returned removes it. */
export function createSimulatedChip(label: string, names: readonly string[]): () => void {
  const device = `${CONFIG}/packproof-${crypto.randomUUID()}`;
  const bank = `${device}/bank`;
  const lines = names.map((_, offset) => `${bank}/line${offset}`);
  try {
    for (const folder of [device, bank, ...lines]) Deno.mkdirSync(folder);
  } catch (thrown) {
    const why = existsSync(CONFIG) ? `that needs root (${messageOf(thrown)})` : 'run "sudo modprobe gpio-sim" first';
    throw new Error(`Cannot simulate the GPIO chip ${label}: ${why}.`);
  }
  Deno.writeTextFileSync(`${bank}/label`, label);
  Deno.writeTextFileSync(`${bank}/num_lines`, `${names.length}`);
  for (const [offset, name] of names.entries()) if (name) Deno.writeTextFileSync(`${lines[offset]}/name`, name);
  Deno.writeTextFileSync(`${device}/live`, "1");
  return () => {
    Deno.writeTextFileSync(`${device}/live`, "0");
    for (const folder of [...lines, bank, device]) Deno.removeSync(folder);
  };
}

const farSide = (chip: Chip, offset: number): string =>
  `/sys/bus/gpio/devices/${basename(chip.path)}/sim_gpio${offset}`;

/** Whether gpio-sim made this chip. */
export function isSimulated(chip: Chip): boolean {
  return existsSync(farSide(chip, 0));
}

/** The file that holds a line's level, as `0` or `1`. */
export function levelFile(chip: Chip, offset: number): string {
  return `${farSide(chip, offset)}/value`;
}

/** Sets the level that a line has while nothing drives it. */
export function pull(chip: Chip, offset: number, level: boolean): void {
  Deno.writeTextFileSync(`${farSide(chip, offset)}/pull`, level ? "pull-up" : "pull-down");
}
