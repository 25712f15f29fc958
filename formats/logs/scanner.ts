/** The value of each byte as a hex digit, or -1. */
export const HEX_VALUE: Int8Array = Int8Array.from({ length: 256 }, (_, byte) => {
  const value = parseInt(String.fromCharCode(byte), 16);
  return Number.isNaN(value) ? -1 : value;
});

export const LF = 0x0A, CR = 0x0D, SPACE = 0x20;
const ZERO = 0x30, POINT = 0x2E, COMMA = 0x2C;
/** Later stamps are not exact as microseconds. */
const MAX_SECONDS = 9e9;
const MICROS_PER_LAST_DIGIT = [1e6, 1e5, 1e4, 1e3, 100, 10, 1];

/** The value of each two bytes as a pair of hex digits, or -1. */
export const HEX_PAIR: Int16Array = new Int16Array(2 ** 16).fill(-1);
const HEX_DIGITS = [...HEX_VALUE.keys()].filter((byte) => HEX_VALUE[byte] >= 0);
for (const high of HEX_DIGITS) {
  for (const low of HEX_DIGITS) HEX_PAIR[low << 8 | high] = HEX_VALUE[high] << 4 | HEX_VALUE[low];
}

/** The value of four decimal digits, the first in the word's low byte, or -1. */
export function fourDigits(word: number): number {
  const digits = word ^ 0x30303030;
  if ((digits | digits + 0x06060606) & 0xF0F0F0F0) return -1;
  const pairs = Math.imul(digits, 10) + (digits >> 8) & 0x00FF00FF;
  return (pairs & 0xFF) * 100 + (pairs >> 16);
}

/** Up to 32 bytes, in a form that is quick to compare. Longer text matches nothing. */
export class ShortText {
  /** For each four bytes, a word of text and a word that masks it. */
  readonly words: Int32Array = new Int32Array(16);
  length = 0;

  set(bytes: Uint8Array, start = 0, end: number = bytes.length): this {
    const words = this.words.fill(0);
    this.length = end - start > 32 ? 0 : end - start;
    for (let i = 0; i < this.length; i++) {
      words[2 * (i >> 2)] |= bytes[start + i] << 8 * (i & 3);
      words[2 * (i >> 2) + 1] |= 0xFF << 8 * (i & 3);
    }
    return this;
  }
}

/**
 * Reads fields straight from a log's bytes, making no strings. Every line ends in a line end, at which each method
 * stops, so none checks bounds; `bytes` must go on for 64 bytes past the last.
 */
export class Scanner {
  /** The position of the next byte. */
  at = 0;
  /** Where the whole lines end. */
  end = 0;
  /** What `stamp` read. */
  micros = NaN;

  readonly view: DataView;
  readonly #second = new ShortText();
  /** The whole seconds of the last stamp. */
  secondMicros = NaN;

  constructor(readonly bytes: Uint8Array) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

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
    for (let digit; (digit = bytes[at] - ZERO) >= 0 && digit <= 9; at++) value = Math.imul(value, 10) + digit | 0;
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
    // Most stamps are in the same second as the one before.
    if (!this.takeText(this.#second) && !this.#newSecond()) return false;
    const { bytes, at: start } = this;
    let at = start;
    let fraction = fourDigits(this.view.getInt32(at, true));
    if (fraction < 0) fraction = 0;
    else at += 4;
    for (let digit; (digit = bytes[at] - ZERO) >= 0 && digit <= 9; at++) fraction = Math.imul(fraction, 10) + digit | 0;
    if (at - start > 6) return false;
    this.at = at;
    this.micros = this.secondMicros + fraction * MICROS_PER_LAST_DIGIT[at - start];
    return true;
  }

  /** Reads whole seconds and the decimal sign, and remembers them. */
  #newSecond(): boolean {
    const { bytes, at: start } = this;
    let at = start;
    let seconds = 0;
    for (let digit; (digit = bytes[at] - ZERO) >= 0 && digit <= 9; at++) seconds = seconds * 10 + digit;
    if (at === start || at - start > 10 || seconds > MAX_SECONDS) return false;
    if (bytes[at] !== POINT && bytes[at] !== COMMA) return false;
    this.at = at + 1;
    this.#second.set(bytes, start, this.at);
    this.secondMicros = seconds * 1e6;
    return true;
  }

  /** Passes over this text if it is next. */
  takeText({ words, length }: ShortText): boolean {
    const view = this.view;
    const at = this.at;
    if (length === 0) return false;
    for (let i = 0; i < length; i += 4) {
      if ((view.getInt32(at + i, true) & words[(i >> 1) + 1]) !== words[i >> 1]) return false;
    }
    this.at = at + length;
    return true;
  }

  /** Reads pairs of hex digits with nothing between them, as many as there are or fit, and gives their number. */
  packedBytes(into: Uint8Array): number {
    const view = this.view;
    let at = this.at;
    let count = 0;
    for (let byte; count < 64 && (byte = HEX_PAIR[view.getUint16(at, true)]) >= 0; at += 2) {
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
