import { crc8Named } from "../../../formats/crc_catalogue.ts";
import type { Random } from "../random.ts";
import type { CrcSettings, Settings } from "./settings.ts";

function mirrored(byte: number): number {
  let result = 0;
  for (let bit = 0; bit < 8; bit++) result = result << 1 | byte >> bit & 1;
  return result;
}

function chosen({ crc }: Settings, random: Random): CrcSettings {
  if (typeof crc !== "string") return crc;
  const named = crc8Named(crc);
  if (named) {
    const { polynomial, init, reflectIn, reflectOut, xorOut } = named;
    return { polynomial, init, reflect_in: reflectIn, reflect_out: reflectOut, xor_out: xorOut };
  }
  // No source names the algorithm, so each unit has one that automotive firmware might.
  const [polynomial] = random.shuffled([0x07, 0x1D, 0x2F, 0x31, 0x9B, 0xD5]);
  const [reflected, inverted] = [random.next() < 0.3, random.next() < 0.5 ? 0xFF : 0];
  return { polynomial, init: inverted, reflect_in: reflected, reflect_out: reflected, xor_out: inverted };
}

/** Gives byte 7 for the bytes before it, bit by bit as a small processor would. */
export function checkByte(settings: Settings, random: Random): (bytes: Uint8Array) => number {
  if (settings.byte_7 === "eeprom_fault") return () => 0;
  const { polynomial, init, reflect_in, reflect_out, xor_out } = chosen(settings, random);
  return (bytes) => {
    let register = init;
    for (const byte of bytes) {
      register ^= reflect_in ? mirrored(byte) : byte;
      for (let bit = 0; bit < 8; bit++) register = (register << 1 ^ (register & 0x80 ? polynomial : 0)) & 0xFF;
    }
    return (reflect_out ? mirrored(register) : register) ^ xor_out;
  };
}
