import type { ChannelSpecs } from "../../rig/channels.ts";

/** The bench around one stand-alone read-out circuit, and around a module of six. A bench may have either or both. */
export const channels = {
  cell: { kind: "supply", description: "Stands in for the cell of the stand-alone circuit" },
  cellVolts: { kind: "analogIn", unit: "V", description: "The cell source's read-back, at the circuit's terminals" },
  cellCurrent: { kind: "analogIn", unit: "A", description: "The current that the circuit draws from the cell source" },
  external: { kind: "supply", description: "5 V into the circuit's external supply connector" },
  externalCurrent: { kind: "analogIn", unit: "A", description: "The current from the external 5 V supply" },
  externalSelect: {
    kind: "digitalOut",
    description: "The supply jumper, moved while unpowered: high takes 5 V from the connector, low from the cell",
  },
  rail: { kind: "analogIn", unit: "V", description: "The circuit's 5 V rail" },
  clk: { kind: "digitalOut", description: "The circuit's CLK input" },
  enable: { kind: "digitalOut", description: "The circuit's ENABLE input; the profile says what it does" },
  autonomous: {
    kind: "digitalOut",
    description: "The mode jumper, set before power comes on: high makes the circuit step by itself",
  },
  lowerVolts: {
    kind: "analogIn",
    unit: "V",
    description: "The lower half of the divider: its output against cell negative, across the divider resistor",
  },
  upperVolts: {
    kind: "analogIn",
    unit: "V",
    description: "The upper half of the divider: cell positive against its output, across the selected element",
  },
  frequency: {
    kind: "analogIn",
    unit: "Hz",
    description: "A counter on the timer's output; once a step has settled, the position's switch, if any, is on",
  },
  i2c: { kind: "i2c", description: "The stand-alone circuit's I2C bus, on the far side of its isolation" },
  isolationVolts: {
    kind: "analogOut",
    unit: "V",
    description: "A DC source between cell negative and the I2C lines with their ground, on the far side",
  },
  isolationCurrent: { kind: "analogIn", unit: "A", description: "The current from the isolationVolts source" },
  fixture: {
    kind: "fixture",
    description: "Known resistors and capacitors on the stand-alone circuit's ZIF connector, listed under facts",
  },
  resistorSwitch: {
    kind: "digitalOut",
    description: "A relay: high puts substitute in the place of the fixture's switched_resistor",
  },
  substitute: {
    kind: "analogOut",
    unit: "ohm",
    safe: 10_000,
    description: "A programmable resistor, or a fixed one, that resistorSwitch puts into the matrix",
  },
  capacitorSwitch: {
    kind: "digitalOut",
    description: "A relay: high gives the fixture's switched_capacitor its second value",
  },
  cells: { kind: "cells", description: "Six simulated cells in series, which power the module; cell 0 is the lowest" },
  can: { kind: "can", description: "The gateway to the module's AFE; the rig plays the master" },
  moduleI2c: {
    kind: "i2c",
    description: "The bus that the module's six circuits share, while the AFE is not scanning",
  },
  moduleFixture: {
    kind: "fixture",
    description: "Six fixtures, one on each circuit of the module, listed under facts",
  },
  operator: { kind: "operator", description: "The person who counts the connector's traces" },
} satisfies ChannelSpecs;

/** The keys of what the suite asks of the operator. */
export const requests = {
  /** A number: the traces of the temperature matrix. */
  temperatureTraces: "count-temperature-traces",
  /** A number: the traces of the pressure matrix. */
  pressureTraces: "count-pressure-traces",
  /** Inspection: the connector is of the ZIF type, and takes the sensor sheet with no counterpart. */
  connector: "inspect-connector",
} as const;
