import type { I2cPort, Port } from "../../../rig/ports.ts";
import { SimulatedCanBus } from "../can_bus.ts";
import { SimulatedInstruments } from "../instruments.ts";
import type { Build, SimulatedUnit, Simulator } from "../simulator.ts";
import { type Board, Circuit } from "./circuit.ts";
import { defects } from "./defects.ts";
import { dials } from "./dials.ts";
import { fixtureFacts, moduleFixtureFacts } from "./fixtures.ts";
import type { Settings } from "./settings.ts";
import { Slave } from "./slave.ts";
import { soundTraits, type Traits } from "./traits.ts";

const INFO = { instrument: "simulator", timeUncertainty: 0.0001 };
const VOLTMETER = { accuracy: { absolute: 50e-6, relative: 0.0001 } };
const AMMETER = { accuracy: { absolute: 1e-6, relative: 0.005 } };
const SOURCE = { accuracy: { absolute: 0.002, relative: 0.0005 } };

// The circuits have no register to write.
function i2cBus(read: I2cPort["read"]): I2cPort {
  return { kind: "i2c", info: INFO, read, write: () => false };
}

function standAlone(board: Board, make: SimulatedInstruments): SimulatedUnit {
  const { settings, traits, dead } = board;
  const facts = fixtureFacts(settings.matrix.rows);
  const { switched_resistor: resistor, switched_capacitor: capacitor } = facts;
  const circuit = new Circuit(board, facts);
  const { controller, matrices } = circuit;
  const bench = { substituted: false, substitute: 10_000, isolationVolts: 0 };
  const fitResistor = (change: Partial<typeof bench>): void => {
    const { substituted, substitute } = Object.assign(bench, change);
    matrices.fit("ohms", resistor, substituted ? substitute : facts.ohms[resistor.row][resistor.column]);
  };
  const jumper = (high: boolean): void =>
    circuit.feed({ fromOutside: settings.power === "selectable" ? high : settings.power === "external" });
  jumper(false);
  const ports: Record<string, Port> = {
    cell: make.supply((cell) => circuit.feed({ cell }), SOURCE),
    cellVolts: make.analogIn(() => circuit.cellVolts, VOLTMETER),
    cellCurrent: make.analogIn(() => circuit.cellAmps, AMMETER),
    external: make.supply((external) => circuit.feed({ external }), SOURCE),
    externalCurrent: make.analogIn(() => circuit.externalAmps, AMMETER),
    externalSelect: make.digitalOut(jumper),
    rail: make.analogIn(() => circuit.railVolts, VOLTMETER),
    clk: make.digitalOut((level) => controller.clk(level)),
    enable: make.digitalOut((level) => controller.enable(level)),
    autonomous: make.digitalOut((level) => controller.autonomousJumper = level),
    lowerVolts: make.analogIn(() => circuit.lowerVolts, VOLTMETER),
    upperVolts: make.analogIn(() => circuit.upperVolts, VOLTMETER),
    frequency: make.analogIn(() => circuit.hertz, { accuracy: { relative: 0.00005 } }),
    i2c: i2cBus((address, register, length) =>
      address === settings.i2c.address ? circuit.read(register, length) : undefined
    ),
    isolationVolts: make.analogOut((volts) => bench.isolationVolts = volts, SOURCE),
    isolationCurrent: make.analogIn(() => dead ? 0 : bench.isolationVolts / traits.leakageOhms, {
      accuracy: { absolute: 5e-9, relative: 0.01 },
    }),
    fixture: { kind: "fixture", info: { ...INFO, facts } },
    resistorSwitch: make.digitalOut((substituted) => fitResistor({ substituted })),
    substitute: make.analogOut((substitute) => fitResistor({ substitute }), { accuracy: { relative: 0.001 }, min: 0 }),
    capacitorSwitch: make.digitalOut((high) =>
      matrices.fit(
        "picofarads",
        capacitor,
        high ? capacitor.picofarads : facts.picofarads[capacitor.row][capacitor.column],
      )
    ),
  };
  return { ports, stop: () => circuit.feed({ cell: 0, external: 0 }) };
}

function module(board: Board, make: SimulatedInstruments): SimulatedUnit {
  const facts = moduleFixtureFacts(board.settings.matrix.rows);
  const can = new SimulatedCanBus(board.clock, 500_000);
  const slave = new Slave(board, can, facts.cells);
  const [accuracy, currentAccuracy] = [{ absolute: 0.0005 }, { absolute: 0.00005 }];
  const ports: Record<string, Port> = {
    can,
    cells: {
      kind: "cells",
      info: { ...INFO, count: 6, accuracy, currentAccuracy },
      set: (volts) => slave.feed(volts.map((cell) => make.blur(cell, accuracy))),
      off: () => slave.feed([]),
      voltages: () => slave.circuits.map(({ cellVolts }) => make.blur(cellVolts, accuracy)),
      currents: () => slave.amps().map((amps) => make.blur(amps, currentAccuracy)),
    },
    moduleI2c: i2cBus((address, register, length) => slave.read(address, register, length)),
    moduleFixture: { kind: "fixture", info: { ...INFO, facts } },
  };
  return { ports, stop: () => slave.feed([]) };
}

function build({ clock, random, flaws, dead, ...rest }: Build<Traits>): SimulatedUnit {
  const settings = rest.settings as Settings;
  const element = fixtureFacts(settings.matrix.rows).switched_resistor;
  const traits = { ...soundTraits(settings, random), element, ...flaws };
  const make = new SimulatedInstruments(clock, random);
  const units = [standAlone, module].map((part) => part({ clock, random, settings, traits, dead }, make));
  const operator = make.operator({
    "count-temperature-traces": () => 12,
    "count-pressure-traces": () => traits.quirk === "missing-trace" ? 35 : 36,
    "inspect-connector": () => true,
  });
  return {
    ports: { ...units[0].ports, ...units[1].ports, operator },
    stop: () => units.forEach((unit) => unit.stop()),
  };
}

/** A SENSIBAT read-out circuit on its own, and a module of six, each with fixtures in place of sensor sheets. */
export const sensibatSimulator: Simulator<Traits> = { device: "sensibat", defects, dials, build };
