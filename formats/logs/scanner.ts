/** The value of each byte as a hex digit, or -1. */
export const HEX_VALUE: Int8Array = Int8Array.from({ length: 256 }, (_, byte) => {
  const value = parseInt(String.fromCharCode(byte), 16);
  return Number.isNaN(value) ? -1 : value;
});

export const LF = 0x0A, CR = 0x0D, SPACE = 0x20;
const ZERO = 0x30, POINT = 0x2E, COMMA = 0x2C;
const MICROS_PER_LAST_DIGIT = [1e6, 1e5, 1e4, 1e3, 100, 10, 1];

/**
 * Reads fields straight from a log's bytes, making no strings. Every line ends in a line end, at which each method
 * stops, so none checks bounds.
 */
export class Scanner {
  /** The position of the next byte. */
  at = 0;
  /** What `stamp` read. */
  micros = NaN;

  constructor(readonly bytes: Uint8Array) {}

  /** Passes over this byte if it is next. */
  take(byte: number): boolean {
    if (this.bytes[this.at] !== byte) return false;
    this.at++;
    return true;
  }

  /** Passes over spaces; false if there are none. */
  spaces(): boolean {
    const { bytes, at: start } = this;
    let at = start;
    while (bytes[at] === SPACE) at++;
    this.at = at;
    return at > start;
  }

  /** Passes over the line end if it is next. */
  lineEnd(): boolean {
    if (this.bytes[this.at] === CR && this.bytes[this.at + 1] === LF) this.at++;
    return this.take(LF);
  }

  /** A whole number of up to nine digits, or -1. */
  decimal(): number {
    const { bytes, at: start } = this;
    let at = start;
    let value = 0;
    for (let digit; (digit = bytes[at] - ZERO) >= 0 && digit <= 9; at++) value = value * 10 + digit | 0;
    this.at = at;
    return at > start && at - start <= 9 ? value : -1;
  }

  /** A hex number of up to 29 bits, or -1. */
  hex(): number {
    const { bytes, at: start } = this;
    let at = start;
    let value = 0;
    for (let digit; (digit = HEX_VALUE[bytes[at]]) >= 0; at++) value = value << 4 | digit;
    this.at = at;
    return at > start && at - start <= 8 && value >>> 29 === 0 ? value : -1;
  }

  /** Reads seconds with up to six decimals into `micros`. */
  stamp(): boolean {
    const { bytes, at: start } = this;
    let at = start;
    let seconds = 0;
    let digit;
    for (; (digit = bytes[at] - ZERO) >= 0 && digit <= 9; at++) seconds = seconds * 10 + digit | 0;
    const digits = at - start;
    if (digits === 0 || digits > 10 || digits === 10 && bytes[start] > ZERO + 3) return false;
    if (bytes[at] !== POINT && bytes[at] !== COMMA) return false;
    const point = ++at;
    let fraction = 0;
    for (; (digit = bytes[at] - ZERO) >= 0 && digit <= 9; at++) fraction = fraction * 10 + digit | 0;
    if (at - point > 6) return false;
    this.at = at;
    this.micros = (seconds >>> 0) * 1e6 + fraction * MICROS_PER_LAST_DIGIT[at - point];
    return true;
  }

  /** Reads pairs of hex digits with nothing between them, as many as there are or fit, and gives their number. */
  packedBytes(into: Uint8Array): number {
    const bytes = this.bytes;
    let at = this.at;
    let count = 0;
    for (let byte; count < 64 && (byte = HEX_VALUE[bytes[at]] << 4 | HEX_VALUE[bytes[at + 1]]) >= 0; at += 2) {
      into[count++] = byte;
    }
    this.at = at;
    return count;
  }

  /** Reads so many pairs of hex digits, each after one space. */
  spacedBytes(into: Uint8Array, count: number): boolean {
    const bytes = this.bytes;
    let at = this.at;
    for (let i = 0; i < count; i++, at += 3) {
      const byte = HEX_VALUE[bytes[at + 1]] << 4 | HEX_VALUE[bytes[at + 2]];
      if (bytes[at] !== SPACE || byte < 0) return false;
      into[i] = byte;
    }
    this.at = at;
    return true;
  }
}
