import { z } from "npm:zod@4.6.7";
import type { I2cPort } from "../../rig/ports.ts";
import { defineDriver, type Driver } from "../driver.ts";
import { realPath } from "../linux/kernel_files.ts";
import { oneBus } from "../socketcan/one_bus.ts";
import { I2cBus } from "./i2c_bus.ts";
import { mirrorRegisters, STUB } from "./serve.ts";

const settings = z.strictObject({
  bus: z.union([z.int().min(0), z.string().startsWith("/", "write the bus's number, or a path such as /dev/i2c-1")])
    .describe("The bus's number as `i2cdetect -l` lists it, or its path"),
});
const channel = z.strictObject({
  register_bytes: z.literal([1, 2]).optional().describe(
    "The length of a register's number, high byte first; 1 by default",
  ),
});

const pathOf = (bus: number | string): string => typeof bus === "number" ? `/dev/i2c-${bus}` : bus;

/** An I2C bus, through the kernel's i2c-dev. */
export const driver: Driver = defineDriver<z.infer<typeof settings>, z.infer<typeof channel>>({
  settings,
  channels: { i2c: channel },
  check: oneBus,
  claims: ({ settings: { bus } }) => [`i2c:${realPath(pathOf(bus))}`],

  // deno-lint-ignore require-await
  async open({ settings, channels }) {
    const bus = new I2cBus(pathOf(settings.bus), channels[0]?.settings.register_bytes);
    const ports = Object.fromEntries(channels.map(({ name }) => [name, bus]));
    return { identity: `I2C adapter ${bus.adapter}`, simulated: bus.adapter === STUB, ports, close: () => bus.close() };
  },

  // deno-lint-ignore require-await
  async serve({ settings, channels, ports, clock, warn }) {
    if (channels.length === 0) return;
    const stub = new I2cBus(pathOf(settings.bus));
    const stop = mirrorRegisters(stub, ports[channels[0].name] as I2cPort, clock, warn);
    return {
      close(): void {
        stop();
        stub.close();
      },
    };
  },
});
