import { z } from "npm:zod@4.6.7";
import { messageOf } from "../../rig/errors.ts";
import type { CanPort } from "../../rig/ports.ts";
import { defineDriver, type Driver } from "../driver.ts";
import { oneBus } from "./one_bus.ts";
import { SocketCanPort } from "./socketcan_port.ts";

const interfaceName = z.string().regex(/^\w[\w.-]{0,14}$/, "write an interface's name, such as can0");
const identifier = z.int().min(0).max(0x1fffffff);

const filter = z.strictObject({
  id: identifier.describe("The identifier to pass"),
  mask: identifier.optional().describe("The bits that must match; all by default"),
  extended: z.boolean().optional().describe("Whether the identifier has 29 bits"),
}).refine(({ id, extended }) => extended || id <= 0x7ff, 'an identifier above 0x7FF needs "extended: true"');

const settings = z.strictObject({
  interface: interfaceName.describe("The network interface, such as can0"),
  bitrate: z.int().min(5000).max(1_000_000).optional().describe("Bits a second; by default what the interface has"),
  filters: z.array(filter).min(1).max(256).optional().describe("Record only these frames; no clause sees any other"),
  simulate_on: interfaceName.optional().describe("Where `simulate` puts the device; by default the same interface"),
});

/** A CAN interface of the Linux kernel. */
export const driver: Driver = defineDriver<z.infer<typeof settings>, unknown>({
  settings,
  channels: { can: z.strictObject({}) },
  check: oneBus,
  claims: ({ settings }) => [`can:${settings.interface}`],

  // deno-lint-ignore require-await
  async open({ settings, channels }, { clock }) {
    const port = new SocketCanPort(settings, clock);
    const ports = Object.fromEntries(channels.map(({ name }) => [name, port]));
    return { identity: port.identity, ports, close: () => port.close() };
  },

  // deno-lint-ignore require-await
  async serve({ settings, channels, ports, clock, warn }) {
    if (channels.length === 0) return;
    const unit = ports[channels[0].name] as CanPort;
    const name = settings.simulate_on ?? settings.interface;
    const bus = new SocketCanPort({ interface: name, bitrate: settings.bitrate }, clock);
    let closed = false;
    let cancelRetry = (): void => {};
    const retry = (): void => {
      cancelRetry();
      if (!closed) cancelRetry = clock.after(1, () => bus.recover().catch(retry));
    };
    bus.onFault((error) => {
      warn(error.message);
      retry();
    });
    bus.listen({ frame: (frame) => void unit.send(frame), errorFrame(): void {} });
    let lastProblem = "";
    const stop = unit.listen({
      frame(frame): void {
        try {
          bus.send(frame);
        } catch (thrown) {
          if (messageOf(thrown) !== lastProblem) warn(lastProblem = messageOf(thrown));
        }
      },
      errorFrame(): void {},
    });
    return {
      close(): Promise<void> {
        closed = true;
        stop();
        cancelRetry();
        return bus.close();
      },
    };
  },
});
