import { bytesNeeded, exactRawReader, signalReader, signalWriter } from "./signal.ts";
import type { Message, Signal, Warn } from "./types.ts";

/** Physical values by signal name. An unscaled integer too large for a `number` is a `bigint`. */
export type SignalValues = Record<string, number | bigint>;

/** The key of each signal in `SignalValues`: its name, and for repeats `Name_2`, `Name_3` ... */
export function signalKeys({ signals }: Pick<Message, "signals">): string[] {
  const taken = new Set(signals.map(({ name }) => name));
  const counts = new Map<string, number>();
  return signals.map(({ name }) => {
    let count = (counts.get(name) ?? 0) + 1;
    while (count > 1 && taken.has(`${name}_${count}`)) count++;
    counts.set(name, count);
    const key = count === 1 ? name : `${name}_${count}`;
    taken.add(key);
    return key;
  });
}

/** How deeply multiplexers may depend on each other. A longer chain, or a circle, selects nothing. */
export const MAX_MULTIPLEX_DEPTH = 16;

/** The multiplexers that a signal hangs on, the nearest first, with the values that select it. */
export function selectorsOf(message: Message, signal: Signal): [Signal, [number, number][]][] | undefined {
  const chain: [Signal, [number, number][]][] = [];
  for (let link = signal.multiplexed; link;) {
    const { by, ranges } = link;
    const multiplexer = message.signals.find(({ name }) => name === by);
    if (!multiplexer || chain.length === MAX_MULTIPLEX_DEPTH) return undefined;
    chain.push([multiplexer, ranges]);
    link = multiplexer.multiplexed;
  }
  return chain;
}

const rawReader = (signal: Signal): (data: Uint8Array) => number => signalReader({ ...signal, factor: 1, offset: 0 });
const within = (raw: number, ranges: [number, number][]): boolean => ranges.some(([a, b]) => raw >= a && raw <= b);

/** A function that tells whether a payload's multiplexers select the signal. Always true of a plain signal. */
export function signalSelector(message: Message, signal: Signal): (data: Uint8Array) => boolean {
  const tests = selectorsOf(message, signal)?.map(([by, ranges]) => ({ read: rawReader(by), ranges }));
  if (!tests) return () => false;
  if (tests.length === 0) return () => true;
  return (data) => tests.every(({ read, ranges }) => within(read(data), ranges));
}

function valueReader(signal: Signal): (data: Uint8Array) => number | bigint {
  const read = signalReader(signal);
  if (signal.float || signal.length <= 53 || signal.factor !== 1 || signal.offset !== 0) return read;
  const readExactly = exactRawReader(signal);
  return (data) => Number.isSafeInteger(read(data)) ? read(data) : readExactly(data);
}

/**
 * A function that decodes a payload. Signals that are not selected, or lie past its end, are left out.
 * `warn` hears once of a short payload and once of each multiplexer that has an unlisted value.
 */
export function messageDecoder(message: Message, warn?: Warn): (data: Uint8Array) => SignalValues {
  const keys = signalKeys(message);
  const fields = message.signals.map((signal, i) => ({
    key: keys[i],
    signal,
    needed: bytesNeeded(signal),
    selected: signalSelector(message, signal),
    read: valueReader(signal),
    checkListed: warn && signal.multiplexer ? unlistedValueCheck(message, signal, warn) : undefined,
  }));
  let shortSeen = false;
  return (data) => {
    if (data.length < message.length && !shortSeen) {
      shortSeen = true;
      const lengths = `${data.length} bytes, not ${message.length}`;
      warn?.(message.line, `a frame of ${message.name} has ${lengths}; signals past its end are left out`);
    }
    const values: SignalValues = {};
    for (const { key, needed, selected, read, checkListed } of fields) {
      if (data.length < needed || !selected(data)) continue;
      if (key === "__proto__") Object.defineProperty(values, key, { value: read(data), enumerable: true });
      else values[key] = read(data);
      checkListed?.(data);
    }
    return values;
  };
}

function unlistedValueCheck(message: Message, multiplexer: Signal, warn: Warn): (data: Uint8Array) => void {
  const listed = message.signals.flatMap(({ multiplexed }) =>
    multiplexed?.by === multiplexer.name ? multiplexed.ranges : []
  );
  const read = rawReader(multiplexer);
  let seen = listed.length === 0;
  return (data) => {
    const raw = read(data);
    if (seen || within(raw, listed) || raw in multiplexer.values) return;
    seen = true;
    warn(multiplexer.line, `a frame of ${message.name} has ${multiplexer.name} = ${raw}, which selects no signal`);
  };
}

/**
 * A function that makes a payload. The bits of signals left out are 0.
 * It throws `RangeError` for an unknown signal, one that the given multiplexers do not select, or a value too large.
 */
export function messageEncoder(message: Message): (values: SignalValues) => Uint8Array {
  const fields = new Map(
    signalKeys(message).map((key, i) => {
      const signal = message.signals[i];
      return [key, { write: signalWriter(signal), selected: signalSelector(message, signal) }];
    }),
  );
  return (values) => {
    const data = new Uint8Array(message.length);
    for (const [key, value] of Object.entries(values)) {
      const field = fields.get(key);
      if (!field) throw new RangeError(`${message.name} has no signal ${key}; it has ${[...fields.keys()].join(", ")}`);
      field.write(data, value);
    }
    const stray = Object.keys(values).find((key) => !fields.get(key)?.selected(data));
    if (stray) throw new RangeError(`Cannot encode ${stray} in ${message.name}: its multiplexer does not select it`);
    return data;
  };
}

/** A key that tells an 11-bit identifier from the same number in 29 bits. */
export function messageKey({ id, extended }: { id: number; extended: boolean }): number {
  return extended ? id + 0x20000000 : id;
}

/** A function that decodes any frame, or gives `undefined` for an unknown one. Of repeated identifiers the first counts. */
export function frameDecoder(
  messages: Message[],
  warn?: Warn,
): (frame: { id: number; extended: boolean; data: Uint8Array }) => SignalValues | undefined {
  const known = new Map(messages.toReversed().map((message) => [messageKey(message), message]));
  const decoders = new Map<Message, (data: Uint8Array) => SignalValues>();
  return (frame) => {
    const message = known.get(messageKey(frame));
    if (!message) return undefined;
    if (!decoders.has(message)) decoders.set(message, messageDecoder(message, warn));
    return decoders.get(message)?.(frame.data);
  };
}
