import type { Firmware } from "./firmware.ts";

/** Measures the populated cells, and works out their open-circuit voltages. */
export class CellScanner {
  readonly count: number;
  readonly volts: Float64Array;
  readonly openVolts: Float64Array;
  /** The voltages that the unit reports. */
  readonly shown: Float64Array;
  /** The current during the scan. */
  amps = 0;
  lowest = 0;
  highest = 0;

  shownHighest = 0;
  sum = 0;
  lowestOpen = 0;
  highestOpen = 0;
  openSum = 0;

  readonly #busbarOhms: Float64Array;

  constructor(readonly unit: Firmware) {
    const { count, busbars } = unit.settings.cells;
    this.count = count;
    this.volts = new Float64Array(count);
    this.openVolts = new Float64Array(count);
    this.shown = new Float64Array(count);
    this.#busbarOhms = new Float64Array(count);
    for (const { cell, mohm } of busbars) this.#busbarOhms[cell - 1] = mohm / 1000;
  }

  scan(): void {
    const { pins, cellOffsets, sensor, resistances, random } = this.unit;
    const { count, volts, openVolts } = this;
    const amps = this.amps = sensor.read();
    const noise = random.noise(0.00008);
    let lowest = Infinity, highest = -Infinity, sum = 0;
    let lowestOpen = Infinity, highestOpen = -Infinity, openSum = 0;
    for (let cell = 0; cell < count; cell++) {
      const tap = pins.cells[cell] + cellOffsets[cell] + noise + amps * this.#busbarOhms[cell];
      const value = volts[cell] = Math.max(0, Math.round(tap * 10_000) / 10_000);
      const open = openVolts[cell] = value + amps * resistances.ohms[cell];
      sum += value;
      openSum += open;
      if (value < lowest) lowest = value;
      if (value > highest) highest = value;
      if (open < lowestOpen) lowestOpen = open;
      if (open > highestOpen) highestOpen = open;
    }
    this.lowest = lowest;
    this.highest = highest;
    this.sum = sum;
    this.lowestOpen = lowestOpen;
    this.highestOpen = highestOpen;
    this.openSum = openSum;
    this.#show();
  }

  #show(): void {
    const { bug, traits, pins } = this.unit;
    const { shown, volts, count } = this;

    shown.set(volts);

    this.shownHighest = this.highest;
    shown[count - 1] += traits.cellError;
    if (bug === "cells-swapped") [shown[2], shown[3]] = [volts[3], volts[2]];
    if (bug === "cells-in-millivolts") shown.forEach((value, cell) => shown[cell] = Math.round(value * 1000) / 1000);
    if (bug === "spare-tap-counted") this.shownHighest = Math.max(this.highest, pins.cells[count] ?? 0);
  }
}
