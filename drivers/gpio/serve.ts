import type { Cancel } from "../../rig/clock.ts";
import { messageOf } from "../../rig/errors.ts";
import type { DigitalInPort, DigitalOutPort } from "../../rig/ports.ts";
import type { DriverChannel, Serving } from "../driver.ts";
import { checked, cString, FILE, libc } from "../linux/libc.ts";
import { allChips, findChip, findLine, isLabel } from "./chip.ts";
import type { LineSettings } from "./line.ts";
import { createSimulatedChip, isSimulated, levelFile, pull } from "./simulated_chip.ts";

// gpio-sim gives no notice of a change, so the rig's outputs are polled.
const POLL = 0.004;
// Requesting an input with a bias moves its pull, which here is the unit's own drive.
const POLLS_PER_REDRIVE = 25;
const ONE = 0x31;

function lineNames(channels: DriverChannel<LineSettings>[]): string[] {
  const lines = channels.map(({ settings }) => settings.line);
  const unnamed = Math.max(0, ...lines.filter((line) => typeof line === "number")) + 1;
  return [...Array<string>(unnamed).fill(""), ...lines.filter((line) => typeof line === "string")];
}

/** Wires a simulated unit to the far side of a gpio-sim chip, which is made if no chip has the label. */
export async function serveGpio(serving: Serving<{ chip: string }, LineSettings>): Promise<{ close(): void }> {
  const { settings, channels, ports, clock, warn } = serving;
  const absent = isLabel(settings.chip) && !allChips().some(({ label }) => label === settings.chip);
  const cleanups: Cancel[] = absent ? [createSimulatedChip(settings.chip, lineNames(channels))] : [];
  const chip = findChip(settings.chip);
  if (!isSimulated(chip)) {
    throw new Error(
      `Cannot simulate on ${chip.label}, which is a real chip. Give "chip" a new label, such as "bench".`,
    );
  }
  const byte = new Uint8Array(1);
  const polls: ((count: number) => unknown)[] = [];
  for (const { name, kind, initial = false, settings: { line } } of channels) {
    const { offset } = findLine(chip, line);
    const path = levelFile(chip, offset);
    const fd = checked(libc().open(cString(path), FILE.O_RDONLY | FILE.O_CLOEXEC), `Cannot open ${path}`);
    cleanups.push(() => libc().close(fd));
    const level = (): boolean => {
      libc().pread(fd, byte, 1n, 0n);
      return byte[0] === ONE;
    };
    if (kind === "digitalOut") {
      let known: boolean | undefined;
      pull(chip, offset, initial);
      polls.push(() => level() === known || (ports[name] as DigitalOutPort).set(known = level()));
    } else {
      const unit = ports[name] as DigitalInPort;
      const drive = (wanted: boolean): void => wanted === level() ? undefined : pull(chip, offset, wanted);
      drive(await unit.read());
      if (unit.onEdge) cleanups.push(unit.onEdge(drive));
      polls.push((count) => (unit.onEdge && count % POLLS_PER_REDRIVE) || Promise.resolve(unit.read()).then(drive));
    }
  }
  let count = 0;
  const complain = (thrown: unknown): void => warn(messageOf(thrown));
  cleanups.push(clock.every(POLL, () => {
    count++;
    for (const poll of polls) {
      const done = poll(count);
      if (done instanceof Promise) done.catch(complain);
    }
  }));
  return { close: () => cleanups.splice(0).reverse().forEach((cleanup) => cleanup()) };
}
