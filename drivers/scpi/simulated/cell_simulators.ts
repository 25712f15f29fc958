import type { CellsPort } from "../../../rig/ports.ts";
import { type Firmware, switchValue, type Wiring, within } from "./firmware.ts";

/** A cell simulator's outputs. */
export class Cells {
  readonly #states: { volts: number; on: boolean; open: boolean }[];

  constructor(readonly wiring: Wiring, count: number, readonly fn = "cells") {
    this.#states = Array.from({ length: count }, () => ({ volts: 0, on: false, open: false }));
  }

  state(n: number): { volts: number; on: boolean; open: boolean } {
    return this.#states[within(`${n}`, 1, this.#states.length) - 1];
  }

  async change(n: number, change: { volts?: number; on?: boolean }): Promise<void> {
    const state = this.state(n);
    const wasOn = state.on;
    Object.assign(state, change);
    const port = this.#wired(n)?.port;
    if (!port || (!wasOn && !state.on)) return;
    const stack = this.#states.filter((_, index) => this.#wired(index + 1)?.port === port);
    await (stack.some(({ on }) => on) ? port.set(stack.map(({ on, volts }) => on ? volts : 0)) : port.off());
  }

  async openWire(n: number, open: boolean): Promise<void> {
    this.state(n).open = open;
    const wired = this.#wired(n);
    await wired?.port.openWire?.(wired.cell, open);
  }

  async measure(n: number, what: "voltages" | "currents"): Promise<number> {
    const { on, volts } = this.state(n);
    const wired = this.#wired(n);
    const measured = on ? (await wired?.port[what]?.())?.[wired!.cell] : 0;
    return measured ?? (what === "voltages" ? volts : 0);
  }

  voltages(first: number, last: number): Promise<number[]> {
    return Promise.all(Array.from({ length: last - first + 1 }, (_, at) => this.measure(first + at, "voltages")));
  }

  #wired(n: number): { port: CellsPort; cell: number } | undefined {
    return this.wiring.at([this.fn], n) as { port: CellsPort; cell: number } | undefined;
  }
}

export function bloomyAbs(wiring: Wiring): Firmware {
  const cells = new Cells(wiring, 8);
  return {
    identity: "Bloomy Controls,ABS",
    noError: '0,"No error"',
    ending: "\r\n",
    commands: {
      "OUTPut#": ([state], n) => cells.change(n, { on: switchValue(state) }),
      "OUTPut#?": (_, n) => `${+cells.state(n).on}`,
      "OUTPut#:FAULt": ([fault], n) => {
        if (!/^(NONE|OPEN(CIRCUIT)?)$/i.test(fault)) throw new RangeError();
        return cells.openWire(n, /^OPEN/i.test(fault));
      },
      "SOURce#:VOLTage": ([volts], n) => cells.change(n, { volts: within(volts, 0, 5) }),
      "SOURce#:CURRent:SRC": ([amps]) => void within(amps, 0, 5),
      "SOURce#:CURRent:SNK": ([amps]) => void within(amps, -5, 5),
      "MEASure#:VOLTage[:AVG]?": async ([list], n) => {
        const [first, last] = list ? [1, 2].map((at) => within(/^\(@(\d):(\d)\)$/.exec(list)?.[at], 1, 8)) : [n, n];
        return (await cells.voltages(first, last)).map((volts) => volts.toFixed(4)).join(",");
      },
      "MEASure#:CURRent[:AVG]?": async (_, n) => (await cells.measure(n, "currents")).toFixed(4),
      "AUXiliary:AOUT#": async ([text], n) => {
        const [volts, port] = [within(text, -10, 10), wiring.at(["analog_out"], n)?.port];
        if (port?.kind === "analogOut") await port.set(volts);
      },
      "AUXiliary:DOUT#": async ([text], n) => {
        const [level, port] = [switchValue(text), wiring.at(["digital_out"], n)?.port];
        if (port?.kind === "digitalOut") await port.set(level);
      },
      "AUXiliary:AIN#?": async (_, n) => {
        const port = wiring.at(["analog_in"], n)?.port;
        return (port?.kind === "analogIn" ? await port.read() : 0).toFixed(4);
      },
      "AUXiliary:DIN#?": async (_, n) => {
        const port = wiring.at(["digital_in"], n)?.port;
        return port?.kind === "digitalIn" && await port.read() ? "1" : "0";
      },
    },
  };
}

export function ngiN83624(wiring: Wiring): Firmware {
  const cells = new Cells(wiring, 24);
  // With a limit below the load of a BMS's tap, as when amperes are sent for milliamperes, the voltage collapses.
  const starved = new Set<number>();
  return {
    identity: "NGI,N83624",
    ending: "\r\n",
    commands: {
      "OUTPut#:ONOFF": ([state], n) => cells.change(n, { on: within(state, 0, 1) === 1 }),
      "OUTPut#:ONOFF?": (_, n) => `${+cells.state(n).on}`,
      "OUTPut#:MODE": ([mode]) => void within(mode, 0, 128),
      "SOURce#:VOLTage": ([volts], n) => cells.change(n, { volts: within(volts, 0, 6) }),
      "SOURce#:OUTCURRent": ([milliamps], n) => void starved[within(milliamps, 0, 5000) < 5 ? "add" : "delete"](n),
      "SOURce#:RANGe": ([range]) => void within(range, 0, 3),
      "MEASure#:VOLTage?": async (_, n) => (starved.has(n) ? 0 : await cells.measure(n, "voltages")).toFixed(5),
      "MEASure#:CURRent?": async (_, n) => (1000 * await cells.measure(n, "currents")).toFixed(3),
    },
  };
}
