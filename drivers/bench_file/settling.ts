import type { Clock } from "../../rig/clock.ts";
import type { Eventually, Port } from "../../rig/ports.ts";
import { overriding } from "./wrap.ts";

type Change = (...values: unknown[]) => Eventually<void>;

/** The output, waiting so many seconds after each change. The wait never holds up a stop. */
export function settling(port: Port, seconds: number, clock: Clock): Port {
  const waits = new Set<(givenUp: true) => void>();
  const giveUp = (): void => [...waits].forEach((end) => end(true));
  let hurried = false;
  let settledAt: string | undefined;

  const slowed = (name: string, change: Change): Change => async (...values) => {
    const wanted = `${name} ${values}`;
    const isChange = wanted !== settledAt;
    settledAt = undefined;
    await change(...values);
    if (hurried) return;
    const givenUp = isChange && await clock.wait<true>(seconds, (end) => {
      waits.add(end);
      return () => waits.delete(end);
    });
    if (givenUp) throw new Error("the wait for it to settle was given up");
    settledAt = wanted;
  };
  const changes = ["set", "on", "off", "openWire"].filter((name) => Reflect.get(port, name))
    .map((name) => [name, slowed(name, Reflect.get(port, name).bind(port))]);
  return overriding(port, {
    ...Object.fromEntries(changes),
    cancel(): void {
      giveUp();
      port.cancel?.();
    },
    hurry(on: boolean): void {
      if ((hurried = on)) giveUp();
      port.hurry?.(on);
    },
  });
}
