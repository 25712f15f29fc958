// Chips of the kernel's gpio-sim module. The far side of a line is a pair of files: its level, and its pull.
import { basename } from "node:path";
import { exists, setAttribute } from "../linux/kernel_files.ts";
import { checked, cString, libc } from "../linux/libc.ts";
import type { Chip } from "./chip.ts";

const CONFIG = "/sys/kernel/config/gpio-sim";

/** Makes a chip with these line names, of which any may be empty. The function returned removes it. */
export function createSimulatedChip(label: string, names: readonly string[]): () => void {
  const device = `${CONFIG}/packproof-${crypto.randomUUID()}`;
  const bank = `${device}/bank`;
  const lines = names.map((_, offset) => `${bank}/line${offset}`);
  for (const folder of [device, bank, ...lines]) {
    if (libc().mkdir(cString(folder), 0o755) === 0) continue;
    const why = exists(CONFIG) ? "that needs root" : 'run "sudo modprobe gpio-sim" first';
    throw new Error(`Cannot simulate the GPIO chip ${label}: ${why}.`);
  }
  setAttribute(`${bank}/label`, label);
  setAttribute(`${bank}/num_lines`, `${names.length}`);
  for (const [offset, name] of names.entries()) if (name) setAttribute(`${lines[offset]}/name`, name);
  setAttribute(`${device}/live`, "1");
  return () => {
    setAttribute(`${device}/live`, "0");
    for (const folder of [...lines, bank, device]) checked(libc().remove(cString(folder)), `Cannot remove ${folder}`);
  };
}

const farSide = (chip: Chip, offset: number): string =>
  `/sys/bus/gpio/devices/${basename(chip.path)}/sim_gpio${offset}`;

/** Whether gpio-sim made this chip. */
export function isSimulated(chip: Chip): boolean {
  return exists(farSide(chip, 0));
}

/** The file that holds a line's level, as `0` or `1`. */
export function levelFile(chip: Chip, offset: number): string {
  return `${farSide(chip, offset)}/value`;
}

/** Sets the level that a line has while nothing drives it. */
export function pull(chip: Chip, offset: number, level: boolean): void {
  setAttribute(`${farSide(chip, offset)}/pull`, level ? "pull-up" : "pull-down");
}
