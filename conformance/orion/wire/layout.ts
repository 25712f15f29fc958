import type { SignalLayout } from "../../../formats/dbc/mod.ts";
import type { SignalName, ValueName } from "./names.ts";
import type { CanSettings, Obd2Settings } from "./schema.ts";

/** Where a message or a diagnostic reply holds a signal. */
export interface BoundSignal {
  name: SignalName;
  layout: SignalLayout;
  /** Where several messages share an identifier: the constant byte that tells this one. */
  when?: { byte: number; value: number };
}

/** A byte that is the low byte of `start` plus the frame's other bytes. */
export interface Checksum {
  byte: number;
  start: number;
}

/** A message that the unit sends. */
export interface WireMessage {
  id: number;
  extended: boolean;
  length: number;
  /** In seconds; absent where it is not known. */
  period?: number;
  /** A DBC file says neither of these; they are absent unless the profile lists the message too. */
  interface?: 1 | 2 | "both";
  mode?: "always" | "charge" | "ready";
  checksum?: Checksum;
  /** Neither profile nor DBC file lists it: it is only what units tend to send on this identifier. */
  guessed?: boolean;
  /** With one entry for each known bit of a status word. */
  signals: BoundSignal[];
}

/** A service 0x22 identifier that holds a signal. The layout counts from the first byte after the identifier. */
export interface Parameter {
  id: number;
  layout: SignalLayout;
}

/** All that is known of what one unit puts on its buses. */
export interface Wire {
  /** Where the messages come from. With `factory`, they are only what a unit is likely to send. */
  origin: "profile" | "dbc" | "factory";
  messages: WireMessage[];
  /** The cell broadcast, where it is on. */
  cellBroadcast?: WireMessage;
  parameters: Partial<Record<SignalName, Parameter>>;
  can: CanSettings;
  obd2: Obd2Settings;
  /** What was mended in the DBC file, or left out. */
  notes: string[];
}

/** Any profile that knows its wire. */
export interface Wired {
  wire: Wire;
}

/** How the profile places a value in whole bytes. */
export interface BytePlace {
  byte?: number;
  bytes?: number;
  order?: "big" | "little";
  signed?: boolean;
  factor?: number;
  offset?: number;
}

export function byteLayout({ byte = 0, bytes = 2, order = "big", signed, factor, offset }: BytePlace): SignalLayout {
  return { start: byte * 8 + (order === "big" ? 7 : 0), length: bytes * 8, byteOrder: order, signed, factor, offset };
}

/** The start of the sum in the factory messages and the cell broadcast. */
export function factoryChecksum(id: number, length: number): Checksum {
  return { byte: length - 1, start: (id + length) & 0xFF };
}

/** The checksum that a payload should hold. */
export function checksumOf(data: Uint8Array, { byte, start }: Checksum): number {
  let sum = start - data[byte];
  for (let i = 0; i < data.length; i++) sum += data[i];
  return sum & 0xFF;
}

/** Whether a message is sent on an interface; one that only a DBC file knows is taken to be on the first. */
export function isOn(message: WireMessage, number: 1 | 2): boolean {
  return message.interface === "both" || (message.interface ?? 1) === number;
}

/** The size of one count of a signal. */
export function stepOf({ factor = 1 }: SignalLayout): number {
  return Math.abs(factor);
}

/** The signals that the unit may send as negative numbers. */
export const SIGNED: readonly ValueName[] = [
  "Pack_Current",
  "High_Temperature",
  "Low_Temperature",
  "Average_Temperature",
  "Internal_Temperature",
];
