import type { Clock } from "../../rig/clock.ts";
import type { ScpiFunction } from "./dialect.ts";
import type { Exchange, ScpiInstrument } from "./instrument.ts";
import { levelIn, numberIn, numbersIn } from "./replies.ts";
import type { Values } from "./template.ts";

/** The outputs of one channel: one for a supply or source, several for a cell simulator. */
export class OutputBank {
  readonly #instrument: ScpiInstrument;
  readonly #fn: ScpiFunction;
  readonly #clock: Clock;
  /** The placeholders' values for each output. */
  readonly #outputs: Values[];
  /** What each output that is on was set to. */
  readonly #held = new Map<Values, number>();
  readonly #open = new Set<Values>();
  #epoch = -1;
  #round = 0;
  #arrived = false;
  #hurried = false;

  constructor(instrument: ScpiInstrument, fn: ScpiFunction, outputs: Values[], clock: Clock) {
    [this.#instrument, this.#fn, this.#outputs, this.#clock] = [instrument, fn, outputs, clock];
  }

  /** Sets each output and switches it on; resolves once the values are there. */
  async set(values: readonly number[]): Promise<void> {
    const { setup, set, on, resolution, until } = this.#fn;
    const round = this.#round;
    const changed: Values[] = [];
    this.#arrived = false;
    await this.#exchange(async (exchange) => {
      const starting = this.#outputs.filter((output) => !this.#held.has(output));
      for (const [index, output] of this.#outputs.entries()) {
        if (round !== this.#round) throw new Error("the change was given up");
        const value = resolution ? Math.round(values[index] / resolution) * resolution : values[index];
        if (this.#held.get(output) === value && this.#outputs.length > 1) continue;
        await this.#send(exchange, output, [...starting.includes(output) && setup || [], ...set!], value);
        this.#held.set(output, value);
        changed.push(output);
      }
      if (!on || starting.length === 0) return;
      // A refused voltage or limit must not be followed by switching on at the old one.
      await exchange.confirm();
      for (const output of starting) await this.#send(exchange, output, on);
    });
    const began = this.#clock.now();
    for (let astray; until && (astray = await this.#astray(changed));) {
      const waited = this.#clock.now() - began;
      if (this.#hurried) return;
      if (round !== this.#round) throw new Error("the wait for its value was given up");
      if (waited > until.wait) {
        this.#epoch = -1;
        throw new Error(`${astray} after ${until.wait} s; check its limits, its protection and the wiring`);
      }
      await this.#clock.sleep(Math.min(1, 0.02 + waited / 10));
    }
    this.#arrived = true;
  }

  /** Switches each output off, and closes each cell's wire. */
  off(): Promise<void> {
    const { off, close, is_on: isOn } = this.#fn;
    return this.#exchange(async (exchange) => {
      this.#held.clear();
      for (const output of this.#outputs) await this.#send(exchange, output, off);
      for (const output of close ? this.#outputs : []) await this.#send(exchange, output, close);
      this.#open.clear();
      for (const output of isOn ? this.#outputs : []) {
        if (await this.#ask(exchange, output, isOn!, levelIn)) throw new Error(`output ${output.n} stayed on`);
      }
    });
  }

  /** Opens or closes one output's circuit. A resistor is closed by its next value. */
  openCircuit(index: number, open: boolean): Promise<void> {
    const output = this.#outputs[index];
    return this.#exchange(async (exchange) => {
      if (this.#fn.kind !== "cells") this.#held.clear();
      else if (open) this.#open.add(output);
      else this.#open.delete(output);
      await this.#send(exchange, output, open ? this.#fn.open : this.#fn.close);
    });
  }

  /** Reads each cell's voltage back. */
  voltages(): Promise<number[]> {
    return this.#exchange((exchange) => this.#levels(exchange, this.#outputs, this.#fn.read!));
  }

  /** Reads the amperes that each cell gives. */
  async currents(): Promise<number[]> {
    const { read_current: query, current_scale: scale = 1 } = this.#fn;
    const replies = await this.#exchange((exchange) => this.#askEach(exchange, this.#outputs, query!));
    return replies.map((reply) => reply * scale);
  }

  /** A source that tripped or died during a clause would otherwise make a sound device look faulty. */
  async checkStillThere(): Promise<void> {
    if (!this.#fn.until || !this.#arrived || this.#held.size === 0) return;
    const astray = await this.#astray(this.#outputs);
    if (astray) {
      this.#epoch = -1;
      throw new Error(`${astray} at the end of the clause`);
    }
  }

  /** Ends a change that is under way. */
  cancel(): void {
    this.#round++;
  }

  /** While on, a value that was accepted counts as set. */
  hurry(on: boolean): void {
    this.#hurried = on;
  }

  /** Describes the first of these outputs that is not at its value. */
  #astray(outputs: Values[]): Promise<string | undefined> {
    const { ask, within } = this.#fn.until!;
    return this.#instrument.exchange(async (exchange) => {
      const live = outputs.filter((output) => this.#held.has(output) && !this.#open.has(output));
      const given = live.length > 0 ? await this.#levels(exchange, live, ask) : [];
      const at = live.findIndex((output, index) => Math.abs(given[index] - this.#held.get(output)!) > within);
      if (at < 0) return undefined;
      return `${this.#instrument.name}: output ${live[at].n} gives ${given[at]} instead of ${this.#held.get(live[at])}`;
    });
  }

  async #levels(exchange: Exchange, outputs: Values[], query: string): Promise<number[]> {
    const { read_all: all, outputs: count } = this.#fn;
    if (!all) return await this.#askEach(exchange, outputs, query);
    const list = await this.#ask(exchange, outputs[0], all, numbersIn);
    if (list.length !== count) throw new Error(`it answered ${all} with ${list.length} values instead of ${count}`);
    return outputs.map(({ n }) => list[n! - 1]);
  }

  async #askEach(exchange: Exchange, outputs: Values[], query: string): Promise<number[]> {
    const values: number[] = [];
    for (const output of outputs) values.push(await this.#ask(exchange, output, query, numberIn));
    return values;
  }

  #exchange<T>(work: (exchange: Exchange) => Promise<T>): Promise<T> {
    return this.#instrument.exchange((exchange) => {
      if (this.#epoch !== this.#instrument.epoch) this.#held.clear();
      this.#epoch = this.#instrument.epoch;
      return work(exchange);
    });
  }

  #send(exchange: Exchange, output: Values, commands: string[] = [], value?: number): Promise<void> {
    return exchange.send([...this.#fn.select ?? [], ...commands], { ...output, value });
  }

  async #ask<T>(
    exchange: Exchange,
    output: Values,
    query: string,
    parse: (reply: string, query: string) => T,
  ): Promise<T> {
    await this.#send(exchange, output);
    return await exchange.ask(query, output, parse);
  }
}
