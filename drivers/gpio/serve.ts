import { messageOf } from "../../rig/errors.ts";
import type { DigitalInPort, DigitalOutPort } from "../../rig/ports.ts";
import type { DriverChannel, Serving } from "../driver.ts";
import { attribute } from "../linux/kernel_files.ts";
import { allChips, findChip, findLine, isLabel } from "./chip.ts";
import type { LineSettings } from "./line.ts";
import { createSimulatedChip, isSimulated, levelFile, pull } from "./simulated_chip.ts";
import { traceWrites } from "./write_trace.ts";

// For what is no write: an output that is released, and an input's bias, which moves the pull that the unit drives.
const LOOK_EVERY = 0.25;

function lineNames(channels: DriverChannel<LineSettings>[]): string[] {
  const lines = channels.map(({ settings }) => settings.line);
  const unnamed = Math.max(0, ...lines.filter((line) => typeof line === "number")) + 1;
  return [...Array<string>(unnamed).fill(""), ...lines.filter((line) => typeof line === "string")];
}

/** Wires a simulated unit to the far side of a gpio-sim chip, which is made if no chip has the label. */
export async function serveGpio(serving: Serving<{ chip: string }, LineSettings>): Promise<{ close(): Promise<void> }> {
  const { settings } = serving;
  const absent = isLabel(settings.chip) && !allChips().some(({ label }) => label === settings.chip);
  const cleanups: (() => unknown)[] = absent ? [createSimulatedChip(settings.chip, lineNames(serving.channels))] : [];
  const close = async (): Promise<void> => {
    for (const cleanup of cleanups.splice(0).reverse()) await cleanup();
  };
  try {
    await wire(serving, cleanups);
  } catch (thrown) {
    await close();
    throw thrown;
  }
  return { close };
}

async function wire(serving: Serving<{ chip: string }, LineSettings>, cleanups: (() => unknown)[]): Promise<void> {
  const { settings, channels, ports, clock, warn } = serving;
  const chip = findChip(settings.chip);
  if (!isSimulated(chip)) {
    throw new Error(
      `Cannot simulate on ${chip.label}, which is a real chip. Give "chip" a new label, such as "bench".`,
    );
  }
  const complain = (thrown: unknown): void => warn(messageOf(thrown));
  const levelOf = (offset: number): boolean => attribute(levelFile(chip, offset)) === "1";
  const outputs = new Map<number, { unit: DigitalOutPort; level: boolean; differed?: boolean }>();
  const inputs: (() => Promise<void>)[] = [];
  for (const { name, kind, initial = false, settings: { line } } of channels) {
    const { offset } = findLine(chip, line);
    if (kind === "digitalOut") {
      pull(chip, offset, initial);
      outputs.set(offset, { unit: ports[name] as DigitalOutPort, level: initial });
      continue;
    }
    const unit = ports[name] as DigitalInPort;
    const drive = (level: boolean): void => level === levelOf(offset) ? undefined : pull(chip, offset, level);
    inputs.push(async () => drive(await unit.read()));
    if (unit.onEdge) cleanups.push(unit.onEdge(drive));
  }
  const written = (offset: number, level: boolean): void => {
    const output = outputs.get(offset);
    if (output) output.differed = false;
    if (output && output.level !== level) Promise.resolve(output.unit.set(output.level = level)).catch(complain);
  };
  cleanups.push(traceWrites(chip, written));
  const look = async (): Promise<void> => {
    for (const [offset, output] of outputs) {
      // Only a difference that lasts: the trace and the level do not change at the same instant.
      const differs = levelOf(offset) !== output.level;
      if (differs && output.differed) written(offset, !output.level);
      else output.differed = differs;
    }
    for (const refresh of inputs) await refresh();
  };
  await look();
  cleanups.push(clock.every(LOOK_EVERY, () => void look().catch(complain)));
}
