import type { AnalogInChannel } from "../channels.ts";
import { CannotRun } from "../errors.ts";
import type { AnalogInPort } from "../ports.ts";
import type { Wire } from "./wire.ts";

function checked(value: number): number {
  if (!Number.isFinite(value)) throw new Error(`the instrument read ${value}, which is no value`);
  return value;
}

export function analogInChannel({ name, port, attempt }: Wire<AnalogInPort>): AnalogInChannel {
  const { info } = port;
  const read = async (): Promise<number> => {
    const reading = await attempt.call(name, async () => checked(await port.read()), info.manual);
    attempt.record(name, "read", reading.value, reading);
    return reading.value;
  };
  return {
    info,
    read,
    async sample(seconds, interval): Promise<number[]> {
      if (info.manual) throw new CannotRun(`${name} is read by hand, so it cannot be sampled`);
      if (port.sample) {
        const { value: sampled } = await attempt.call(name, async () => {
          const sampled = await port.sample!(seconds, interval);
          return { ...sampled, values: sampled.values.map(checked) };
        });
        attempt.record(name, "samples", { interval: sampled.interval, values: sampled.values }, { t: sampled.start });
        return sampled.values;
      }
      const { clock } = attempt;
      const start = clock.now();
      const values: number[] = [];
      while (values.length * interval < seconds && clock.now() < start + seconds) {
        values.push(await read());
        await clock.sleepUntil(start + values.length * interval);
      }
      return values;
    },
  };
}
