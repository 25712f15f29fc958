import type { DigitalInChannel } from "../channels.ts";
import { CannotRun } from "../errors.ts";
import type { DigitalInPort } from "../ports.ts";
import type { Timed } from "../attempt.ts";
import type { Wire } from "./wire.ts";

const POLL_INTERVAL = 0.02;

/** A digital input, and the call that starts to record its edges. */
export function digitalInChannel(
  { name, port, attempt }: Wire<DigitalInPort>,
): DigitalInChannel & { watch(): Promise<void> } {
  const { info } = port;
  const waiters = new Set<(level: boolean) => void>();
  let level: boolean | undefined;
  let watching: Promise<void> | undefined;

  const read = (): Promise<Timed<boolean>> => attempt.call(name, () => port.read(), info.manual);
  const changed = (to: boolean, when: { t: number; spread?: number }): void => {
    if (to === level) return;
    attempt.record(name, level === undefined ? "initial" : "edge", to, when);
    level = to;
    for (const waiter of [...waiters]) waiter(to);
  };
  // All that polling knows of an edge is that it fell between two reads.
  const poll = async (last: Timed<boolean>): Promise<void> => {
    while (true) {
      await attempt.clock.sleep(info.pollInterval ?? POLL_INTERVAL);
      const next = await read();
      const [from, to] = [last.t - last.spread, next.t + next.spread];
      changed(next.value, { t: (from + to) / 2, spread: (to - from) / 2 });
      last = next;
    }
  };
  const start = async (): Promise<void> => {
    const first = await read();
    changed(first.value, first);
    if (!port.onEdge) return void poll(first);
    attempt.untilClosed(port.onEdge((to, t) => changed(to, { t })));
    // It may have changed between the read and the subscription.
    const second = await read();
    changed(second.value, second);
  };
  const watch = (): Promise<void> => info.manual ? Promise.resolve() : watching ??= start();

  return {
    info,
    watch,
    async read(): Promise<boolean> {
      const reading = await read();
      attempt.record(name, "read", reading.value, reading);
      return reading.value;
    },
    async waitFor(wanted, timeout): Promise<boolean> {
      if (info.manual) throw new CannotRun(`${name} is read by hand, so its edges cannot be timed`);
      await watch();
      if (level === wanted) return true;
      const reached = await attempt.clock.wait<true>(timeout, (deliver) => {
        const waiter = (now: boolean): void => now === wanted ? deliver(true) : undefined;
        waiters.add(waiter);
        return () => waiters.delete(waiter);
      });
      return reached ?? false;
    },
  };
}
