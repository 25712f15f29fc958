/** Takes the next piece of a file, all of it. The bytes are its to keep. */
export type Write = (bytes: Uint8Array) => void;

const PIECE_BYTES = 64 * 1024;
/** No line is longer. */
const LINE_BYTES = 1024;
const DIGITS = new TextEncoder().encode("0123456789ABCDEF");

/** Builds lines of ASCII as bytes, several times as fast as joining strings. */
export class TextBuffer {
  readonly #write: Write;
  readonly #bytes = new Uint8Array(PIECE_BYTES + LINE_BYTES);
  #at = 0;

  constructor(write: Write) {
    this.#write = write;
  }

  text(ascii: string): this {
    for (let i = 0; i < ascii.length; i++) this.#bytes[this.#at++] = ascii.charCodeAt(i);
    return this;
  }

  hex(value: number, digits: number): this {
    for (let shift = 4 * digits - 4; shift >= 0; shift -= 4) this.#bytes[this.#at++] = DIGITS[value >>> shift & 15];
    return this;
  }

  /** A whole number below 2^32, filled to `width` on its left. */
  decimal(value: number, width: number, fill: string): this {
    let digits = 1;
    for (let limit = 10; value >= limit; limit *= 10) digits++;
    for (let i = digits; i < width; i++) this.#bytes[this.#at++] = fill.charCodeAt(0);
    for (let i = digits - 1, left = value >>> 0; i >= 0; i--, left = left / 10 >>> 0) {
      this.#bytes[this.#at + i] = DIGITS[left % 10];
    }
    this.#at += digits;
    return this;
  }

  /** Microseconds as seconds with six decimals. */
  seconds(micros: number, width: number, fill: string): this {
    const whole = Math.floor(micros / 1e6);
    return this.decimal(whole, width, fill).text(".").decimal(micros - whole * 1e6, 6, "0");
  }

  bytes(data: Uint8Array): this {
    for (let i = 0; i < data.length; i++) this.hex(data[i], 2);
    return this;
  }

  /** Each byte after a space. */
  spacedBytes(data: Uint8Array): this {
    for (let i = 0; i < data.length; i++) this.text(" ").hex(data[i], 2);
    return this;
  }

  endLine(): void {
    this.#bytes[this.#at++] = 0x0A;
    if (this.#at >= PIECE_BYTES) this.flush();
  }

  flush(): void {
    if (this.#at > 0) this.#write(this.#bytes.slice(0, this.#at));
    this.#at = 0;
  }
}
