import { dbcNumber, identifierOf, idNumber } from "./definitions.ts";
import { messageKey } from "./message.ts";
import type { Statement } from "./statements.ts";
import type { Message, Signal, Warn } from "./types.ts";

const unquote = (text: string): string => text.replace(/^"|"$/g, "").replaceAll('\\"', '"');
const STRING = /"(?:[^"\\]|\\.)*"/gs;

/** Applies the statements that add to messages and signals: comments, attributes, value tables, multiplexing. */
export class Annotations {
  readonly #messages: Message[];
  readonly #byKey: Map<number, Message[]>;
  readonly #warn: Warn;
  readonly #tables = new Map<string, Signal["values"]>();
  readonly #defaults = new Map<string, string>();
  readonly #attributes = new Map<Message, Map<string, string>>();
  readonly #longNames = new Map<Signal, string>();
  readonly #commented = new Map<Message[], number>();
  readonly #rangesListed = new Set<Signal>();
  #frameFormats: string[] = [];

  constructor(messages: Message[], warn: Warn) {
    this.#messages = messages;
    this.#byKey = Map.groupBy(messages, messageKey);
    this.#warn = warn;
  }

  /** False if the statement is malformed. Those that do not bear on decoding are passed over. */
  apply({ keyword, body, line }: Statement): boolean {
    switch (body && keyword) {
      case "CM_":
        return this.#comment(body, line);
      case "BA_DEF_":
        if (/"VFrameFormat"/i.test(body)) this.#frameFormats = (body.match(STRING) ?? []).slice(1).map(unquote);
        return true;
      case "BA_DEF_DEF_": {
        const match = /^"([^"]*)"(.*)$/s.exec(body);
        if (match) this.#defaults.set(match[1].toLowerCase(), unquote(match[2].trim()));
        return match !== null;
      }
      case "BA_":
        return this.#attribute(body, line);
      case "VAL_TABLE_":
        this.#tables.set(body.split(/\s/, 1)[0], valuesOf(body));
        return true;
      case "VAL_":
        return this.#values(body, line);
      case "SIG_VALTYPE_":
        return this.#valueType(body, line);
      case "SG_MUL_VAL_":
        return this.#multiplexing(body, line);
      default:
        return true;
    }
  }

  /** Applies what needs the whole file: defaults, simple multiplexing and long names. */
  finish(): void {
    for (const message of this.#messages) {
      const attribute = (name: string): string =>
        this.#attributes.get(message)?.get(name) ?? this.#defaults.get(name) ?? "";
      const cycleTime = dbcNumber(attribute("genmsgcycletime"));
      if (cycleTime > 0) message.cycleTime = cycleTime / 1000;
      const format = attribute("vframeformat");
      const formatName = /^\d+$/.test(format) ? this.#frameFormats[Number(format)] ?? format : format;
      const transported = message.length > 64 || /j1939/i.test(formatName);
      message.fd = /_fd$|^1[45]$/i.test(formatName) || message.length > 8 && !transported;
      message.name = attribute("systemmessagelongsymbol") || message.name;

      const root = message.signals.find(({ multiplexer, multiplexed }) => multiplexer && !multiplexed);
      const names = new Map(message.signals.map((signal) => [signal.name, this.#longNames.get(signal)]));
      for (const { multiplexed } of message.signals) {
        if (!multiplexed) continue;
        const by = multiplexed.by || (root?.name ?? "");
        multiplexed.by = names.get(by) ?? by;
      }
      for (const signal of message.signals) signal.name = this.#longNames.get(signal) ?? signal.name;
    }
  }

  #messagesAt(number: string, line: number): Message[] {
    const found = idNumber(number) >= 0 ? this.#byKey.get(messageKey(identifierOf(idNumber(number)))) : undefined;
    if (!found) this.#warn(line, `no message has the identifier ${number}; the statement is ignored`);
    return found ?? [];
  }

  #signalsAt(number: string, name: string, line: number): Signal[] {
    const messages = this.#messagesAt(number, line);
    const found = messages.flatMap(({ signals }) => signals.filter((signal) => signal.name === name));
    if (messages.length > 0 && found.length === 0) {
      this.#warn(line, `${messages[0].name} has no signal ${name}; the statement is ignored`);
    }
    return found;
  }

  #comment(body: string, line: number): boolean {
    const match = /^(?:BO_\s+(-?\d[\dxa-f]*)|SG_\s+(-?\d[\dxa-f]*)\s+([^\s"]+)|(?:BU_|EV_)\s+[^\s"]+|)\s*(".*")$/is
      .exec(body);
    if (!match) return false;
    const text = unquote(match[4]);
    if (match[2]) { for (const signal of this.#signalsAt(match[2], match[3], line)) signal.comment = text; }
    if (match[1]) {
      // Where an identifier repeats, so do its comments, in the same order.
      const messages = this.#messagesAt(match[1], line);
      const earlier = this.#commented.get(messages) ?? 0;
      this.#commented.set(messages, earlier + 1);
      for (const message of messages.slice(Math.min(earlier, messages.length - 1))) message.comment = text;
    }
    return true;
  }

  #attribute(body: string, line: number): boolean {
    const match = /^"([^"]*)"\s*(?:BO_\s+(-?\d[\dxa-f]*)|SG_\s+(-?\d[\dxa-f]*)\s+([^\s"]+))?(.*)$/is.exec(body);
    if (!match) return false;
    const [name, value] = [match[1].toLowerCase(), unquote(match[5].trim())];
    if (name === "genmsgcycletime" && match[2] && Number.isNaN(dbcNumber(value))) return false;
    for (const message of match[2] ? this.#messagesAt(match[2], line) : []) {
      this.#attributes.set(message, (this.#attributes.get(message) ?? new Map()).set(name, value));
    }
    if (match[3] && name === "systemsignallongsymbol" && value) {
      for (const signal of this.#signalsAt(match[3], match[4], line)) this.#longNames.set(signal, value);
    }
    return true;
  }

  #values(body: string, line: number): boolean {
    const match = /^(-?\d[\dxa-fA-F]*)\s+(\S+)(.*)$/s.exec(body);
    if (!match) return /^[a-z_]/i.test(body);
    const values = this.#tables.get(match[3].trim()) ?? valuesOf(match[3]);
    for (const signal of this.#signalsAt(match[1], match[2], line)) signal.values = values;
    return match[3].trim() === "" || Object.keys(values).length > 0;
  }

  #valueType(body: string, line: number): boolean {
    const match = /^(-?\d[\dxa-fA-F]*)\s+([^\s:]+)[\s:]+([012])$/.exec(body);
    if (!match) return false;
    for (const signal of match[3] === "0" ? [] : this.#signalsAt(match[1], match[2], line)) {
      signal.float = signal.length === 32 || signal.length === 64;
      if (!signal.float) this.#warn(line, `${signal.name} has ${signal.length} bits, so it is read as an integer`);
    }
    return true;
  }

  #multiplexing(body: string, line: number): boolean {
    const match = /^(-?\d[\dxa-fA-F]*)\s+(\S+)\s+(\S+)\s([\d\s,-]+)$/.exec(body);
    const ranges = match?.[4].split(",").map((range) => range.split("-").map(dbcNumber));
    if (!match || !ranges?.every((ends) => ends.length === 2 && ends.every(Number.isFinite))) return false;
    for (const multiplexer of this.#signalsAt(match[1], match[3], line)) multiplexer.multiplexer = true;
    for (const signal of this.#signalsAt(match[1], match[2], line)) {
      if (!this.#rangesListed.has(signal)) signal.multiplexed = { by: match[3], ranges: [] };
      this.#rangesListed.add(signal);
      for (const [low, high] of ranges) signal.multiplexed?.ranges.push([low, high]);
    }
    return true;
  }
}

function valuesOf(text: string): Signal["values"] {
  const pairs = text.matchAll(/(?<![\w.-])(-?\d{1,20})(?:\.0+)?\s*("(?:[^"\\]|\\.)*")/gs);
  return Object.fromEntries(Array.from(pairs, ([, raw, name]) => [raw, unquote(name)]));
}
