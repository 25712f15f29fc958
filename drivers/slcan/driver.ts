import { z } from "npm:zod@4.6.7";
import type { CanPort } from "../../rig/ports.ts";
import { defineDriver, type Driver } from "../driver.ts";
import { type Link, linkClaim, linkOf, type LinkSettings, linkShape } from "../link.ts";
import { oneBus } from "../socketcan/one_bus.ts";
import { RATE_CODES } from "./protocol.ts";
import { playAdapter } from "./simulated_adapter.ts";
import { SlcanPort } from "./slcan_port.ts";

const settings = z.strictObject({
  ...linkShape,
  bitrate: z.literal(Object.keys(RATE_CODES).map(Number)).describe("The CAN bus's bits a second"),
  model: z.enum(["lawicel", "candapter"]).optional()
    .describe("candapter for the Orion's adapter; by default lawicel, which also suits CANable, USBtin and the like"),
});

// SLCAN has no usual TCP port, so `check` asks for one.
const linkTo = (settings: LinkSettings): Link => linkOf(settings, { port: 0, baud: 115200 });

/** A CAN adapter that speaks SLCAN text over a serial port or TCP. */
export const driver: Driver = defineDriver<z.infer<typeof settings>, unknown>({
  settings,
  channels: { can: z.strictObject({}) },

  check(plan) {
    const link = linkTo(plan.settings);
    return "port" in link && link.port === 0 ? { setting: "address", problem: "write HOST:PORT" } : oneBus(plan);
  },

  claims: async ({ settings }) => [await linkClaim(linkTo(settings))],

  async open({ settings, channels }, { clock }) {
    const port = new SlcanPort(linkTo(settings), settings.model ?? "lawicel", settings.bitrate, clock);
    try {
      await port.recover();
    } catch (thrown) {
      await port.close();
      throw thrown;
    }
    const ports = Object.fromEntries(channels.map(({ name }) => [name, port]));
    return { identity: port.identity, ports, close: () => port.close() };
  },

  serve({ settings, channels, ports, clock, listen }) {
    const bus = ports[channels[0]?.name] as CanPort | undefined;
    return listen(linkTo(settings), (stream) => playAdapter(stream, settings.model ?? "lawicel", bus, clock));
  },
});
