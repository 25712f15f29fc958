import { SimulatedCanBus } from "../can_bus.ts";
import { SimulatedInstruments } from "../instruments.ts";
import type { Simulator } from "../simulator.ts";
import { benchPorts } from "./bench_ports.ts";
import { Board } from "./board.ts";
import { defects } from "./defects/mod.ts";
import { dials } from "./dials/mod.ts";
import { Pins } from "./pins.ts";
import type { Settings } from "./settings.ts";
import { type Flaws, Traits } from "./traits.ts";

/** The bench has this many cells more than the unit is programmed for, on unpopulated taps. */
const SPARE_CELLS = 2;
const MOST_CELLS = 180;

/** An Orion BMS 2 as its operation manual describes it, with the instruments that stand in for its pack. */
export const orionSimulator: Simulator<Flaws> = {
  device: "orion",
  defects,
  dials,
  build({ clock, random, settings: programmed, flaws: { misread, ...departures }, dead }) {
    const { cells, can } = programmed as Settings;
    const traits = Object.assign(new Traits(random), departures);
    const settings = structuredClone(programmed) as Settings;
    misread?.(settings, traits);

    const can1 = new SimulatedCanBus(clock, can.interface_1.bit_rate);
    const can2 = new SimulatedCanBus(clock, can.interface_2.bit_rate);
    can1.unitBitrate = settings.can.interface_1.bit_rate;
    can2.unitBitrate = settings.can.interface_2.bit_rate;
    const pins = new Pins(Math.min(MOST_CELLS, cells.count + SPARE_CELLS), can1, can2);
    const board = new Board(clock, random, pins, settings, traits);
    board.dead = dead;
    return { ports: benchPorts(board, new SimulatedInstruments(clock, random)), stop: () => board.powerDown() };
  },
};
