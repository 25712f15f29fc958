import type { SignalLayout } from "./types.ts";

/** The bits of one byte that belong to a signal. */
export interface Piece {
  byte: number;
  shift: number;
  width: number;
}

/** A signal's bits byte by byte, the most significant first. */
export function piecesOf({ start, length, byteOrder }: SignalLayout): Piece[] {
  const pieces: Piece[] = [];
  const big = byteOrder === "big";
  let bit = start % 8;
  for (let left = length, byte = Math.floor(start / 8); left > 0; byte++) {
    const width = Math.min(left, big ? bit + 1 : 8 - bit);
    pieces.push({ byte, shift: big ? bit + 1 - width : bit, width });
    left -= width;
    bit = big ? 7 : 0;
  }
  return big ? pieces : pieces.reverse();
}

/** How long a payload must be to hold the signal. */
export function bytesNeeded(signal: SignalLayout): number {
  return Math.max(...piecesOf(signal).map(({ byte }) => byte)) + 1;
}

const scratch = new DataView(new ArrayBuffer(8));

/** Reads the raw integer exactly, however wide. The payload must hold the signal. */
export function exactRawReader(signal: SignalLayout): (data: Uint8Array) => bigint {
  const pieces = piecesOf(signal);
  const { signed, float, length } = signal;
  return (data) => {
    let raw = 0n;
    for (const { byte, shift, width } of pieces) {
      raw = raw << BigInt(width) | BigInt(data[byte] >> shift & (1 << width) - 1);
    }
    return signed && !float ? BigInt.asIntN(length, raw) : raw;
  };
}

function floatReader(signal: SignalLayout): (data: Uint8Array) => number {
  const { length, factor = 1, offset = 0 } = signal;
  const needed = bytesNeeded(signal);
  const pieces = piecesOf(signal);
  const aligned = pieces.every(({ width }) => width === 8);
  const readBits = exactRawReader(signal);
  return (data) => {
    if (data.length < needed) return NaN;
    if (aligned) { for (let i = 0; i < pieces.length; i++) scratch.setUint8(i, data[pieces[i].byte]); }
    else scratch.setBigUint64(0, readBits(data) << BigInt(64 - length));
    return (length === 32 ? scratch.getFloat32(0) : scratch.getFloat64(0)) * factor + offset;
  };
}

/**
 * A function that gives the signal's physical value in a payload, or `NaN` if the payload is too short for it.
 * It ignores multiplexing, and later edits to `signal`.
 */
export function signalReader(signal: SignalLayout): (data: Uint8Array) => number {
  if (signal.float) return floatReader(signal);
  const { factor = 1, offset = 0 } = signal;
  const needed = bytesNeeded(signal);
  const [top, ...rest] = piecesOf(signal);
  // The top piece carries the sign: shifting it up to bit 31 and back extends that, and the mask undoes it.
  const first = top.byte;
  const up = 32 - top.shift - top.width;
  const down = 32 - top.width;
  const keep = signal.signed ? -1 : (1 << top.width) - 1;
  if (rest.length === 0) {
    return (data) => data.length < needed ? NaN : (data[first] << up >> down & keep) * factor + offset;
  }
  if (rest.length === 1) {
    const { byte, shift, width } = rest[0];
    const mask = (1 << width) - 1;
    return (data) =>
      data.length < needed
        ? NaN
        : ((data[first] << up >> down & keep) << width | data[byte] >> shift & mask) * factor + offset;
  }
  return (data) => {
    if (data.length < needed) return NaN;
    let raw = data[first] << up >> down & keep;
    for (let i = 0; i < rest.length; i++) {
      const { byte, shift, width } = rest[i];
      raw = raw * (1 << width) + (data[byte] >> shift & (1 << width) - 1);
    }
    return raw * factor + offset;
  };
}

/**
 * A function that puts a physical value into a payload, rounded to the nearest step, and leaves the other bits alone.
 * A value that the bits cannot hold is a `RangeError`, or with `saturate` the nearest that they can.
 * A `bigint` is written exactly if the signal is an unscaled integer.
 */
export function signalWriter(
  signal: SignalLayout & { name?: string },
  { saturate = false }: { saturate?: boolean } = {},
): (data: Uint8Array, value: number | bigint) => void {
  const { name = "the signal", length, float, signed, factor = 1, offset = 0 } = signal;
  const needed = bytesNeeded(signal);
  const pieces = piecesOf(signal).reverse();
  const [lowest, highest] = signed ? [-(2 ** (length - 1)), 2 ** (length - 1) - 1] : [0, 2 ** length - 1];
  const exactHighest = (1n << BigInt(signed ? length - 1 : length)) - 1n;

  function put(data: Uint8Array, raw: number | bigint): void {
    for (const { byte, shift, width } of pieces) {
      const size = 1 << width;
      const bits = (typeof raw === "bigint" ? Number(raw & 0xFFn) : raw) & size - 1;
      raw = typeof raw === "bigint" ? raw >> BigInt(width) : Math.floor(raw / size);
      data[byte] = data[byte] & ~(size - 1 << shift) | bits << shift;
    }
  }

  return (data, value) => {
    if (data.length < needed) {
      throw new RangeError(`Cannot write ${name} into ${data.length} bytes: it needs ${needed}`);
    }
    const scaled = factor === 0 ? 0 : (Number(value) - offset) / factor;
    if (float) {
      if (length === 32) scratch.setFloat32(0, scaled);
      else scratch.setFloat64(0, scaled);
      return put(data, length === 32 ? scratch.getUint32(0) : scratch.getBigUint64(0));
    }
    const raw = typeof value === "bigint" && factor === 1 && offset === 0 ? value : Math.round(scaled);
    const tooHigh = length > 53 ? raw > exactHighest : raw > highest;
    if (raw >= lowest && !tooHigh) return put(data, raw);
    if (saturate && !Number.isNaN(raw)) return put(data, tooHigh ? exactHighest : lowest);
    const [low, high] = [lowest, highest].map((end) => end * factor + offset).sort((a, b) => a - b);
    throw new RangeError(`Cannot encode ${value} in ${name}: its ${length} bits hold ${low} to ${high}`);
  };
}
