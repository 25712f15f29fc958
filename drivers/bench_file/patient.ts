import type { Clock } from "../../rig/clock.ts";
import type { Port } from "../../rig/ports.ts";
import { overriding } from "./wrap.ts";

const PATIENCE = 10;
const RETRY = 0.25;

/** Since when an instrument has been out of reach. Its ports share this. */
export interface Outage {
  since?: number;
}

/**
 * The port, with a `recover` that waits for an instrument to come back. Otherwise a cable that is out for a moment
 * would spoil every clause that is left, each within milliseconds. One outage is waited for only once.
 */
export function patient(port: Port, outage: Outage, clock: Clock): Port {
  if (!port.recover) return port;
  const recover = async (): Promise<void> => {
    while (true) {
      const began = clock.now();
      try {
        await port.recover!();
        return outage.since = undefined;
      } catch (thrown) {
        if (clock.now() > (outage.since ??= began) + PATIENCE) throw thrown;
        await clock.sleep(RETRY);
      }
    }
  };
  return overriding(port, { recover });
}
