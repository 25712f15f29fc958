import { type Firmware, type Handler, scientific, switchValue, type Wiring, within } from "./firmware.ts";

const LOGIC_THRESHOLD = 2;

/** A supply's outputs. Each keeps its voltage while it is off, as real ones do. */
class Outputs {
  selected = 1;
  readonly #states: { volts: number; on: boolean }[];

  constructor(readonly wiring: Wiring, readonly ranges: number[]) {
    this.#states = ranges.map(() => ({ volts: 0, on: false }));
  }

  /** The output that an argument such as `CH2` or `(@2)` names. */
  named(text: string | undefined, form: RegExp): number {
    return text === undefined ? this.selected : within(form.exec(text)?.[1], 1, this.ranges.length);
  }

  select: Handler = ([n]) => void (this.selected = within(n, 1, this.ranges.length));

  limit(text: string): void {
    within(text, 0, 5);
  }

  setVolts(n: number, text: string): Promise<void> {
    return this.#change(n, { volts: within(text, 0, this.ranges[n - 1]) });
  }

  switch(n: number, text: string): Promise<void> {
    return this.#change(n, { on: switchValue(text) });
  }

  isOn(n: number): boolean {
    return this.#states[n - 1].on;
  }

  measured(n: number): number {
    const { volts, on } = this.#states[n - 1];
    return on ? volts : 0;
  }

  async #change(n: number, change: { volts: number } | { on: boolean }): Promise<void> {
    const { on } = Object.assign(this.#states[n - 1], change);
    const port = this.wiring.at(["supply", "volts", "level"], n)?.port;
    if (port?.kind === "supply") await (on ? port.on(this.measured(n)) : port.off());
    if (port?.kind === "analogOut") await port.set(this.measured(n));
    if (port?.kind === "digitalOut") await port.set(this.measured(n) > LOGIC_THRESHOLD);
  }
}

const CH = /^CH(\d)$/i;
const LIST = /^\(@(\d)\)$/;

export function rigolDp832(wiring: Wiring): Firmware {
  const outputs = new Outputs(wiring, [32, 32, 5.3]);
  return {
    identity: "RIGOL TECHNOLOGIES,DP832",
    noError: '0,"No error"',
    commands: {
      "INSTrument:NSELect": outputs.select,
      "[SOURce:]CURRent": ([amps]) => outputs.limit(amps),
      "[SOURce:]VOLTage": ([volts]) => outputs.setVolts(outputs.selected, volts),
      "OUTPut[:STATe]": (values) => outputs.switch(outputs.named(values.at(-2), CH), values.at(-1)!),
      "OUTPut[:STATe]?": ([name]) => outputs.isOn(outputs.named(name, CH)) ? "ON" : "OFF",
      "MEASure[:VOLTage][:DC]?": ([name]) => outputs.measured(outputs.named(name, CH)).toFixed(4),
    },
  };
}

export function keysightE36313a(wiring: Wiring): Firmware {
  const outputs = new Outputs(wiring, [6.18, 25.75, 25.75]);
  return {
    identity: "Keysight Technologies,E36313A",
    noError: '+0,"No error"',
    commands: {
      "INSTrument:NSELect": outputs.select,
      "[SOURce:]CURRent": ([amps]) => outputs.limit(amps),
      "[SOURce:]VOLTage": ([volts, list]) => outputs.setVolts(outputs.named(list, LIST), volts),
      "OUTPut[:STATe]": ([state, list]) => outputs.switch(outputs.named(list, LIST), state),
      "OUTPut[:STATe]?": ([list]) => `${+outputs.isOn(outputs.named(list, LIST))}`,
      "MEASure:VOLTage[:DC]?": ([list]) => scientific(outputs.measured(outputs.named(list, LIST))),
    },
  };
}

export function siglentSpd3303x(wiring: Wiring): Firmware {
  const outputs = new Outputs(wiring, [32, 32]);
  return {
    identity: "Siglent Technologies,SPD3303X",
    noError: "0 No Error",
    commands: {
      "CH#:CURRent": ([amps]) => outputs.limit(amps),
      "CH#:VOLTage": ([volts], n) => outputs.setVolts(n, volts),
      "OUTPut": ([name, state]) => outputs.switch(outputs.named(name, CH), state),
      "MEASure:VOLTage?": ([name]) => outputs.measured(outputs.named(name, CH)).toFixed(3),
    },
  };
}

export function rohdeSchwarzHmp4040(wiring: Wiring): Firmware {
  const outputs = new Outputs(wiring, [32.05, 32.05, 32.05, 32.05]);
  return {
    identity: "ROHDE&SCHWARZ,HMP4040",
    noError: '0,"No error"',
    commands: {
      "INSTrument:NSELect": outputs.select,
      "[SOURce:]CURRent": ([amps]) => outputs.limit(amps),
      "[SOURce:]VOLTage": ([volts]) => outputs.setVolts(outputs.selected, volts),
      "OUTPut[:STATe]": ([state]) => outputs.switch(outputs.selected, state),
      "OUTPut[:STATe]?": () => `${+outputs.isOn(outputs.selected)}`,
      "MEASure[:SCALar][:VOLTage][:DC]?": () => outputs.measured(outputs.selected).toFixed(3),
    },
  };
}
