import type { InstrumentPlan, Objection } from "../driver.ts";

/** Objects to a second channel on an adapter that has one bus. */
export function oneBus({ name, channels }: InstrumentPlan<unknown, unknown>): Objection | undefined {
  if (channels.length < 2) return undefined;
  return { channel: channels[1].name, problem: `${name} already gives ${channels[0].name}; add an instrument per bus` };
}
