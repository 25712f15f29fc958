import { bytesNeeded, signalReader } from "../../../formats/dbc/mod.ts";
import { piecesOf } from "../../../formats/dbc/signal.ts";
import { copyFrame, type Frame, hexId } from "../../../rig/frame.ts";
import { type BoundSignal, checksumOf, stepOf, type WireMessage } from "../wire/layout.ts";
import type { SignalName } from "../wire/names.ts";
import { Intervals } from "./intervals.ts";
import { SumPattern } from "./sum_pattern.ts";

const TEMPERATURE: [number, number] = [-41, 86];

/** No unit reports a value outside these, so one that seems to is being read with the wrong layout. */
const POSSIBLE: Partial<Record<SignalName, [number, number]>> = {
  Pack_Current: [-2400, 2400],
  Pack_Inst_Voltage: [0, 2000],
  Pack_SOC: [0, 100],
  Pack_DCL: [0, 4000],
  Pack_CCL: [0, 4000],
  High_Temperature: TEMPERATURE,
  Low_Temperature: TEMPERATURE,
  Average_Temperature: TEMPERATURE,
  Populated_Cells: [1, 255],
};

/** One bit for each byte of a word that is not zero. */
function bytesOf(word: number): number {
  return (word & 0xFF ? 1 : 0) | (word & 0xFF00 ? 2 : 0) | (word & 0xFF0000 ? 4 : 0) | (word >>> 24 ? 8 : 0);
}

/** One place where a signal is sent, with its latest value. */
export class Copy {
  value = NaN;
  impossible = false;
  /** Called after a frame has changed the value. */
  readonly followers: (() => void)[] = [];
  readonly name: SignalName;
  readonly step: number;
  /** One bit for each byte that it takes. */
  readonly bytes: number;
  readonly when: BoundSignal["when"];
  readonly read: (data: Uint8Array) => number;
  readonly least: number;
  readonly most: number;

  constructor(readonly tally: Tally, { name, layout, when }: BoundSignal) {
    this.name = name;
    this.when = when;
    this.step = stepOf(layout);
    this.read = signalReader(layout);
    this.bytes = when || bytesNeeded(layout) > 8 ? 0xFF : piecesOf(layout).reduce((m, { byte }) => m | 1 << byte, 0);
    [this.least, this.most] = POSSIBLE[name] ?? [-Infinity, Infinity];
  }
}

/** Frames with one kind of fault: how many, and the first. */
export class Faulty {
  count = 0;
  first?: Frame;

  add(frame: Frame): void {
    if (this.count++ === 0) this.first = copyFrame(frame);
  }
}

/** All that is known of one message's frames. */
export class Tally {
  frames = 0;
  /** The time of the latest frame. */
  t = NaN;
  /** Frames that held a value which no unit reports. */
  impossible = 0;
  readonly wrongLength: Faulty = new Faulty();
  readonly wrongChecksum: Faulty = new Faulty();
  readonly sums: SumPattern;
  /** Whether the latest frame is a rare one with a wrong checksum, whose values mean nothing. */
  garbled = false;
  readonly intervals?: Intervals;
  /** Called with each frame of the right length that is not garbled, after it was decoded. */
  readonly listeners: ((frame: Frame) => void)[] = [];
  readonly label: string;
  /** Whether the unit's mode may start and stop it. Of a DBC file's messages, those for a charger are taken so. */
  readonly tiedToMode: boolean;
  readonly #copies = new Map<BoundSignal, Copy>();
  readonly #decoded: Copy[] = [];
  readonly #changed: Copy[] = [];
  readonly #words = new Int32Array(2);
  readonly #length: number = 0;
  #corrupt = false;
  #impossibleNow = 0;

  constructor(readonly message: WireMessage, lateBy: number) {
    const { id, period, mode, extended, length } = message;
    this.label = hexId(id);
    this.tiedToMode = mode ? mode !== "always" : extended;
    this.intervals = period ? new Intervals(period, 1.5 * period + lateBy, this.tiedToMode) : undefined;
    this.#length = length;
    this.sums = new SumPattern(message.checksum?.start ?? 0);
    for (const name of Object.keys(POSSIBLE)) this.copiesOf(name as SignalName);
  }

  /** Frames of the right length. */
  get whole(): number {
    return this.frames - this.wrongLength.count;
  }

  /** The message's copies of a signal, which are decoded from now on. */
  copiesOf(name: SignalName): Copy[] {
    return this.message.signals.filter((signal) => signal.name === name).map((signal) => {
      if (!this.#copies.has(signal)) this.#decoded.push(this.#copies.set(signal, new Copy(this, signal)).get(signal)!);
      return this.#copies.get(signal)!;
    });
  }

  add(frame: Frame): void {
    const { data, t } = frame;
    this.frames++;
    this.t = t;
    this.intervals?.add(t);
    const length = this.#length;
    if (data.length !== length) return this.wrongLength.add(frame);
    // Most frames repeat the one before, and comparing two words is all that they need.
    const low = data[0] | data[1] << 8 | data[2] << 16 | data[3] << 24;
    const high = data[4] | data[5] << 8 | data[6] << 16 | data[7] << 24;
    const words = this.#words;
    const changedBytes = length > 8 || this.whole === 1 || this.garbled
      ? 0xFF
      : bytesOf(low ^ words[0]) | bytesOf(high ^ words[1]) << 4;
    if (changedBytes !== 0) {
      words[0] = low;
      words[1] = high;
      const { checksum } = this.message;
      if (checksum !== undefined) this.#check(checksumOf(data, checksum), data[checksum.byte]);
      if (!this.garbled) this.#decode(data, changedBytes);
    }
    if (this.#corrupt) this.wrongChecksum.add(frame);
    if (this.#impossibleNow > 0) this.impossible++;
    if (this.garbled) return;
    const { listeners } = this;
    for (let i = 0; i < listeners.length; i++) listeners[i](frame);
  }

  /** The first signal that is impossible now, in words. */
  describeImpossible(): string | undefined {
    const copy = this.#decoded.find(({ impossible }) => impossible);
    return copy && `${copy.name} in ${this.label} reads ${+copy.value.toFixed(4)}`;
  }

  #check(expected: number, actual: number): void {
    this.#corrupt = expected !== actual;
    this.garbled = this.#corrupt && 2 * this.wrongChecksum.count < this.whole - 1;
    if (this.#corrupt) this.sums.addWrong(expected, actual);
    else this.sums.right++;
  }

  // Followers run only once the whole frame is decoded, so that they never see half of it.
  #decode(data: Uint8Array, changedBytes: number): void {
    const decoded = this.#decoded;
    const changed = this.#changed;
    let count = 0;
    for (let i = 0; i < decoded.length; i++) {
      const copy = decoded[i];
      if ((copy.bytes & changedBytes) === 0 || (copy.when && data[copy.when.byte] !== copy.when.value)) continue;
      const value = copy.read(data);
      if (value === copy.value) continue;
      copy.value = value;
      const impossible = value < copy.least || value > copy.most;
      if (impossible !== copy.impossible) this.#impossibleNow += impossible ? 1 : -1;
      copy.impossible = impossible;
      if (copy.followers.length > 0) changed[count++] = copy;
    }
    for (let i = 0; i < count; i++) {
      const { followers } = changed[i];
      for (let n = 0; n < followers.length; n++) followers[n]();
    }
  }
}
