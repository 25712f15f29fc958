import { bytesNeeded, signalReader } from "../../../formats/dbc/mod.ts";
import { piecesOf } from "../../../formats/dbc/signal.ts";
import { copyFrame, type Frame, hexId } from "../../../rig/frame.ts";
import { type BoundSignal, stepOf, type WireMessage } from "../wire/layout.ts";
import type { SignalName } from "../wire/names.ts";
import { Intervals } from "./intervals.ts";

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
  readonly intervals?: Intervals;
  /** Called with each frame of the right length, after it was decoded. */
  readonly listeners: ((frame: Frame) => void)[] = [];
  readonly label: string;
  /** Whether the unit's mode may start and stop it. Of a DBC file's messages, those for a charger are taken so. */
  readonly tiedToMode: boolean;
  readonly #copies = new Map<BoundSignal, Copy>();
  readonly #decoded: Copy[] = [];
  readonly #changed: Copy[] = [];
  readonly #payload = new Int16Array(64).fill(-1);
  readonly #length: number;
  readonly #checksumByte: number;
  readonly #checksumStart: number;
  #impossibleNow = 0;

  constructor(readonly message: WireMessage, lateBy: number) {
    const { id, period, mode, extended, length, checksum } = message;
    this.label = hexId(id);
    this.tiedToMode = mode ? mode !== "always" : extended;
    this.intervals = period ? new Intervals(period, 1.5 * period + lateBy, this.tiedToMode) : undefined;
    this.#length = length;
    this.#checksumByte = checksum?.byte ?? -1;
    this.#checksumStart = checksum?.start ?? 0;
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
    const payload = this.#payload;
    let sum = this.#checksumStart;
    let changedBytes = 0;
    for (let i = 0; i < length; i++) {
      const byte = data[i];
      sum += byte;
      if (byte !== payload[i]) changedBytes |= 1 << (i & 7);
      payload[i] = byte;
    }
    const at = this.#checksumByte;
    if (at >= 0 && (sum - data[at] & 0xFF) !== data[at]) this.wrongChecksum.add(frame);
    if (changedBytes !== 0) this.#decode(data, changedBytes);
    if (this.#impossibleNow > 0) this.impossible++;
    const { listeners } = this;
    for (let i = 0; i < listeners.length; i++) listeners[i](frame);
  }

  /** The first signal that is impossible now, in words. */
  describeImpossible(): string | undefined {
    const copy = this.#decoded.find(({ impossible }) => impossible);
    return copy && `${copy.name} in ${this.label} reads ${+copy.value.toFixed(4)}`;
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
