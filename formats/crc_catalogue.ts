import type { Crc8 } from "./crc.ts";

/** A CRC with a name. */
export interface NamedCrc8 extends Crc8 {
  /** As in the CRC RevEng catalogue. */
  name: string;
}

const ROWS: [name: string, polynomial: number, init: number, reflected: boolean, xorOut: number][] = [
  ["AUTOSAR", 0x2F, 0xFF, false, 0xFF],
  ["BLUETOOTH", 0xA7, 0x00, true, 0x00],
  ["CDMA2000", 0x9B, 0xFF, false, 0x00],
  ["DARC", 0x39, 0x00, true, 0x00],
  ["DVB-S2", 0xD5, 0x00, false, 0x00],
  ["GSM-A", 0x1D, 0x00, false, 0x00],
  ["GSM-B", 0x49, 0x00, false, 0xFF],
  ["HITAG", 0x1D, 0xFF, false, 0x00],
  ["I-432-1", 0x07, 0x00, false, 0x55],
  ["I-CODE", 0x1D, 0xFD, false, 0x00],
  ["LTE", 0x9B, 0x00, false, 0x00],
  ["MAXIM-DOW", 0x31, 0x00, true, 0x00],
  ["MIFARE-MAD", 0x1D, 0xC7, false, 0x00],
  ["NRSC-5", 0x31, 0xFF, false, 0x00],
  ["OPENSAFETY", 0x2F, 0x00, false, 0x00],
  ["ROHC", 0x07, 0xFF, true, 0x00],
  ["SAE-J1850", 0x1D, 0xFF, false, 0xFF],
  ["SMBUS", 0x07, 0x00, false, 0x00],
  ["TECH-3250", 0x1D, 0xFF, true, 0x00],
  ["WCDMA", 0x9B, 0x00, true, 0x00],
];

/** The 8-bit CRCs in common use. */
export const CRC8_CATALOGUE: readonly NamedCrc8[] = ROWS.map(([name, polynomial, init, reflected, xorOut]) => (
  { name: `CRC-8/${name}`, polynomial, init, reflectIn: reflected, reflectOut: reflected, xorOut }
));

function bare(name: string): string {
  return name.toUpperCase().replace(/[^A-Z0-9]/g, "").replace(/^CRC8/, "");
}

/** Looks a CRC up; letter case, punctuation and the leading `CRC-8/` do not matter. */
export function crc8Named(name: string): NamedCrc8 | undefined {
  return CRC8_CATALOGUE.find((entry) => bare(entry.name) === bare(name));
}
