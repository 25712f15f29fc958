import { StampQuality } from "./stamp_quality.ts";

/** 29-bit identifiers past this many on one bus are not remembered, so that memory stays bounded. */
const MAX_REMEMBERED_IDS = 16_384;

/** What is kept of one bus of a log. */
export class Channel {
  readonly stamps: StampQuality = new StampQuality();
  frames = 0;
  /** The latest stamp, in microseconds. */
  previous = NaN;
  /** The last payload length of each identifier, or -1. */
  readonly #standard = new Int8Array(0x800).fill(-1);
  readonly #extended = new Map<number, number>();

  constructor(readonly name: string, readonly selected: boolean) {}

  /** Notes that a frame was seen. */
  remember(id: number, extended: boolean, length: number): void {
    if (!extended && id < 0x800) this.#standard[id] = length;
    else if (this.#extended.get(id) !== length && this.#extended.size < MAX_REMEMBERED_IDS) {
      this.#extended.set(id, length);
    }
  }

  /** The payload length of the last frame with this identifier, or -1 if there was none. */
  lastLength(id: number, extended: boolean): number {
    return !extended && id < 0x800 ? this.#standard[id] : this.#extended.get(id) ?? -1;
  }

  /** The identifiers seen on both buses. */
  sharedWith(other: Channel): number[] {
    return [
      ...this.#standard.keys().filter((id) => this.#standard[id] >= 0 && other.#standard[id] >= 0),
      ...this.#extended.keys().filter((id) => other.#extended.has(id)),
    ];
  }
}
