import type { Clock } from "../../rig/clock.ts";
import type { AnalogInPort, BasePort, Port, Sampled } from "../../rig/ports.ts";
import type { ScpiFunction } from "./dialect.ts";
import type { ScpiInstrument } from "./instrument.ts";
import { OutputBank } from "./output_bank.ts";
import { levelIn, numberIn, numbersIn } from "./replies.ts";
import { outputsOf, type ScpiChannel, valuesOf } from "./settings.ts";
import type { Values } from "./template.ts";

// An output slews, and an input is converted, this long around the exchange that the rig times.
const TIME_UNCERTAINTY = 0.02;
// Short enough for a memory of 1000 readings at 1000 a second.
const FETCH_INTERVAL = 0.25;

function reader<T>(
  instrument: ScpiInstrument,
  fn: ScpiFunction,
  values: Values,
  parse: (reply: string, query: string) => T,
): () => Promise<T> {
  return () =>
    instrument.exchange(async (exchange) => {
      await exchange.send(fn.select, values);
      if (fn.setup && instrument.configuredFor !== values) {
        await exchange.send(fn.setup, instrument.configuredFor = values);
        await exchange.confirm();
      }
      return exchange.ask(fn.read!, values, parse);
    });
}

function sampler(instrument: ScpiInstrument, fn: ScpiFunction, input: Values, clock: Clock): Partial<AnalogInPort> {
  const { setup, overhead, start, fetch, stop } = fn.sample!;
  let round = 0;
  const sample = (seconds: number, interval: number): Promise<Sampled> => {
    const mine = round;
    return instrument.exchange(async (exchange) => {
      instrument.configuredFor = undefined;
      await exchange.send([...fn.select ?? [], ...setup], { ...input, delay: Math.max(0, interval - overhead) });
      await exchange.confirm();
      await exchange.send([start], input);
      const began = clock.now();
      const pieces: number[][] = [];
      let fetched = began;
      try {
        while (fetched < began + seconds && mine === round) {
          await clock.sleepUntil(Math.min(clock.now() + FETCH_INTERVAL, began + seconds));
          fetched = clock.now();
          pieces.push(await exchange.ask(fetch, input, numbersIn));
        }
      } finally {
        await exchange.send([stop], input);
      }
      const values = pieces.flat();
      if (values.length === 0) throw new Error(`it took no reading in ${seconds} s`);
      // The delay comes before each reading, the first too.
      const spacing = (fetched - began) / values.length;
      return { start: began + spacing, interval: spacing, values };
    });
  };
  return { sample, cancel: () => round++ };
}

/** A channel's port. */
export function scpiPort(instrument: ScpiInstrument, fn: ScpiFunction, channel: ScpiChannel, clock: Clock): Port {
  const outputs = outputsOf(fn, channel).map((n) => valuesOf(channel, n));
  const input: BasePort = {
    info: { timeUncertainty: TIME_UNCERTAINTY },
    onFault: (listener) =>
      instrument.line.onFault((error) => listener(new Error(`${instrument.name}: ${error.message}`))),
    recover: () => instrument.exchange(() => Promise.resolve()),
  };
  const { kind, min, max, resolution } = fn;
  if (kind === "digitalIn") return { ...input, kind, read: reader(instrument, fn, outputs[0], levelIn) };
  if (kind === "analogIn") {
    const read = reader(instrument, fn, outputs[0], numberIn);
    return { ...input, ...fn.sample && sampler(instrument, fn, outputs[0], clock), kind, read };
  }

  const bank = new OutputBank(instrument, fn, outputs, clock);
  const accuracy = resolution === undefined ? undefined : { absolute: resolution / 2 };
  const output: BasePort = {
    ...input,
    info: { ...input.info, min, max, accuracy, opens: fn.open && true },
    flush: () => bank.checkStillThere(),
    cancel: () => bank.cancel(),
    hurry: (on) => bank.hurry(on),
  };
  const set = (value: number): Promise<void> => {
    if (value === Infinity && fn.open) return bank.openCircuit(0, true);
    return value === 0 && fn.off ? bank.off() : bank.set([value]);
  };
  // A supply that gives a logic level is read back against its volts.
  const high = outputs[0].volts ?? 1;
  if (kind === "digitalOut") return { ...output, kind, set: (level) => set(level ? high : 0) };
  if (kind === "analogOut") return { ...output, kind, set };
  if (kind === "supply") return { ...output, kind, on: (volts) => bank.set([volts]), off: () => bank.off() };
  return {
    ...output,
    kind,
    info: { ...output.info, count: outputs.length },
    set: (volts) => bank.set(volts),
    off: () => bank.off(),
    openWire: (cell, open) => bank.openCircuit(cell, open),
    voltages: fn.read || fn.read_all ? () => bank.voltages() : undefined,
    currents: fn.read_current ? () => bank.currents() : undefined,
  };
}
