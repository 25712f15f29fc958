import type { Trace } from "../clause.ts";
import type { Pack } from "../pack/mod.ts";
import { readCodes } from "../wire/mod.ts";

/** As a step of that name: listens for a while, and asks over OBD2, for a unit that broadcasts nothing. */
export function listen({ bench }: Pack, name: string, data: object = {}): Promise<void> {
  return bench.step(name, data, async () => {
    await bench.clock.sleep(1);
    await readCodes(bench);
  });
}

/** Whether the unit sent anything in such a step. */
export function spoke(step: Trace): boolean {
  return step.stream("can").frames > 0;
}
