import type { Pack } from "../pack/mod.ts";

/** Leaves only always-on power, and waits for the agreed time and then, well past it, for the bus to fall silent. */
export async function fallAsleep(pack: Pack): Promise<void> {
  const { bench: { can, clock }, settings: { tolerances, test } } = pack;
  await pack.power("sleep");
  await clock.sleep(tolerances.sleep_s);
  const deadline = clock.now() + 3 * tolerances.sleep_s;
  while (await can.next(() => true, test.power_off_s) && clock.now() < deadline) await clock.sleep(0.1);
}
