import { selectorsOf } from "../../formats/dbc/message.ts";
import {
  bytesNeeded,
  type Dbc,
  type Message,
  type Signal,
  signalReader,
  signalSelector,
  signalWriter,
} from "../../formats/dbc/mod.ts";
import { suggest } from "../../formats/nearest.ts";
import type { Frame, OutgoingFrame } from "../../rig/frame.ts";
import type { Binding, Settable, Values } from "./binding.ts";
import { INPUTS, keysOf, type Output, OUTPUTS, PARAMETERS, type PortKey, PORTS } from "./ports.ts";
import { checksum, counter, type Guard } from "./protection.ts";
import { unheldValue } from "./required_values.ts";
import type { Settings } from "./settings.ts";

interface Bound {
  message: Message;
  signal: Signal;
  read(data: Uint8Array): number;
  write(data: Uint8Array, value: number): void;
  selected(data: Uint8Array): boolean;
}

const MOST_NAMES = 256;

/** `Gas_{01..16}` as sixteen names. */
function expand(names: string | string[]): string[] {
  const [, head, from, to, tail] = typeof names === "string" && names.match(/^(.*)\{(\d+)\.\.(\d+)\}(.*)$/) || [];
  if (from === undefined) return [names].flat();
  const length = Math.min(MOST_NAMES, Math.abs(+to - +from) + 1);
  const width = Math.min(from.length, to.length);
  return Array.from(
    { length },
    (_, i) => head + String(+from + i * Math.sign(+to - +from)).padStart(width, "0") + tail,
  );
}

function find(dbc: Dbc, name: string): Bound | string {
  const all = dbc.messages.flatMap((message) => message.signals.map((signal) => ({ message, signal })));
  const found = all.filter(({ message, signal }) => name === signal.name || name === `${message.name}.${signal.name}`);
  if (found.length === 0) {
    return `the DBC file has no signal ${name}. ${suggest(name, all.map(({ signal }) => signal.name))}`;
  }
  if (found.length > 1) return `the DBC file has ${found.length} signals ${name}; write it as Message.Signal`;
  const [{ message, signal }] = found;
  if (bytesNeeded(signal) > message.length) return `${name} lies beyond the end of ${message.name}`;
  if (!selectorsOf(message, signal)) return `no value of its multiplexer selects ${name}`;
  const write = signalWriter(signal, { saturate: true });
  return { message, signal, read: signalReader(signal), write, selected: signalSelector(message, signal) };
}

/** The ports as signals of a DBC file. */
export class SignalMap implements Binding {
  /** Names in the profile that the DBC file does not resolve, each with the reason. */
  readonly unresolved: { setting: string; reason: string }[] = [];
  /** The alive counters, and then the check bytes that cover them. */
  readonly guards: Guard[] = [];
  readonly #bound = new Map<PortKey, Bound[]>();
  readonly #problems = new Map<PortKey, string>();
  readonly #constants: [Bound, number][] = [];
  readonly #ecu: NonNullable<Settings["ecu"]>;

