import type { CellsPort, ChannelInfo, Port } from "../../../rig/ports.ts";
import type { SimulatedInstruments } from "../instruments.ts";
import type { Board } from "./board.ts";
import { signalShare } from "./isolation.ts";
import { LINES } from "./pins.ts";
import { utilityScript } from "./utility.ts";

const SUPPLY: ChannelInfo = { accuracy: { absolute: 0.02 }, min: 0, max: 30 };
const SIGNAL: ChannelInfo = { accuracy: { absolute: 0.0002 }, min: 0, max: 5 };
const RESISTOR: ChannelInfo = { accuracy: { relative: 0.001 }, min: 0, opens: true };
const VOLTMETER: ChannelInfo = { accuracy: { absolute: 0.001 } };
const OHMMETER: ChannelInfo = { accuracy: { absolute: 0.1, relative: 0.001 } };
/** What an ohmmeter sees of a transceiver with no terminator. */
const TRANSCEIVER_OHMS = 40_000;

function cellStack({ pins, traits }: Board, instruments: SimulatedInstruments): CellsPort {
  const accuracy = { absolute: 0.0001 };
  const currentAccuracy = { absolute: 0.001 };
  const count = pins.cells.length;
  const load = (volts: number, cell: number): number =>
    pins.shunts[cell] && cell !== pins.brokenShunt && !pins.openTaps[cell] ? volts / traits.shuntOhms : 0;
  return {
    kind: "cells",
    info: { instrument: "simulator", timeUncertainty: 0.0001, accuracy, currentAccuracy, count, opens: true, max: 5.5 },
    set: (volts) => pins.cells.forEach((_, cell) => pins.cells[cell] = instruments.blur(volts[cell] ?? 0, accuracy)),
    off: () => {
      pins.cells.fill(0);
      pins.openTaps.fill(0);
    },
    openWire: (cell, open) => void (pins.openTaps[cell] = +open),
    voltages: () => Array.from(pins.cells, (volts) => +instruments.blur(volts, accuracy).toFixed(5)),
    currents: () =>
      Array.from(pins.cells, (volts, cell) => +instruments.blur(load(volts, cell), currentAccuracy).toFixed(4)),
  };
}

/** The instruments around a unit, by the suite's channel names. */
export function benchPorts(board: Board, instruments: SimulatedInstruments): Record<string, Port> {
  const { pins, settings, traits } = board;
  const sensed = <T>(apply: (value: T) => unknown) => (value: T): void => {
    apply(value);
    board.sense();
  };
  const termination = (terminated: boolean): Port =>
    instruments.analogIn(() => terminated ? traits.terminatorOhms : TRANSCEIVER_OHMS, OHMMETER);
  const station = instruments.digitalIn();
  pins.stationRequest.onChange = station.drive;

  const ports: Record<string, Port> = {
    can: pins.can1,
    can2: pins.can2,
    canTermination: termination(settings.can.interface_1.terminated),
    can2Termination: termination(settings.can.interface_2.terminated),
    alwaysOnPower: instruments.supply(sensed((volts) => pins.alwaysOn = volts), SUPPLY),
    readyPower: instruments.supply(sensed((volts) => pins.ready = volts), SUPPLY),
    chargePower: instruments.supply(sensed((volts) => pins.charge = volts), SUPPLY),
    cells: cellStack(board, instruments),
    tapResistance: instruments.analogOut((ohms) => pins.firstTapOhms = ohms, RESISTOR),
    remoteThermistor: instruments.analogOut((ohms) => pins.thermistorOhms[8] = ohms, RESISTOR),
    remoteLinkCut: instruments.digitalOut((cut) => pins.remoteLinkCut = cut),
    heatSink: instruments.analogOut((celsius) => pins.heatSink = celsius, { accuracy: { absolute: 0.2 } }),
    leak: instruments.analogOut((ohms) => pins.leakOhms = ohms, RESISTOR),
    isolationSignal: instruments.analogIn(
      () => pins.isolationDriven ? 1.77 * signalShare(pins.leakOhms) : 0,
      VOLTMETER,
    ),
    dischargeLimitVolts: instruments.analogIn(() => pins.dischargeLimitVolts, VOLTMETER),
    chargeLimitVolts: instruments.analogIn(() => pins.chargeLimitVolts, VOLTMETER),
    stateOfChargeVolts: instruments.analogIn(() => pins.thirdAnalogVolts, VOLTMETER),
    fanDuty: instruments.analogIn(() => pins.fanDuty, { accuracy: { absolute: 0.05 } }),
    fanFeedback: instruments.analogOut((volts) => pins.fanFeedback = volts, { accuracy: { absolute: 0.005 } }),
    j1772Pilot: instruments.analogOut((duty) => pins.pilotDuty = duty, { accuracy: { absolute: 0.02 } }),
    j1772Proximity: instruments.analogOut(sensed((ohms) => pins.proximityOhms = ohms), RESISTOR),
    j1772Request: station,
    operator: instruments.operator(utilityScript(board)),
  };
  ["currentLow", "currentHigh", "current2Low", "current2High"].forEach((name, index) => {
    ports[name] = instruments.analogOut((volts) => pins.sensorVolts[index] = volts, SIGNAL);
  });
  for (let index = 0; index < 8; index++) {
    ports[`thermistor${index + 1}`] = instruments.analogOut((ohms) => pins.thermistorOhms[index] = ohms, RESISTOR);
  }
  for (let index = 0; index < 3; index++) {
    ports[`input${index + 1}`] = instruments.digitalOut(sensed((level) => pins.inputs[index] = level));
  }
  for (const name of LINES) {
    const line = ports[name] = instruments.digitalIn();
    line.drive(true);
    pins.lines[name].onChange = (on) => line.drive(!on);
  }
  return ports;
}
