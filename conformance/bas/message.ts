import type { FrameFigure } from "../../rig/figures.ts";
import { type Frame, hexBytes } from "../../rig/frame.ts";
import type { Profile } from "./profile.ts";

export const LENGTH = 8;
export const STATUS = { normal: 0, alarm: 1 } as const;
export const FAULT = { none: 0, photoelectric: 1, overVoltage: 2, underVoltage: 3 } as const;

/** The fields of the sensor's frame, the check byte aside. */
export interface Message {
  concentration: number;
  threshold: number;
  status: number;
  fault: number;
  /** Bytes 5 and 6 as one number, with the counter's bits cleared. */
  reserved: number;
  counter: number;
}

export type Layout = Pick<Profile, "byte_order" | "counter_byte">;

/** Whether a frame is the sensor's message, and long enough to hold all its fields. */
export function isMessage({ id, extended, remote, data }: Frame, profile: Profile): boolean {
  return id === profile.identifier && !extended && !remote && data.length >= LENGTH - 1;
}

/** Reads the fields; pass `into` to allocate nothing. */
export function decode(data: Uint8Array, layout: Layout, into: Message = {} as Message): Message {
  const high = layout.byte_order === "high_first" ? 0 : 1;
  into.concentration = data[high] << 8 | data[1 - high];
  into.threshold = data[2 + high] << 8 | data[3 - high];
  into.status = data[4] & 7;
  into.fault = data[4] >> 3;
  into.reserved = (data[5] << 8 | data[6]) & (layout.counter_byte === 6 ? 0xFFF0 : 0xF0FF);
  into.counter = data[layout.counter_byte] & 15;
  return into;
}

/** The layout with each ambiguous choice made the other way. */
export function otherLayout({ byte_order, counter_byte }: Layout): Layout {
  return {
    byte_order: byte_order === "high_first" ? "low_first" : "high_first",
    counter_byte: counter_byte === 6 ? 5 : 6,
  };
}

/** A frame with its fields explained; `expected` marks the wrong ones. */
export function frameFigure(
  title: string,
  { t, id, data }: Pick<Frame, "t" | "id" | "data">,
  layout: Layout,
  expected: Partial<Record<keyof Message | "check", string>> = {},
): FrameFigure {
  const values = { ...decode(data, layout), check: data[7] };
  const places: [keyof typeof values, number, number][] = [
    ["concentration", 0, 1],
    ["threshold", 2, 3],
    ["status", 4, 4],
    ["fault", 4, 4],
    ["reserved", 5, 6],
    ["counter", layout.counter_byte, layout.counter_byte],
    ["check", 7, 7],
  ];
  const fields = places.filter(([, , lastByte]) => lastByte < data.length).map(([label, firstByte, lastByte]) => (
    { label, firstByte, lastByte, value: String(values[label]), expected: expected[label] }
  ));
  return { kind: "frame", title, t: Number.isNaN(t) ? null : t, id, data: hexBytes(data), fields };
}
