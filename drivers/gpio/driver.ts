import { z } from "npm:zod@4.6.7";
import { defineDriver, type Driver } from "../driver.ts";
import { findChip, findLine } from "./chip.ts";
import { GpioInput } from "./input.ts";
import type { LineSettings } from "./line.ts";
import { GpioOutput } from "./output.ts";
import { serveGpio } from "./serve.ts";
import { isSimulated } from "./simulated_chip.ts";

const line = z.union([z.int().min(0).max(1023), z.string().min(1).max(31)])
  .describe("The line's offset on the chip, or its name as gpioinfo lists it");
const bias = z.enum(["pull-up", "pull-down", "none", "as-is"]).optional();

/** Lines of a GPIO chip, through the kernel's character device. */
export const driver: Driver = defineDriver<{ chip: string }, LineSettings>({
  settings: z.strictObject({
    chip: z.string().min(1).describe("The chip's label as gpiodetect lists it, its name (gpiochip0), or its path"),
  }),
  channels: {
    digitalOut: z.strictObject({
      line,
      bias: bias.describe("The chip's pull resistor; by default towards the safe level"),
      drive: z.enum(["push-pull", "open-drain", "open-source"]).optional().describe("push-pull by default"),
    }),
    digitalIn: z.strictObject({
      line,
      bias: bias.describe("The chip's pull resistor; by default as it is"),
      debounce: z.number().min(0).max(1).optional().describe("Seconds for which a level must hold to count"),
    }),
  },

  check({ channels }) {
    for (const channel of channels) {
      const first = channels.find(({ settings }) => settings.line === channel.settings.line)!;
      if (first === channel) continue;
      return { channel: channel.name, setting: "line", problem: `${first.name} has this line; choose another` };
    }
  },

  claims({ settings, channels }) {
    try {
      const chip = findChip(settings.chip);
      return channels.map((channel) => `gpio:${chip.path}:${findLine(chip, channel.settings.line).offset}`);
    } catch {
      // Opening it will say what is wrong.
      return channels.map((channel) => `gpio:${settings.chip}:${channel.settings.line}`);
    }
  },

  async open({ settings, channels }, { clock, probe }) {
    const chip = findChip(settings.chip);
    const ports: Record<string, GpioInput | GpioOutput> = {};
    for (const { name, kind, settings: own, initial = false } of channels) {
      const { user } = findLine(chip, own.line);
      if (user) throw new Error(`Line ${own.line} of ${chip.label} is in use by ${user}. Stop that, or use another.`);
      ports[name] = kind === "digitalOut"
        ? new GpioOutput(settings.chip, own, initial)
        : new GpioInput(settings.chip, own, clock);
    }
    const close = async (): Promise<void> => void await Promise.all(Object.values(ports).map((port) => port.close()));
    try {
      for (const port of Object.values(ports)) if (!probe || port.kind === "digitalIn") await port.recover();
    } catch (thrown) {
      await close();
      throw thrown;
    }
    const simulated = isSimulated(chip);
    return { identity: `${simulated ? "Simulated " : ""}GPIO chip ${chip.label}`, simulated, ports, close };
  },

  serve: serveGpio,
});
