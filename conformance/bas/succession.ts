import type { WatchContext } from "../../rig/clause.ts";
import type { Frame } from "../../rig/frame.ts";
import { type MessageStream, messageStream } from "./message_stream.ts";
import type { Profile } from "./profile.ts";
import { PERIOD } from "./specified.ts";

/** A gap this long is a silence, not a late frame. */
const SILENCE = 2.5 * PERIOD;

/**
 * How a message follows the one before, as far as the frames alone can tell:
 * - `first`: no message came before it, or the last was too short to hold a counter;
 * - `next`: in the same burst, whatever its counter says;
 * - `lost`: the counter and the gap agree that frames are missing between them;
 * - `eco`: after a silence, with the counter going on or starting again;
 * - `jump`: after a silence, with a counter that does neither.
 */
export type Link = "first" | "next" | "lost" | "eco" | "jump";

/** Relates each message to the one before it. */
export class Succession {
  readonly ids: readonly number[];
  link: Link = "first";
  /** Seconds since the message before; `NaN` without stamps. */
  gap = NaN;
  /** How far the counter moved, from 1 to 16. */
  counts = 1;
  /** The counter of the message before. */
  before = -1;
  #counter = -1;
  #t = NaN;
  #period = PERIOD;

  constructor(readonly stream: MessageStream) {
    this.ids = stream.ids;
  }

  frame({ t, extended }: Frame): void {
    if (extended) return;
    if (!this.stream.decoded) {
      this.#counter = -1;
      this.#t = NaN;
      return;
    }
    this.before = this.#counter;
    this.#counter = this.stream.message.counter;
    this.counts = (this.#counter - this.before + 15 & 15) + 1;
    this.gap = t - this.#t;
    this.#t = t;
    this.link = this.before < 0 ? "first" : this.#classify();
    if (this.link === "next" && Math.abs(this.gap - PERIOD) < PERIOD / 2) this.#period += (this.gap - this.#period) / 4;
  }

  #classify(): Link {
    const { gap, counts } = this;
    if (!(gap > 1.5 * PERIOD)) return "next";
    if (counts === 1) return gap < SILENCE ? "next" : "eco";
    const missing = Math.abs(gap - counts * this.#period) < PERIOD / 4;
    // A counter starts again at 0, or at 1 if it is raised before sending. A long loss that ends there looks the same.
    if (this.#counter <= 1 && !(missing && counts < 5)) return "eco";
    return missing ? "lost" : gap < SILENCE ? "next" : "jump";
  }
}

/** For `share`. */
export function succession({ share }: WatchContext<Profile>): Succession {
  return new Succession(share(messageStream));
}
