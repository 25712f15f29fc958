import type { OutgoingFrame } from "../../../rig/frame.ts";
import type { Settings } from "../profile.ts";

/** A channel that stands in for a thermistor. */
export type ThermistorChannel = `thermistor${1 | 2 | 3 | 4 | 5 | 6 | 7 | 8}` | "remoteThermistor";

/** Where a pack temperature comes from: a resistor, or an expansion module by its number from 0. */
export type TemperatureSource = ThermistorChannel | number;

/** The identifier of the first expansion module's temperatures. */
export const MODULE_ID = 0x1839F380;
const CLAIM_ID = 0x18EEFF80;
const THERMISTORS_IN_A_MODULE = 2;
const FAULT_BIT = 0x80;

/** The channel of one of the unit's own thermistors, counted from 1. */
export function thermistorChannel(number: number): ThermistorChannel {
  return `thermistor${number}` as ThermistorChannel;
}

/** Every source of a pack temperature that the profile names. */
export function temperatureSources({ thermistors, cells }: Settings): TemperatureSource[] {
  return [
    ...thermistors.populated.map(thermistorChannel),
    ...cells.remote_modules > 0 ? ["remoteThermistor" as const] : [],
    ...Array(thermistors.expansion_modules).keys(),
  ];
}

/** What an expansion module sends every 100 ms. */
export function moduleFrame(module: number, lowest: number, highest: number, faulty = false): OutgoingFrame {
  const data = Uint8Array.of(
    module,
    lowest,
    highest,
    Math.round((lowest + highest) / 2),
    THERMISTORS_IN_A_MODULE | (faulty ? FAULT_BIT : 0),
    1,
    0,
    0,
  );
  data[7] = data.reduce((sum, byte) => sum + byte, 0x39 + 8);
  return { id: MODULE_ID + module, extended: true, data };
}

/** What it sends every 200 ms to claim its address. */
export function claimFrame(module: number): OutgoingFrame {
  const data = Uint8Array.of(0xF3, 0x00, 0x80, 0xF3, module << 3, 0x40, 0x1E, 0x90);
  return { id: CLAIM_ID + module, extended: true, data };
}
