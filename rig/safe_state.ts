import type { ChannelSpecs } from "./channels.ts";
import { messageOf } from "./errors.ts";
import { describeValue, drive, restingValue, sameValue } from "./outputs.ts";
import type { OpenBench, OutputValue } from "./ports.ts";
import { withDeadline } from "./deadline.ts";

/** An output that is not known to be safe. */
export interface UnsafeOutput {
  /** The channel. */
  channel: string;
  /** The value that it should have, in words. */
  safeValue: string;
  /** Why the rig could not set it. */
  reason: string;
}

// Signals go before the supplies that they could back-feed, and a unit loses its power before its cell taps.
const ORDER = ["digitalOut", "analogOut", "supply", "cells"];

// Real seconds that one output may hold up the next. The call goes on, and is awaited once all have been started.
const TURN = 1.5;
const DEADLINE = 15;

/** Knows what each output was last told, and brings them all back to their safe values. */
export class SafeState {
  readonly #specs: ChannelSpecs;
  readonly #bench: OpenBench;
  readonly #held = new Map<string, OutputValue>();
  readonly #touched = new Set<string>();
  readonly #inFlight = new Map<string, Promise<unknown>>();

  constructor(specs: ChannelSpecs, bench: OpenBench) {
    this.#specs = specs;
    this.#bench = bench;
  }

  /** What an output is known to hold. */
  held(name: string): OutputValue | undefined {
    return this.#held.get(name);
  }

  /** Notes a change that is no value, such as an open wire, so that the next `restore` undoes it. */
  touch(name: string): void {
    this.#touched.add(name);
  }

  /** Sets an output. Until the call returns its value is unknown. */
  async set(name: string, value: OutputValue): Promise<void> {
    this.#held.delete(name);
    this.#touched.add(name);
    const done = drive(this.#bench.ports[name], value);
    const settled = done.catch(() => {});
    this.#inFlight.set(name, settled);
    try {
      await done;
      this.#held.set(name, value);
    } finally {
      if (this.#inFlight.get(name) === settled) this.#inFlight.delete(name);
    }
  }

  /**
   * Brings outputs to their safe values, in order; one that fails does not stop the others. `all` includes those
   * believed safe already. With `urgent` nothing waits for the operator, and manual outputs are reported instead.
   */
  async restore({ all = false, urgent = false } = {}): Promise<UnsafeOutput[]> {
    for (const port of Object.values(this.#bench.ports)) port.hurry?.(urgent);
    const attempts: Promise<UnsafeOutput | undefined>[] = [];
    for (const channel of this.#outputsInOrder()) {
      const { info } = this.#bench.ports[channel];
      const safe = restingValue(this.#specs[channel], info)!;
      if (info.fixed !== undefined && !info.switched) continue;
      if (!this.#needsSetting(channel, safe, { all, urgent })) continue;
      const safeValue = describeValue(safe, this.#specs[channel]);
      const work = info.manual && urgent ? Promise.reject(new Error("it is set by hand")) : this.#reset(channel, safe);
      const attempt = (info.manual || !urgent ? work : withDeadline(work, DEADLINE, "its instrument does not answer"))
        .then(() => undefined, (thrown) => ({ channel, safeValue, reason: messageOf(thrown) }));
      attempts.push(attempt);
      await (urgent ? withDeadline(attempt, TURN, "").catch(() => {}) : attempt);
    }
    return (await Promise.all(attempts)).filter((output) => output !== undefined);
  }

  // The operator is asked once at the start, and after that only to undo what the rig asked for.
  #needsSetting(channel: string, safe: OutputValue, { all, urgent }: { all: boolean; urgent: boolean }): boolean {
    const touched = this.#touched.has(channel);
    if (!this.#bench.ports[channel].info.manual) return all || touched;
    return (touched || (all && !urgent)) && !sameValue(this.held(channel), safe);
  }

  async #reset(channel: string, safe: OutputValue): Promise<void> {
    const port = this.#bench.ports[channel];
    // A late command must not land after the safe one.
    await this.#inFlight.get(channel);
    try {
      await this.set(channel, safe);
    } catch (thrown) {
      if (!port.recover) throw thrown;
      await port.recover();
      await this.set(channel, safe);
    }
    if (port.kind === "cells" && safe !== "off" && port.info.opens) {
      for (let cell = 0; cell < (port.info.count ?? 0); cell++) await port.openWire?.(cell, false);
    }
    this.#touched.delete(channel);
  }

  #outputsInOrder(): string[] {
    const first = this.#bench.safeOrder ?? [];
    const rank = (name: string): number =>
      first.includes(name) ? first.indexOf(name) - first.length : ORDER.indexOf(this.#specs[name].kind);
    return Object.keys(this.#specs)
      .filter((name) => name in this.#bench.ports && ORDER.includes(this.#specs[name].kind))
      .sort((a, b) => rank(a) - rank(b));
  }
}
