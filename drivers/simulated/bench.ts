import type { Clock } from "../../rig/clock.ts";
import type { OpenBench } from "../../rig/ports.ts";
import { VirtualClock } from "../../rig/virtual_clock.ts";
import { Random } from "./random.ts";
import type { Simulator } from "./simulator.ts";

/** Which unit to put on a simulated bench. */
export interface SimulatedBenchOptions {
  settings: unknown;
  seed?: number;
  flaws?: Partial<unknown>;
  dead?: boolean;
  /** A new virtual one by default. */
  clock?: Clock;
}

/** A bench with a simulated unit and every instrument that its suite can use. */
export function simulatedBench(simulator: Simulator, options: SimulatedBenchOptions): OpenBench {
  const { settings, seed = 1, flaws = {}, dead = false, clock = new VirtualClock() } = options;
  const unit = simulator.build({ clock, random: new Random(seed), settings, flaws, dead });
  return {
    clock,
    ports: unit.ports,
    instruments: [{
      name: "simulator",
      driver: "simulated",
      identity: `Packproof simulated ${simulator.device} bench`,
    }],
    simulated: true,
    close: () => unit.stop(),
  };
}
