import type { WatchContext, Watcher } from "./clause.ts";
import type { Frame } from "./frame.ts";
import type { FrameSink, StreamFacts } from "./frame_stream.ts";
import type { Findings } from "./findings.ts";
import type { Trace } from "./trace.ts";

type Listener = Omit<Watcher, "finish">;

/** Feeds one stream of frames to many watchers, each getting only the identifiers that it wants. */
export class Watchers<P> implements FrameSink {
  readonly #context: WatchContext<P>;
  readonly #listeners: Listener[] = [];
  readonly #standard: (Listener[] | undefined)[] = Array(0x800).fill(undefined);
  readonly #extended = new Map<number, Listener[]>();
  #forAll: Listener[] = [];
  #failure?: { thrown: unknown };

  constructor(profile: P) {
    const shared = new Map<unknown, Listener>();
    this.#context = {
      profile,
      share: <T extends Listener>(make: (context: WatchContext<P>) => T): T => {
        if (!shared.has(make)) shared.set(make, this.#enlist(make(this.#context)));
        return shared.get(make) as T;
      },
    };
  }

  /** Adds a watcher, and gives the judge to call when the stream has ended. */
  add(watch: (context: WatchContext<P>) => Watcher): (stream: StreamFacts) => Findings {
    try {
      const watcher = this.#enlist(watch(this.#context));
      return (stream) => {
        if (this.#failure) throw this.#failure.thrown;
        return watcher.finish(stream);
      };
    } catch (thrown) {
      return () => {
        throw thrown;
      };
    }
  }

  frame(frame: Frame): void {
    if (frame.remote) return;
    const listeners = (frame.id < 0x800 ? this.#standard[frame.id] : this.#extended.get(frame.id)) ?? this.#forAll;
    try {
      for (let i = 0; i < listeners.length; i++) listeners[i].frame!(frame);
    } catch (thrown) {
      // The watchers after it missed this frame, so none of them can be believed.
      this.#failure ??= { thrown };
    }
  }

  #enlist<T extends Listener>(listener: T): T {
    if (!listener.frame) return listener;
    this.#listeners.push(listener);
    this.#forAll = this.#listeners.filter(({ ids }) => !ids);
    for (const id of new Set(this.#listeners.flatMap(({ ids }) => ids ?? []))) {
      const wanting = this.#listeners.filter(({ ids }) => !ids || ids.includes(id));
      if (id < 0x800) this.#standard[id] = wanting;
      else this.#extended.set(id, wanting);
    }
    return listener;
  }
}

/** What a watcher finds in the frames that one channel of a trace received. */
export function watchTrace<N extends string, P>(
  trace: Trace<N>,
  channel: N,
  profile: P,
  watch: (context: WatchContext<P>) => Watcher,
): Findings {
  const watchers = new Watchers(profile);
  const finish = watchers.add(watch);
  trace.eachFrame(channel, {}, (frame) => watchers.frame(frame));
  return finish(trace.stream(channel));
}
