import type { Cancel } from "../../../rig/clock.ts";
import { SimulatedCanBus } from "../can_bus.ts";
import { SimulatedInstruments } from "../instruments.ts";
import type { Build, Dial, SimulatedUnit, Simulator } from "../simulator.ts";
import { defects } from "./defects.ts";
import { boot } from "./ecu.ts";
import type { Flaws } from "./flaws.ts";
import type { Settings } from "./settings.ts";

const RESET_VOLTS = 4.5;

function build({ clock, random, settings, flaws, dead }: Build<Flaws>): SimulatedUnit {
  const bus = new SimulatedCanBus(clock, 500_000);
  let switchOff: Cancel | undefined;
  const power = (volts: number): void => {
    if (volts >= RESET_VOLTS && !dead) {
      switchOff ??= boot({ clock, random, bus, settings: settings as Settings, flaws });
    } else {
      switchOff?.();
      switchOff = undefined;
    }
  };
  const supply = new SimulatedInstruments(clock, random).supply(power, { accuracy: { absolute: 0.01 } });
  return { ports: { can: bus, supply }, stop: () => power(0) };
}

const dials: Dial<Flaws>[] = ["RUN-DET-02", "RUN-DET-04", "RUN-DET-05"].map((clause) => ({
  clause,
  measurement: "reaction time",
  flaws: (reaction) => ({ reaction }),
}));

/** An ECU that runs the thermal runaway detection controller. */
export const runawaySimulator: Simulator<Flaws> = { device: "runaway", defects, dials, build };
