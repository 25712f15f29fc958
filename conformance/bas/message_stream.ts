import type { WatchContext } from "../../rig/clause.ts";
import { type Findings, inconclusive, note } from "../../rig/findings.ts";
import { type Frame, hexId } from "../../rig/frame.ts";
import type { StreamFacts } from "../../rig/frame_stream.ts";
import { fitsOther, noMessage } from "./evidence.ts";
import { decode, type Layout, LENGTH, type Message, otherLayout } from "./message.ts";
import type { Profile } from "./profile.ts";
import { THRESHOLD } from "./specified.ts";

/** Tells the sensor's frames from another node's, in any reading: by the threshold, or by a counter among zeros. */
export class Shape {
  frames = 0;
  /** How many frames fit each reading. */
  readonly fits = { high_first: 0, low_first: 0, 5: 0, 6: 0 };
  #byte5 = -2;
  #byte6 = -2;

  take(data: Uint8Array): void {
    const { fits } = this;
    this.frames++;
    if (data.length < 4) return;
    if ((data[2] << 8 | data[3]) === THRESHOLD) fits.high_first++;
    else if ((data[3] << 8 | data[2]) === THRESHOLD) fits.low_first++;
    if (data.length < LENGTH - 1 || data[4] >= 0x20) return;
    if (data[6] === (this.#byte6 + 1) % 16 && data[5] === 0) fits[6]++;
    else if (data[5] === (this.#byte5 + 1) % 16 && data[6] === 0) fits[5]++;
    this.#byte5 = data[5];
    this.#byte6 = data[6];
  }

  /** Whether too many frames had it for chance. */
  get seen(): boolean {
    return this.frames > 0 && Math.max(...Object.values(this.fits)) >= this.frames / 4;
  }
}

/** The frames on the sensor's identifier, decoded once for all watchers. */
export class MessageStream {
  readonly ids: readonly number[];
  /** The frames with the 11-bit identifier, of any length. */
  readonly shape = new Shape();
  /** How many of them were long enough to decode. */
  messages = 0;
  /** How many of those had a concentration above their threshold. */
  above = 0;
  /** Whether the present frame is one of those. */
  decoded = false;
  /** Its fields. */
  readonly message: Message;
  readonly #profile: Profile;

  constructor(profile: Profile) {
    this.#profile = profile;
    this.ids = [profile.identifier];
    this.message = decode(new Uint8Array(LENGTH), profile);
  }

  frame({ extended, data }: Frame): void {
    this.decoded = !extended && data.length >= LENGTH - 1;
    if (extended) return;
    this.shape.take(data);
    if (!this.decoded) return;
    this.messages++;
    const { concentration, threshold } = decode(data, this.#profile, this.message);
    if (concentration > threshold) this.above++;
  }

  /** Holds a pass back, and qualifies a failure, when the frames may not be a sensor's at all. */
  doubt({ origin }: StreamFacts): Findings {
    if (this.shape.frames === 0) return inconclusive(noMessage(this.#profile));
    const foreign = `frames on ${hexId(this.ids[0])} do not look like the sensor's: another node may use it`;
    return origin === "capture" && !this.shape.seen && [inconclusive(`the ${foreign}`), note(`The ${foreign}`)];
  }

  /** Names the setting, when most frames fit the sources' other reading of it. */
  otherReading(setting: keyof Layout): Findings {
    const other = otherLayout(this.#profile)[setting];
    return this.shape.fits[other] > this.messages / 2 && note(fitsOther(setting, other));
  }
}

/** For `share`. */
export function messageStream({ profile }: WatchContext<Profile>): MessageStream {
  return new MessageStream(profile);
}
