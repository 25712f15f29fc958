import type { Pack, ThermistorChannel } from "../pack/mod.ts";

function shortable(pack: Pack): ThermistorChannel | undefined {
  return pack.thermistors.filter((source) => typeof source === "string").find((name) => pack.bench[name].canSet(0));
}

/** Whether the bench can make a fault that sets a trouble code. */
export function canProvokeCode(pack: Pack): boolean {
  return pack.canSetCurrent || shortable(pack) !== undefined;
}

/** Unplugs the current sensor and shorts a thermistor, as far as the bench can, until their codes are due. */
export async function provokeCode(pack: Pack): Promise<void> {
  const thermistor = shortable(pack);
  if (pack.canSetCurrent) await pack.setSensorVolts({ low: 0, high: 0 });
  if (thermistor) await pack.bench[thermistor].set(0);
  await pack.bench.clock.sleep(pack.settings.tolerances.fault_s);
  await pack.rest();
}
