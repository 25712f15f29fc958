/** An 8-bit CRC, by the parameters that catalogues use. */
export interface Crc8 {
  /** Without its top bit, and never reflected. */
  polynomial: number;
  /** The register's start value. */
  init: number;
  /** Whether each byte enters lowest bit first. */
  reflectIn: boolean;
  /** Whether the register is mirrored at the end. */
  reflectOut: boolean;
  /** What the result is XORed with. */
  xorOut: number;
}

const MIRRORED = Uint8Array.from({ length: 256 }, (_, byte) => {
  let mirrored = 0;
  for (let bit = 0; bit < 8; bit++) mirrored |= (byte >> bit & 1) << 7 - bit;
  return mirrored;
});

const tables: Uint8Array[] = [];

function tableOf(polynomial: number): Uint8Array {
  if (tables[polynomial]) return tables[polynomial];
  const table = new Uint8Array(256);
  for (let byte = 1; byte < 256; byte++) {
    const half = table[byte >> 1];
    table[byte] = half << 1 ^ (half >> 7 ^ byte & 1) * polynomial;
  }
  return tables[polynomial] = table;
}

/** The CRC of the first `length` bytes. */
export function crc8(algorithm: Crc8, data: ArrayLike<number>, length: number = data.length): number {
  const table = tableOf(algorithm.polynomial);
  let register = algorithm.init;
  if (algorithm.reflectIn) { for (let i = 0; i < length; i++) register = table[register ^ MIRRORED[data[i]]]; }
  else for (let i = 0; i < length; i++) register = table[register ^ data[i]];
  return (algorithm.reflectOut ? MIRRORED[register] : register) ^ algorithm.xorOut;
}
