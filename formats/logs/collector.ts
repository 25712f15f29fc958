import { InputError } from "../../rig/errors.ts";
import { type Frame, hexId } from "../../rig/frame.ts";
import type { FrameSink } from "../../rig/frame_stream.ts";
import { Channel } from "./channel.ts";
import { MAX_CHANNELS } from "./limits.ts";
import type { LogFormat, LogOptions, LogReport } from "./types.ts";

/** Flags of `Collector.emit`. */
export const EXTENDED = 1, FD = 2, REMOTE = 4;

/** Payload lengths by the length code of CAN FD. */
export const FD_LENGTHS: readonly number[] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 12, 16, 20, 24, 32, 48, 64];

const MAX_LISTED = 100;
/** A crystal is good to 0.01 %; a host's clock that is being slewed, to 0.05 %. */
const CRYSTAL_TOLERANCE = 0.001;
/** Serial adapters and home-made loggers often count milliseconds from a resonator; one was seen 0.5 % off. */
const RESONATOR_TOLERANCE = 0.01;

/** Takes what the reader of any format finds, lends the frames to the sink, and keeps the facts. */
export class Collector {
  /** A reader puts the next frame's bytes here. */
  readonly payload: Uint8Array = new Uint8Array(64);
  readonly payloadView: DataView = new DataView(this.payload.buffer);
  /** The next frame's stamp, in whole microseconds (exact even since 1970), or `NaN`. */
  micros = NaN;
  /** The line or record being read. */
  line = 0;
  frames = 0;
  skipped = 0;
  truncated = false;

  readonly #sink: FrameSink;
  readonly #views = Array.from({ length: 65 }, (_, length) => this.payload.subarray(0, length));
  readonly #frame: Frame = { t: NaN, id: 0, extended: false, fd: false, remote: false, data: this.#views[0] };
  readonly #channels = new Map<string, Channel>();
  readonly #numbered: Channel[] = [];
  readonly #listed: LogReport["skipped"] = [];
  readonly #notes = new Set<string>();
  #origin = NaN;
  #earliest = Infinity;
  #latest = -Infinity;
  #errorFrames = 0;
  #untimed = 0;
  #backwardSteps = 0;
  #largestBackwardStep = 0;

  constructor(readonly name: string, sink: FrameSink, readonly options: LogOptions) {
    this.#sink = sink;
  }

  /** An error that names the log. */
  refusal(why: string, line?: number): InputError {
    return new InputError(`${this.name}${line ? `:${line}` : ""}: ${why}`);
  }

