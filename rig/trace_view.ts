import { copyFrame, type Frame } from "./frame.ts";
import type { FrameFilter } from "./frame_store.ts";
import type { StreamFacts } from "./frame_stream.ts";
import type { Json } from "./json.ts";
import type { Sampled } from "./ports.ts";
import { type Moment, uncertaintyOf } from "./quantity.ts";
import type { ChannelRecord, Segment, TraceEvent } from "./segment.ts";
import type { Answer, CellsSample, I2cTransfer, Level, Mark, Sample, Step, Trace } from "./trace.ts";

const VALUE_TYPES = ["initial", "set", "read", "edge", "samples"];
const PROCEDURE_TYPES = ["mark", "step", "stepEnd"];

/** A stretch of a segment. In virtual time many events share one instant, so steps are cut by position, not by time. */
interface Stretch {
  start: number;
  end: number;
  first: number;
  last: number;
}

/** The trace of a whole segment. */
export function traceOf(segment: Segment): Trace {
  return new TraceView(
    segment,
    { start: segment.start, end: segment.end, first: 0, last: segment.events.length },
    null,
  );
}

class TraceView<D> implements Step<D> {
  readonly start: number;
  readonly end: number;
  readonly #segment: Segment;
  readonly #stretch: Stretch;

  constructor(segment: Segment, stretch: Stretch, readonly data: D) {
    this.#segment = segment;
    this.#stretch = stretch;
    this.start = stretch.start;
    this.end = stretch.end;
  }

