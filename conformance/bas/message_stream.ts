import type { WatchContext } from "../../rig/clause.ts";
import { type Finding, inconclusive } from "../../rig/findings.ts";
import { type Frame, hexId } from "../../rig/frame.ts";
import type { StreamFacts } from "../../rig/frame_stream.ts";
import { noMessage } from "./evidence.ts";
import { decode, LENGTH, type Message, otherLayout } from "./message.ts";
import type { Profile } from "./profile.ts";
import { THRESHOLD } from "./specified.ts";

/** Tells the sensor's frames from another node's: by the threshold, or by a counter among zeros, in any reading. */
class Shape {
  /** Whether any frame so far had it. */
  seen = false;
  #before = -2;

  take({ data }: Frame): void {
    if (this.seen || data.length < 4) return;
    const counter = data[5] * data[6] === 0 && data[5] + data[6] < 16 && data[4] < 0x20 ? data[5] + data[6] : -2;
    this.seen = (data[2] << 8 | data[3]) === THRESHOLD || (data[3] << 8 | data[2]) === THRESHOLD ||
      (counter === this.#before + 1 && counter > 1);
    this.#before = counter;
  }
}

/** The frames on the sensor's identifier, decoded once for all watchers. */
export class MessageStream {
  readonly ids: readonly number[];
  /** Frames with the 11-bit identifier, of any length. */
  frames = 0;
  /** Those long enough to decode. */
  messages = 0;
  /** Whether the present frame is one of those. */
  decoded = false;
  /** Its fields. */
  readonly message: Message;
  /** Its fields by the sources' other readings. */
  readonly otherwise: Message;
  readonly shape = new Shape();
  readonly #profile: Profile;
  readonly #other: ReturnType<typeof otherLayout>;

  constructor(profile: Profile) {
    this.#profile = profile;
    this.#other = otherLayout(profile);
    this.ids = [profile.identifier];
    this.message = decode(new Uint8Array(LENGTH), profile);
    this.otherwise = { ...this.message };
  }

  frame(frame: Frame): void {
    this.decoded = !frame.extended && frame.data.length >= LENGTH - 1;
    if (frame.extended) return;
    this.frames++;
    this.shape.take(frame);
    if (!this.decoded) return;
    this.messages++;
    decode(frame.data, this.#profile, this.message);
    decode(frame.data, this.#other, this.otherwise);
  }

  /** Holds a pass back when the frames may not be a sensor's at all. */
  doubt({ origin }: StreamFacts): Finding | false {
    if (this.frames === 0) return inconclusive(noMessage(this.#profile));
    const foreign = `no frame on ${
      hexId(this.ids[0])
    } looks like the sensor's, so another node may use that identifier`;
    return origin === "capture" && !this.shape.seen && inconclusive(foreign);
  }
}

/** For `share`. */
export function messageStream({ profile }: WatchContext<Profile>): MessageStream {
  return new MessageStream(profile);
}