  constructor(settings: Settings & Required<Pick<Settings, "ecu">>, dbc: Dbc) {
    this.#ecu = settings.ecu;
    const lookUp = (setting: string, name: string): Bound[] => {
      const found = find(dbc, name);
      if (typeof found === "string") this.unresolved.push({ setting, reason: found });
      return typeof found === "string" ? [] : [found];
    };
    for (const [name, value] of Object.entries(settings.ecu.constants)) {
      for (const bound of lookUp("ecu.constants", name)) this.#constants.push([bound, value]);
    }
    const guard = <T>(key: string, named: Record<string, T>, make: (place: Bound, how: T) => Guard): void => {
      for (const [name, how] of Object.entries(named)) {
        for (const made of lookUp(key, name).map((place) => make(place, how))) {
          if (made.problem) this.unresolved.push({ setting: key, reason: made.problem });
          else this.guards.push(made);
        }
      }
    };
    guard("ecu.counters", settings.ecu.counters, counter);
    guard("ecu.checksums", settings.ecu.checksums, checksum);
    const taken = new Set(this.guards.map(({ signal }) => signal));
    for (const port of keysOf(PORTS)) {
      const names = expand(settings.ecu.signals[port] ?? []);
      const bound = names.flatMap((name) => lookUp(`ecu.signals.${port}`, name));
      const twice = bound.find(({ signal }) => !(port in OUTPUTS) && taken.size === taken.add(signal).size);
      if (names.length === 0) this.#problems.set(port, `ecu.signals has no ${port}`);
      else if (bound.length < names.length) {
        this.#problems.set(port, this.unresolved[this.unresolved.length - 1].reason);
      } else if (bound.length !== PORTS[port].count) {
        this.#problems.set(port, `it has ${bound.length} elements, not ${PORTS[port].count}`);
      } else if (twice) this.#problems.set(port, `${twice.signal.name} is mapped twice`);
      else this.#bound.set(port, bound);
      this.#bound.get(port)?.forEach(({ signal }, element) => {
        const unheld = unheldValue(port, settings, (value) => this.carried(port, element, value));
        if (unheld !== undefined) this.#problems.set(port, `${signal.name} cannot hold ${unheld}`);
      });
    }
  }

  problem(port: PortKey): string | undefined {
    return this.#problems.get(port);
  }

  mentions(port: PortKey): boolean {
    return this.#ecu.signals[port] !== undefined;
  }

  usable(port: PortKey): boolean {
    return this.#bound.has(port);
  }

  place(port: PortKey): string {
    const names = [this.#ecu.signals[port] ?? []].flat();
    return names.length > 2 ? `${names[0]} to ${names[names.length - 1]}` : names.join(", ");
  }

  carried(port: PortKey, element: number, value: number): number | undefined {
    const bound = this.#bound.get(port)?.[element];
    if (!bound || (Number.isNaN(value) && !bound.signal.float)) return undefined;
    const data = new Uint8Array(bound.message.length);
    bound.write(data, value);
    const got = bound.read(data);
    return bound.signal.float || Math.abs(got - value) <= 0.5001 * Math.abs(bound.signal.factor) ? got : undefined;
  }

  /** A message that holds both something that the rig sends and something that it reads. */
  get mixedMessage(): string | undefined {
    const messages = (ports: PortKey[]): Message[] =>
      ports.flatMap((port) => this.#bound.get(port) ?? []).map(({ message }) => message);
    const read = messages(keysOf(OUTPUTS));
    return messages(keysOf({ ...INPUTS, ...PARAMETERS })).find((message) => read.includes(message))?.name;
  }

  /** Gives what makes one cycle's frames: one for each message, or for each page of a multiplexed one. */
  encoder(): (values: Values) => OutgoingFrame[] {
    const fields = keysOf({ ...INPUTS, ...PARAMETERS }).flatMap((port: Settable) =>
      (this.#bound.get(port) ?? []).map((bound, element) => ({ ...bound, port, element }))
    );
    const pages: { message: Message; blank: Uint8Array }[] = [];
    for (
      const { message, signal, selected } of fields.toSorted((a, b) => +!a.signal.multiplexed - +!b.signal.multiplexed)
    ) {
      if (pages.some((page) => page.message === message && selected(page.blank))) continue;
      const blank = new Uint8Array(message.length);
      for (const [by, [[raw]]] of selectorsOf(message, signal)!) {
        signalWriter({ ...by, factor: 1, offset: 0 })(blank, raw);
      }
      for (const [constant, value] of this.#constants) {
        if (constant.message === message && constant.selected(blank)) constant.write(blank, value);
      }
      pages.push({ message, blank });
    }
    const filled = pages.map((page) => ({
      ...page,
      own: fields.filter(({ message, selected }) => message === page.message && selected(page.blank)),
    }));
    return (values) =>
      filled.map(({ message: { id, extended, fd }, blank, own }) => {
        const data = blank.slice();
        for (const { write, port, element } of own) write(data, values[port][element]);
        return { id, extended, fd, data };
      });
  }

  /** Gives `visit` each output that a frame holds. */
  decode({ id, extended, data }: Frame, visit: (output: Output, value: number) => void): void {
    for (const output of OUTPUT_KEYS) {
      const bound = this.#bound.get(output)?.[0];
      if (bound?.message.id !== id || bound.message.extended !== extended) continue;
      if (data.length >= bytesNeeded(bound.signal) && bound.selected(data)) visit(output, bound.read(data));
    }
  }
}

const OUTPUT_KEYS = keysOf(OUTPUTS);
