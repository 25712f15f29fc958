// Binds the utility's DBC export by signal name, and mends what it is known to get wrong.
import { bytesNeeded, type Message, messageKey, parseDbc, type Signal } from "../../../formats/dbc/mod.ts";
import { InputError } from "../../../rig/errors.ts";
import { hexId } from "../../../rig/frame.ts";
import type { InputFile } from "../../../rig/suite.ts";
import { type BoundSignal, type Checksum, factoryChecksum, SIGNED, type WireMessage } from "./layout.ts";
import { MESSAGE_SIGNAL_NAMES, type SignalName, unitOf } from "./names.ts";

const NAMES = new Map(MESSAGE_SIGNAL_NAMES.map((name) => [name.toLowerCase(), name]))
  .set("error_mil_output", "Malfunction_Indicator");

/** A field that cannot count this far holds a piece of its value, not the value. */
const LEAST_REACH: Record<string, number> = { A: 60, Ah: 60, V: 25, cell: 4.5, mV: 4500, ohm: 0.25, "%": 100 };

/** Gathers one sentence for each kind of fault, with the places that have it. */
class Mends {
  readonly #places = new Map<string, Set<string>>();

  add(sentence: string, place: string): void {
    this.#places.set(sentence, (this.#places.get(sentence) ?? new Set()).add(place));
  }

  notes(file: string): string[] {
    return [...this.#places].map(([sentence, places]) => `${file}: ${sentence} (${[...places].join(", ")}).`);
  }
}

function isBlank({ name }: Signal): boolean {
  return /^blank/i.test(name);
}

function bind(signal: Signal, message: Message, mends: Mends): BoundSignal[] {
  const name = NAMES.get(signal.name.toLowerCase().replace(/_\d{4}$/, ""));
  if (!name) return [];
  const { start, length, byteOrder, signed, float, factor, offset } = signal;
  const layout = { start, length, byteOrder, signed, float, factor, offset };
  const place = `${name} in ${hexId(message.id)}`;
  const leaveOut = (why: string): [] => (mends.add(`${why}, so it is not used`, place), []);
  if (signal.multiplexed) return leaveOut("a signal is multiplexed");
  if (bytesNeeded(signal) > message.length) return leaveOut("a signal runs past its message");
  if (offset > 0) return leaveOut("the utility exports a signal's added constant as its offset");
  const byte3Free = message.signals.every((other) => isBlank(other) || other.start >> 3 !== 3);
  if (name === "Pack_CCL" && message.id === 0x6B1 && start === 23 && length === 8 && byte3Free) {
    layout.length = 16;
    mends.add("the charge limit is declared as byte 2 alone; it is read from bytes 2 and 3", place);
  }
  if ((SIGNED as SignalName[]).includes(name) && !signed && !float && offset === 0) {
    layout.signed = true;
    mends.add("current and temperatures are declared unsigned; they are read as signed", place);
  }
  const least = LEAST_REACH[name.includes("Cell_Voltage") ? "cell" : unitOf(name)] ?? 0;
  if (!float && (2 ** layout.length - 1) * Math.abs(factor) < least) {
    return leaveOut("a field is too narrow for its value");
  }
  return [{ name, layout }];
}

function checksumIn(message: Message, mends: Mends): Checksum | undefined {
  const signal = message.signals.find(({ name, length }) => /^CRC_Checksum/i.test(name) && length === 8);
  if (!signal || bytesNeeded(signal) > message.length) return undefined;
  if (signal.offset !== 0) mends.add("the offset of CRC_Checksum is read as the start of the sum", hexId(message.id));
  return { byte: signal.start >> 3, start: Math.round(signal.offset) & 0xFF };
}

function periodIn({ comment, cycleTime }: Message): number | undefined {
  const milliseconds = Number(/transmits at (\d+(?:\.\d+)?) ?ms/i.exec(comment)?.[1]);
  return milliseconds > 0 ? milliseconds / 1000 : cycleTime;
}

function constantsOf({ signals }: Message): { byte: number; value: number }[] {
  return signals.filter(({ name, length }) => /^Constant_Value/i.test(name) && length === 8)
    .map(({ start, offset }) => ({ byte: start >> 3, value: offset }));
}

/** Messages that share an identifier are told apart by a constant byte, if each has its own value there. */
function merge(copies: Message[], mends: Mends): WireMessage {
  const { id, extended, length } = copies[0];
  mends.add("an identifier repeats, so its period and checksum are not judged", hexId(id));
  const signals = copies.flatMap((message) => {
    const others = copies.filter((other) => other !== message).map(constantsOf);
    const when = constantsOf(message).find(({ byte, value }) =>
      others.every((constants) => constants.some((other) => other.byte === byte && other.value !== value))
    );
    return when ? message.signals.flatMap((signal) => bind(signal, message, mends)).map((s) => ({ ...s, when })) : [];
  });
  return { id, extended, length, signals };
}

/** The unit's messages in a DBC file. */
export function messagesFromDbc(
  file: InputFile,
): { messages: WireMessage[]; cellBroadcast?: WireMessage; notes: string[] } {
  const all = parseDbc(file.bytes, file.name).messages;
  const isCells = ({ signals }: Message): boolean => signals.some(({ name }) => /^CellVoltage$/i.test(name));
  // A whole vehicle's DBC may call the unit anything: it is the node that sends the utility's signals.
  const senders = new Set(
    all.filter(({ signals }) => signals.some(({ name }) => /^Pack_(DCL|CCL|Inst_Voltage)$/i.test(name)))
      .map(({ sender }) => sender),
  );
  const named = all.some(({ sender, name }) => sender === "BMS" && /^MSGID_/i.test(name));
  const own = all.filter((message) => {
    if (named) return message.sender === "BMS";
    const known = isCells(message) || message.signals.some(({ name }) => NAMES.has(name.toLowerCase()));
    return known && (senders.size === 0 || senders.has(message.sender));
  });
  if (own.length === 0) {
    throw new InputError(
      `${file.name}: no message in it is an Orion's. Export the DBC file from the Orion BMS utility's CANBUS settings.`,
    );
  }
  const mends = new Mends();
  const messages = [...Map.groupBy(own.filter((message) => !isCells(message)), messageKey).values()].map((copies) => {
    if (copies.length > 1) return merge(copies, mends);
    const [message] = copies;
    const { id, extended, length } = message;
    const signals = message.signals.flatMap((signal) => bind(signal, message, mends));
    return { id, extended, length, period: periodIn(message), checksum: checksumIn(message, mends), signals };
  });
  const cells = own.find(isCells);
  const cellBroadcast = cells && {
    id: cells.id,
    extended: cells.extended,
    length: 8,
    period: periodIn(cells),
    checksum: factoryChecksum(cells.id, 8),
    signals: [],
  };
  return { messages, cellBroadcast, notes: mends.notes(file.name) };
}
