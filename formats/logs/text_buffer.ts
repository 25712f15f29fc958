/** Takes the next piece of a file, all of it. */
export type Write = (bytes: Uint8Array) => void;

const PIECE_BYTES = 64 * 1024;
/** No line is longer, but for what `anyText` adds. */
const LINE_BYTES = 1024;
const ZERO = 0x30, POINT = 0x2E;
const encoder = new TextEncoder();

/** ASCII that is written often, in words of eight bytes. (No such word is a NaN, so each is copied faithfully.) */
export class Phrase {
  readonly words: number[] = [];
  readonly length: number;

  constructor(ascii: string) {
    const view = new DataView(encoder.encode(`${ascii}        `).buffer);
    for (let at = 0; at < ascii.length; at += 8) this.words.push(view.getFloat64(at, true));
    this.length = ascii.length;
  }
}

/** Builds lines as bytes, several times as fast as joining strings. */
export class TextBuffer {
  readonly #write: Write;
  readonly #bytes = new Uint8Array(PIECE_BYTES + LINE_BYTES);
  readonly #view = new DataView(this.#bytes.buffer);
  readonly #digits: Uint8Array;
  #at = 0;

  /** `write` is only lent the bytes. */
  constructor(write: Write, hexDigits: string = "0123456789ABCDEF") {
    this.#write = write;
    this.#digits = encoder.encode(hexDigits);
  }

  /** A short piece of ASCII. */
  text(ascii: string): this {
    const at = this.#at;
    for (let i = 0; i < ascii.length; i++) this.#bytes[at + i] = ascii.charCodeAt(i);
    this.#at = at + ascii.length;
    return this;
  }

  phrase({ words, length }: Phrase): this {
    const at = this.#at;
    for (let i = 0; i < words.length; i++) this.#view.setFloat64(at + 8 * i, words[i], true);
    this.#at = at + length;
    return this;
  }

  /** Text of any length and alphabet. */
  anyText(text: string): this {
    if (this.#at + 3 * text.length > PIECE_BYTES) this.flush();
    if (3 * text.length > PIECE_BYTES) this.#write(encoder.encode(text));
    else this.#at += encoder.encodeInto(text, this.#bytes.subarray(this.#at)).written;
    return this;
  }

  hex(value: number, digits: number): this {
    let at = this.#at;
    for (let shift = 4 * digits - 4; shift >= 0; shift -= 4) this.#bytes[at++] = this.#digits[value >>> shift & 15];
    this.#at = at;
    return this;
  }

  /** A whole number, filled to `width` on its left. */
  decimal(value: number, width = 0, fill = "0"): this {
    if (value > 0x7FFFFFFF) return this.text(String(value).padStart(width, fill));
    const bytes = this.#bytes;
    const start = this.#at;
    let digits = 1;
    for (let limit = 10; digits < 10 && value >= limit; limit = Math.imul(limit, 10)) digits++;
    let at = this.#at = start + Math.max(digits, width);
    for (let left = value | 0; digits > 0; digits--) {
      const tenth = left / 10 | 0;
      bytes[--at] = ZERO + left - Math.imul(tenth, 10);
      left = tenth;
    }
    while (at > start) bytes[--at] = fill.charCodeAt(0);
    return this;
  }

  /** Microseconds as seconds with six decimals. */
  seconds(micros: number, width = 0, fill = "0"): this {
    const whole = Math.floor(micros / 1e6);
    this.decimal(whole, width, fill);
    this.#bytes[this.#at++] = POINT;
    return this.decimal(micros - whole * 1e6 | 0, 6);
  }

  /** Takes back the zeros at the end of a number that has decimals, and the point if none is left. */
  trimZeros(): this {
    while (this.#bytes[this.#at - 1] === ZERO) this.#at--;
    if (this.#bytes[this.#at - 1] === POINT) this.#at--;
    return this;
  }

  bytes(data: Uint8Array): this {
    const digits = this.#digits;
    const view = this.#view;
    let at = this.#at;
    for (let i = 0; i < data.length; i++, at += 2) {
      view.setUint16(at, digits[data[i] >> 4] | digits[data[i] & 15] << 8, true);
    }
    this.#at = at;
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
    const length = this.#at;
    this.#at = 0;
    if (length > 0) this.#write(this.#bytes.subarray(0, length));
  }
}
