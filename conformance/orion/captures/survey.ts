import type { WatchContext } from "../../../rig/clause.ts";
import type { Frame } from "../../../rig/frame.ts";
import type { Profile } from "../profile.ts";
import type { Wire } from "../wire/layout.ts";
import type { SignalName } from "../wire/names.ts";
import { type Copy, Tally } from "./tally.ts";

export type Context = WatchContext<Profile>;

/** Owners number their own messages on from the factory's. */
const USUAL_IDS = Array.from({ length: 16 }, (_, n) => 0x6B0 + n);

/** The one pass over the frames that all the watchers share. */
export class Survey {
  readonly ids: number[];
  /** The programmable messages. */
  readonly messages: Tally[];
  readonly cellBroadcast?: Tally;
  /** The identifiers that were seen, are usually an Orion's, and are not listed. */
  readonly unlisted: Set<number> = new Set();
  /** The latest frame's tally. */
  latest?: Tally;
  /** Called after each frame, while any is there. */
  readonly pending: { recheck(): void }[] = [];
  readonly #standard: (Tally | undefined)[] = Array(0x800).fill(undefined);
  readonly #extended = new Map<number, Tally>();

  constructor(readonly wire: Wire) {
    const lateBy = wire.can.late_by_ms / 1000;
    this.messages = wire.messages.map((message) => new Tally(message, lateBy));
    this.cellBroadcast = wire.cellBroadcast && new Tally(wire.cellBroadcast, lateBy);
    for (const tally of this.all.toReversed()) {
      const { id, extended } = tally.message;
      if (extended) this.#extended.set(id, tally);
      else this.#standard[id] = tally;
    }
    this.ids = [...this.all.map(({ message }) => message.id), ...USUAL_IDS];
  }

  /** The messages and the cell broadcast. */
  get all(): Tally[] {
    return this.cellBroadcast ? [...this.messages, this.cellBroadcast] : this.messages;
  }

  /** Every place where a signal is sent. Ask before the first frame. */
  copiesOf(name: SignalName): Copy[] {
    return this.messages.flatMap((tally) => tally.copiesOf(name));
  }

  frame(frame: Frame): void {
    const tally = frame.extended ? this.#extended.get(frame.id) : this.#standard[frame.id];
    if (tally === undefined) {
      if (!frame.extended && frame.id >> 4 === USUAL_IDS[0] >> 4) this.unlisted.add(frame.id);
      return;
    }
    this.latest = tally;
    tally.add(frame);
    const { pending } = this;
    for (let i = pending.length - 1; i >= 0; i--) pending[i].recheck();
  }
}

function makeSurvey({ profile }: Context): Survey {
  return new Survey(profile.wire);
}

export function surveyOf(context: Context): Survey {
  return context.share(makeSurvey);
}