  has(channel: string): boolean {
    return Object.hasOwn(this.#segment.channels, channel);
  }

  channel(channel: string): ChannelRecord | undefined {
    return this.has(channel) ? this.#segment.channels[channel] : undefined;
  }

  steps<E>(name: string): Step<E>[] {
    const { events } = this.#segment;
    const steps: Step<E>[] = [];
    const open: number[] = [];
    for (let last = this.#stretch.first; last < this.#stretch.last; last++) {
      const { on, type, t } = events[last];
      if (on !== name) continue;
      if (type === "step") open.push(last);
      const begun = type === "stepEnd" ? open.pop() : undefined;
      if (begun === undefined || events[begun].t < this.start || t > this.end) continue;
      const stretch = { start: events[begun].t, end: t, first: begun + 1, last };
      steps.push(new TraceView(this.#segment, stretch, events[begun].value as E));
    }
    return steps;
  }

  marks<E>(name: string): Mark<E>[] {
    return this.#select((event) => event.on === name && event.type === "mark")
      .map(({ t, value }) => ({ t, timeUncertainty: 0, data: value as E }));
  }

  between(from: number, to: number = this.end): Trace {
    const stretch = { ...this.#stretch, start: Math.max(from, this.start), end: Math.min(to, this.end) };
    return new TraceView(this.#segment, stretch, this.data);
  }

  frames(channel: string, filter: FrameFilter = {}): Frame[] {
    const frames: Frame[] = [];
    this.eachFrame(channel, filter, (frame) => frames.push(copyFrame(frame)));
    return frames;
  }

  eachFrame(channel: string, filter: FrameFilter, visit: (frame: Frame) => void): void {
    const from = Math.max(filter.from ?? -Infinity, this.start);
    const to = Math.min(filter.to ?? Infinity, this.end);
    this.#segment.frames.get(channel)?.scan({ ...filter, from, to }, visit);
  }

  stream(channel: string): StreamFacts {
    let frames = 0;
    this.eachFrame(channel, { withRemote: true }, () => frames++);
    const { timeUncertainty = 0, clockTolerance = 0 } = this.channel(channel) ?? {};
    return {
      origin: "rig",
      frames,
      errorFrames: this.events(channel, "errorFrame").length,
      start: this.start,
      end: this.end,
      untimed: 0,
      backwardSteps: 0,
      largestBackwardStep: 0,
      resolution: 2 * timeUncertainty,
      clockTolerance,
      skipped: 0,
    };
  }

  moment(channel: string, t: number): Moment {
    return { t, timeUncertainty: this.channel(channel)?.timeUncertainty ?? 0 };
  }

  samples(channel: string): Sample[] {
    return this.#segment.events.slice(this.#stretch.first, this.#stretch.last)
      .filter((event) => event.on === channel && event.type !== "initial" && VALUE_TYPES.includes(event.type))
      .flatMap((event) => this.#samplesOf(event))
      .filter(({ t }) => t >= this.start && t <= this.end);
  }

  valueAt(channel: string, t: number = this.end): Sample | undefined {
    const event = this.#lastValue(channel, t);
    return event && this.#samplesOf(event).findLast((sample) => sample.t <= t);
  }

  edges(channel: string, level?: boolean): Level[] {
    const edges: Level[] = [];
    let before: Json | undefined;
    this.#segment.events.forEach((event, index) => {
      if (event.on !== channel || !VALUE_TYPES.includes(event.type)) return;
      const changed = event.type === "edge" || (before !== undefined && before !== event.value);
      before = event.value;
      // A stamped edge may be delivered after its step has ended.
      const inside = event.type === "edge" || (index >= this.#stretch.first && index < this.#stretch.last);
      if (!changed || !inside || event.t < this.start || event.t > this.end) return;
      if (level === undefined || event.value === level) edges.push({ ...this.#when(event), level: !!event.value });
    });
    return edges;
  }

  levelAt(channel: string, t: number = this.end): boolean | undefined {
    const event = this.#lastValue(channel, t);
    return event && !!event.value;
  }

  cells(channel: string, what: "set" | "voltages" | "currents"): CellsSample[] {
    return this.events(channel, what).map((event) => this.#cellsOf(event));
  }

  cellsAt(channel: string, t: number = this.end): CellsSample | undefined {
    const event = this.#lastValue(channel, t);
    return event && this.#cellsOf(event);
  }

  answers(key?: string): Answer[] {
    return this.#records<Answer>(this.#select((event) => event.type === "answer"))
      .filter((answer) => key === undefined || answer.key === key);
  }

  transfers(channel: string): I2cTransfer[] {
    return this.#records(this.events(channel, "i2c"));
  }

  events(channel: string, type?: string): TraceEvent[] {
    return this.#select((event) =>
      event.on === channel && (type === undefined ? !PROCEDURE_TYPES.includes(event.type) : event.type === type)
    );
  }

  #select(test: (event: TraceEvent) => boolean): TraceEvent[] {
    return this.#segment.events.slice(this.#stretch.first, this.#stretch.last)
      .filter((event) => event.t >= this.start && event.t <= this.end && test(event));
  }

  #lastValue(channel: string, t: number): TraceEvent | undefined {
    const { events } = this.#segment;
    for (let index = this.#stretch.last - 1; index >= 0; index--) {
      const event = events[index];
      if (event.on === channel && event.t <= t && VALUE_TYPES.includes(event.type)) return event;
    }
  }

  #when({ on, t, spread = 0 }: TraceEvent): Moment {
    return { t, timeUncertainty: this.moment(on, t).timeUncertainty + spread };
  }

  #records<R extends Moment>(events: TraceEvent[]): R[] {
    return events.map((event) => ({ ...event.value as object, ...this.#when(event) }) as R);
  }

  #samplesOf(event: TraceEvent): Sample[] {
    const { accuracy } = this.channel(event.on) ?? {};
    const { t, timeUncertainty } = this.#when(event);
    const sample = (value: number, t: number): Sample => {
      return { t, timeUncertainty, value, uncertainty: uncertaintyOf(value, accuracy) };
    };
    if (event.type !== "samples") return [sample(event.value === "off" ? 0 : Number(event.value), t)];
    const { interval, values } = event.value as unknown as Sampled;
    return values.map((value, index) => sample(value, t + index * interval));
  }

  #cellsOf(event: TraceEvent): CellsSample {
    const info = this.channel(event.on);
    const accuracy = event.type === "currents" ? info?.currentAccuracy : info?.accuracy;
    const values: number[] = Array.isArray(event.value) ? event.value : [];
    const cells = values.map((value) => ({ value, uncertainty: uncertaintyOf(value, accuracy) }));
    return { ...this.#when(event), cells };
  }
}
