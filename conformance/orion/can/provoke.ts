import type { OutgoingFrame } from "../../../rig/frame.ts";
import type { Pack, ThermistorChannel } from "../pack/mod.ts";
import { claimFrame, moduleFrame } from "../pack/thermistors.ts";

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

/** In the count of an expansion module's frame: one of its thermistors is faulty. */
const MODULE_FAULT = 0x80;

/** Plays the expansion modules at the resting temperature, and gives the means to have them report a fault. */
export function playFallibleModules({ bench: { can }, settings }: Pack): (faulty: boolean) => void {
  const modules = [...Array(settings.thermistors.expansion_modules).keys()];
  const { temperature_c } = settings.test;
  let flag = 0;
  const frameOf = (module: number): OutgoingFrame => {
    const frame = moduleFrame(module, temperature_c, temperature_c);
    const data = Uint8Array.from(frame.data);
    data[4] += flag;
    data[7] += flag;
    return { ...frame, data };
  };
  if (modules.length > 0) {
    can.sendEvery(0.2, () => modules.map(claimFrame));
    can.sendEvery(0.1, () => modules.map(frameOf));
  }
  return (faulty) => void (flag = faulty ? MODULE_FAULT : 0);
}
