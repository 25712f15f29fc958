import type { Cancel, Clock } from "../../../rig/clock.ts";
import type { Frame } from "../../../rig/frame.ts";
import type { SimulatedCanBus } from "../can_bus.ts";
import type { Random } from "../random.ts";
import { Controller } from "./controller.ts";
import type { Flaws } from "./flaws.ts";
import { FLAGS_FRAME } from "./inputs.ts";
import { FLAGS, type Settings } from "./settings.ts";

/** What an ECU is made from. */
export interface Parts {
  clock: Clock;
  random: Random;
  bus: SimulatedCanBus;
  settings: Settings;
  flaws: Partial<Flaws>;
}

/** Runs the controller once a cycle between its CAN stack's two halves, until it is switched off. */
export function boot({ clock, random, bus, settings, flaws }: Parts): Cancel {
  const { cycle } = settings.seconds;
  const controller = new Controller(settings, flaws.bug);
  const stackDelay = flaws.reaction ?? cycle * random.between(0.1, 0.9);
  const payloads = new Map<number, Uint8Array>();
  const timers = new Set<Cancel>();
  const after = (seconds: number, callback: () => void): void => {
    const cancel = clock.after(seconds, () => {
      timers.delete(cancel);
      callback();
    });
    timers.add(cancel);
  };

  const run = (): void => {
    const { status, failure, pack, warning, oscillation } = controller.step();
    bus.transmit({ id: 0x080, data: Uint8Array.of(status, failure, 0, 0, 0, 0, 0, 0) });
    if (flaws.bug === "no-diagnostics") return;
    bus.transmit({ id: 0x081, data: Uint8Array.of(pack, +warning | +oscillation << 1, 0, 0, 0, 0, 0, 0) });
  };
  const receive = ({ id, extended, data }: Frame): void => {
    if (extended || data.length !== 8) return;
    // Oscillation is counted in CAN cycles, so by frames: the ECU's own cycle drifts against the sender's.
    const watched = 2 * FLAGS.indexOf(settings.oscillating_input);
    if (id === FLAGS_FRAME) controller.monitor.take(data[watched] | data[watched + 1] << 8);
    if (payloads.get(id)?.every((byte, index) => byte === data[index])) return;
    const payload = data.slice();
    payloads.set(id, payload);
    after(stackDelay, () => {
      controller.inputs.unpack(id, payload);
      if (flaws.reaction !== undefined) after(0, run);
    });
  };

  after(random.between(0.2, 0.7), () => {
    bus.onReceive = receive;
    timers.add(clock.every(cycle * random.between(0.999, 1.001), run, cycle * random.next()));
  });
  return () => {
    bus.onReceive = () => {};
    for (const cancel of timers) cancel();
  };
}
