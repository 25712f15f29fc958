import type { SignalSettings } from "./settings.ts";

/** Where a value sits in a frame, and how it is scaled. */
export class Field {
  readonly #layout: Omit<SignalSettings, "name">;
  readonly #least: number;
  readonly #most: number;

  constructor(layout: Partial<SignalSettings> & { byte: number }) {
    const { byte, bit, bytes = 2, order = "big", signed = false, factor = 1, offset = 0 } = layout;
    this.#layout = { byte, bit, bytes, order, signed, factor, offset };
    const span = bit === undefined ? 2 ** (8 * bytes) : 2;
    this.#least = signed ? -span / 2 : 0;
    this.#most = this.#least + span - 1;
  }

  /** Writes into bytes that were zero. A value that does not fit is held at the field's end. */
  write(data: Uint8Array, value: number): void {
    const { byte, bit, bytes, order, factor, offset } = this.#layout;
    const raw = Math.max(this.#least, Math.min(this.#most, Math.round((value - offset) / factor)));
    if (bit !== undefined) return void (data[byte] |= raw << bit);
    const big = order === "big";
    for (let index = 0; index < bytes; index++) data[byte + (big ? bytes - 1 - index : index)] = raw >> 8 * index;
  }
}
