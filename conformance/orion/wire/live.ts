// For procedures: waiting for a signal, or asking for it. Either way its values end up in the trace.
import { readParameter, type Talker } from "./client.ts";
import type { SignalName } from "./names.ts";
import { findSource, isFrameOf, POLL_INTERVAL, sourceOf } from "./sources.ts";

/** Long waits ask less often. */
const MOST_POLLS = 600;

/** Waits for a value that passes a test; false when `timeout` seconds pass without one. */
export async function waitUntil(
  talker: Talker,
  name: SignalName,
  test: (value: number) => boolean,
  timeout: number,
): Promise<boolean> {
  const { can, clock, profile } = talker;
  const { message, id, decode } = sourceOf(profile, name);
  const passes = (data: Uint8Array): boolean => {
    const value = decode(data);
    return !Number.isNaN(value) && test(value);
  };
  // An adapter hands frames over in batches, so one may be older than the wait.
  const began = clock.now();
  if (message) {
    return !!await can.next((frame) => frame.t >= began && isFrameOf(message, frame) && passes(frame.data), timeout);
  }
  const deadline = began + timeout;
  while (true) {
    const next = clock.now() + Math.max(POLL_INTERVAL, timeout / MOST_POLLS);
    const data = await readParameter(talker, id);
    if (data && passes(data)) return true;
    if (clock.now() >= deadline) return false;
    await clock.sleepUntil(Math.min(next, deadline));
  }
}

/** A fresh value; `undefined` when the unit gives none. */
export async function read(talker: Talker, name: SignalName): Promise<number | undefined> {
  const { message, period } = sourceOf(talker.profile, name);
  let value: number | undefined;
  await waitUntil(talker, name, (seen) => (value = seen, true), message ? 2 * period + 1 : 0);
  return value;
}

/** Puts a fresh value of each signal in the trace; with `seconds`, their values all through that time. */
export async function observe(talker: Talker, names: readonly SignalName[], seconds = 0): Promise<void> {
  const { can, clock, profile } = talker;
  const sources = names.map((name) => sourceOf(profile, name));
  const asked = new Set(sources.filter(({ message }) => !message).map(({ id }) => id));
  const awaited = new Set(sources.filter(({ message }) => message));
  const began = clock.now();
  const hear: Parameters<typeof can.listen>[0] = (frame) => {
    if (awaited.size === 0 || frame.t < began) return;
    for (const source of awaited) {
      if (isFrameOf(source.message!, frame) && !Number.isNaN(source.decode(frame.data))) awaited.delete(source);
    }
  };
  const stop = can.listen(hear);
  const end = clock.now() + seconds;
  for (let last = false; !last;) {
    const started = clock.now();
    for (const id of asked) await readParameter(talker, id);
    const next = asked.size === 0 ? end : started + Math.max(POLL_INTERVAL, seconds / MOST_POLLS);
    last = started >= end || asked.size === 0;
    if (clock.now() < end) await clock.sleepUntil(Math.min(next, end));
    else last = true;
  }
  if (awaited.size > 0) {
    await can.next(() => awaited.size === 0, 2 * Math.max(...[...awaited].map(({ period }) => period)) + 1);
  }
  stop();
}

/** Waits for any sign of life: a broadcast, or else an answer. */
export async function waitAwake(talker: Talker, timeout: number): Promise<boolean> {
  const { clock, profile } = talker;
  if (findSource(profile, "Relay_State")?.message) return await waitUntil(talker, "Relay_State", () => true, timeout);
  for (const deadline = clock.now() + timeout; clock.now() < deadline;) {
    const next = clock.now() + 2 * POLL_INTERVAL;
    if (await readParameter(talker, sourceOf(profile, "Relay_State").id, 2 * POLL_INTERVAL)) return true;
    await clock.sleepUntil(next);
  }
  return false;
}