  /** The bus of this name; the empty name where the format has none. */
  channel(name: string): Channel {
    let channel = this.#channels.get(name);
    if (!channel) {
      if (this.#channels.size === MAX_CHANNELS) throw this.refusal(`more than ${MAX_CHANNELS} buses.`, this.line);
      const wanted = this.options.channel?.toLowerCase() ?? name.toLowerCase();
      channel = new Channel(name.slice(0, 40).replace(/\p{C}/gu, "?"), wanted === name.toLowerCase());
      this.#channels.set(name, channel);
    }
    return channel;
  }

  /** The bus of this number. */
  numbered(number: number): Channel {
    return number < 256 ? this.#numbered[number] ??= this.channel(String(number)) : this.channel(String(number));
  }

  /** Hands on the frame whose bytes and stamp are in `payload` and `micros`. */
  emit(channel: Channel, id: number, flags: number, length: number): void {
    channel.frames++;
    if (!channel.selected) return;
    const frame = this.#frame;
    frame.id = id;
    frame.extended = (flags & EXTENDED) !== 0;
    frame.fd = (flags & FD) !== 0 || length > 8;
    frame.remote = (flags & REMOTE) !== 0;
    frame.data = this.#views[frame.remote ? 0 : length];
    channel.remember(id, frame.extended, length);
    const micros = this.micros;
    if (micros === micros) {
      if (this.#origin !== this.#origin) this.#origin = micros;
      if (micros > this.#latest) this.#latest = micros;
      if (micros < this.#earliest) this.#earliest = micros;
      // Steps are taken bus by bus: loggers interleave their buses' buffers out of order.
      const step = micros - channel.previous;
      channel.previous = micros;
      if (step < 0) {
        this.#backwardSteps++;
        this.#largestBackwardStep = Math.max(this.#largestBackwardStep, -step);
      }
      if (step < 1e9) channel.stamps.add(step < 0 ? -1 : step | 0, id, frame.fd ? 20 : 44 + 8 * frame.data.length);
    } else this.#untimed++;
    frame.t = (micros - this.#origin) / 1e6;
    this.frames++;
    this.#sink.frame(frame);
  }

  /** Counts an error frame. */
  errorFrame(channel: Channel): void {
    if (channel.selected) this.#errorFrames++;
  }

  /** Counts the current line as unreadable. */
  skip(reason: string): void {
    if (this.skipped++ < MAX_LISTED) this.#listed.push({ line: this.line, reason });
  }

  /** Adds a sentence to the report, once. */
  note(sentence: string): void {
    if (this.#notes.size < MAX_LISTED) this.#notes.add(sentence);
  }

  /** Says that the file ends before it should. */
  cutShort(how: string): void {
    if (!this.truncated) this.note(`The file is truncated: ${how}. What it holds was read.`);
    this.truncated = true;
  }

  /** The report on the whole log. Throws if the frames that were handed on are not one bus's worth. */
  report(format: LogFormat): LogReport {
    const channels = [...this.#channels.values()].filter(({ frames }) => frames > 0);
    this.#checkChannels(channels);
    const [first] = this.#listed;
    if (first && channels.length === 0 && this.#errorFrames === 0 && !this.truncated) {
      throw this.refusal(`no frame could be read as ${format}: ${first.reason}`, first.line);
    }
    const resolution = this.#resolution(channels);
    const cheapClock = resolution >= 0.001 || format === "slcan" || format === "csv";
    const timed = this.frames > this.#untimed;
    const largestBackwardStep = this.#largestBackwardStep / 1e6;
    if (this.#untimed > 0) this.note(`${this.#untimed} of ${this.frames} frames have no time stamp.`);
    if (this.#backwardSteps > 0) {
      const times = this.#backwardSteps === 1 ? "once" : `${this.#backwardSteps} times`;
      this.note(`Time steps backwards ${times}, by up to ${largestBackwardStep} s.`);
    }
    if (this.frames - this.#untimed >= 20 && resolution > 0.001) {
      this.note(`The time stamps are coarse: they resolve about ${resolution} s.`);
    }
    return {
      format,
      facts: {
        origin: "capture",
        frames: this.frames,
        errorFrames: this.#errorFrames,
        start: timed ? (this.#earliest - this.#origin) / 1e6 : 0,
        end: timed ? (this.#latest - this.#origin) / 1e6 : 0,
        untimed: this.#untimed,
        backwardSteps: this.#backwardSteps,
        largestBackwardStep,
        resolution,
        clockTolerance: this.options.clockTolerance ?? (cheapClock ? RESONATOR_TOLERANCE : CRYSTAL_TOLERANCE),
        skipped: this.skipped,
      },
      skipped: this.#listed,
      truncated: this.truncated,
      channels: channels.map(({ name, frames }) => ({ name, frames })),
      notes: [...this.#notes],
    };
  }

  /** That of the worst bus, leaving out those with too few frames to tell. */
  #resolution(channels: Channel[]): number {
    const enough = Math.min(20, Math.max(...channels.map(({ stamps }) => stamps.frames)));
    const telling = channels.filter(({ stamps }) => stamps.frames >= enough);
    const stated = this.options.timeResolution ?? 0;
    // The user's word makes it finer only where the stamps cannot tell.
    const found = telling.map(({ stamps, previous }) => stated > 0 && stamps.steady ? 1 : stamps.resolution(previous));
    return Math.max(Math.max(1, ...found) / 1e6, stated);
  }

  #checkChannels(channels: Channel[]): void {
    const names = channels.map(({ name, frames }) => `${name} (${frames} frames)`).join(", ");
    if (this.options.channel !== undefined) {
      if (channels.some(({ selected }) => selected)) {
        if (channels.length > 1) this.note(`Only bus ${this.options.channel} was read, of ${names}.`);
        return;
      }
      const others = channels.some(({ name }) => name) ? `The log has ${names}` : "The log names no bus";
      throw this.refusal(`no frame is on --channel ${this.options.channel}. ${others}.`);
    }
    // A line that lost its first letters is not another bus.
    const buses = channels.filter((a) => a.frames > 2 || !channels.some((b) => b !== a && b.name.endsWith(a.name)));
    for (const [i, a] of buses.entries()) {
      for (const b of buses.slice(i + 1)) {
        const [id] = a.sharedWith(b);
        if (id === undefined) continue;
        const clash = `identifier ${hexId(id)} is on both bus ${a.name} and bus ${b.name}`;
        if (this.options.mergeChannels) return this.note(`Buses are merged though ${clash}; --channel picks one.`);
        throw this.refusal(`${clash}, which cannot be judged as one. Give --channel with one of ${names}.`);
      }
    }
    if (buses.length > 1) this.note(`The buses ${names} share no identifier and were read as one stream.`);
  }
}
