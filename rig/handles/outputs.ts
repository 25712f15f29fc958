import type { CellsChannel, OutputChannel, SupplyChannel } from "../channels.ts";
import { CannotRun } from "../errors.ts";
import { describeValue, refusal, restingValue, sameValue } from "../outputs.ts";
import type { CellsPort, Eventually, OutputValue } from "../ports.ts";
import type { Wire } from "./wire.ts";

export function outputChannel({ name, spec, port, attempt, outputs }: Wire): OutputChannel<OutputValue> {
  const { info } = port;
  const resting = restingValue(spec, info);
  attempt.record(name, "initial", resting);
  return {
    info,
    canSet: (value) => refusal(spec, info, value) === undefined,
    async set(value): Promise<void> {
      const done = await attempt.call(name, async () => {
        const why = refusal(spec, info, value);
        if (why) throw new CannotRun(`Cannot set ${name} to ${describeValue(value, spec)}: ${why}`);
        // Nobody should be asked to set what they have already set.
        if (!info.manual || !sameValue(outputs.held(name), value)) await outputs.set(name, value);
      }, info.manual);
      attempt.record(name, "set", value, done);
    },
  };
}

export function supplyChannel(wire: Wire): SupplyChannel {
  const { info, canSet, set } = outputChannel(wire);
  return { info, canSet, on: set, off: () => set("off") };
}

export function cellsChannel(wire: Wire<CellsPort>): CellsChannel {
  const { name, port, attempt, outputs } = wire;
  const { info, canSet, set } = outputChannel(wire);
  const lacks = (ability: string): never => {
    throw new CannotRun(`the bench's ${name} cannot ${ability}`);
  };
  const readBack = async (type: string, read: () => Eventually<number[]> | undefined): Promise<number[]> => {
    const reading = await attempt.call(name, () => read() ?? lacks(`read ${type} back`), info.manual);
    attempt.record(name, type, reading.value, reading);
    return reading.value;
  };
  return {
    info,
    canSet,
    set: (volts) => set([...volts]),
    off: () => set("off"),
    async openWire(cell, open): Promise<void> {
      const done = await attempt.call(name, () => {
        if (!info.opens || !port.openWire) return lacks("open a wire");
        outputs.touch(name);
        return port.openWire(cell, open);
      }, info.manual);
      attempt.record(name, "openWire", { cell, open }, done);
    },
    canRead: (what) => port[what] !== undefined,
    voltages: () => readBack("voltages", () => port.voltages?.()),
    currents: () => readBack("currents", () => port.currents?.()),
  };
}
