import { hexId } from "../../rig/frame.ts";
import type { Message, Signal, Warn } from "./types.ts";

/** Longer `BO_` and `SG_` statements are malformed. */
const MAX_DEFINITION_LENGTH = 4096;
/** The longest message, in bytes: what ISO-TP can carry, since DBCs describe reassembled payloads too. */
const MAX_MESSAGE_BYTES = 4095;
/** The widest signal: a whole FD frame. Serial numbers and other text are written as one integer. */
const MAX_SIGNAL_BITS = 512;
const EXTENDED_FLAG = 0x80000000;

const squeeze = (body: string): string =>
  body.length > MAX_DEFINITION_LENGTH ? "" : body.replace(/\s{2,}|[^\S ]/g, " ");

/** A number as DBCs write it, with a decimal comma too; `NaN` if it is none. */
export function dbcNumber(text: string): number {
  return text.trim() === "" ? NaN : Number(text.replace(",", ".").replace("\u2212", "-"));
}

/** The number of a message. Some exporters print it signed, so that the 29-bit flag makes it negative. */
export function idNumber(text: string): number {
  return Number(text) + (text[0] === "-" && Number(text) >= -EXTENDED_FLAG ? 2 ** 32 : 0);
}

/** The identifier that a DBC's number stands for. One too large for 11 bits has 29, flagged or not. */
export function identifierOf(number: number): { id: number; extended: boolean } {
  return { id: number & 0x1FFFFFFF, extended: number > 0x7FF };
}

/** Reads a `BO_` statement. `number` is the identifier as written. */
export function parseMessage(body: string, line: number, warn: Warn): { message: Message; number: number } | undefined {
  const match = /^(-?\d+|0x[\da-f]+) ([^:]+(?=:)|[^\s:]+(?= \d)):? ?(\d+)(?: (\S+).*)?$/i.exec(squeeze(body));
  if (!match) return undefined;
  const [number, name, length, sender] = [idNumber(match[1]), match[2].trim(), Number(match[3]), match[4] ?? ""];
  if (!(number >= 0 && number <= 0xFFFFFFFF) || length > MAX_MESSAGE_BYTES) return undefined;
  if (number > 0x7FF && number < EXTENDED_FLAG) {
    warn(line, `${name} has the identifier ${hexId(number)} without the 29-bit flag; it is read as 29-bit`);
  }
  const message = { ...identifierOf(number), fd: false, length, name, sender, comment: "", line, signals: [] };
  return { message, number };
}

const SIGNAL =
  /^([^:]+): ?(\d+) ?\| ?(\d+) ?@ ?([01]) ?([+-]) ?\(([^)]*)\) ?(?:\[([^|\]]*)\|([^\]]*)\])? ?(?:"(.*)")?([^"]*)$/;

/** `(0.1,0)`, or with decimal commas where only one reading makes sense: `(1,5,2)` has two, and gives none. */
function scalingOf(text: string): number[] {
  const parts = text.split(text.includes(";") ? ";" : ",");
  if (parts.length <= 2) return parts.map(dbcNumber);
  const readings = [1, 2].map((cut) => [parts.slice(0, cut).join("."), parts.slice(cut).join(".")].map(dbcNumber))
    .filter(([factor, offset]) => Number.isFinite(factor + offset) && factor !== 0);
  return readings.every((reading) => reading.join() === readings[0].join()) ? readings[0] ?? [] : [];
}

/** Reads an `SG_` statement. A multiplexed signal's `by` is left empty. */
export function parseSignal(body: string, line: number): Signal | undefined {
  const match = SIGNAL.exec(squeeze(body));
  if (!match) return undefined;
  const [, head, start, length, order, sign, scaling, minimum = "", maximum = "", unit = "", receivers] = match;
  const [, name, selector, mark] = /^(.+?)(?: (?=.)(?:m(\d+))?(m)?)?$/i.exec(head.trim()) ?? [];
  const numbers = scalingOf(scaling);
  if (!name || numbers.length !== 2 || !numbers.every(Number.isFinite)) return undefined;
  if (Number(length) < 1 || Number(length) > MAX_SIGNAL_BITS || Number(start) >= MAX_MESSAGE_BYTES * 8) {
    return undefined;
  }
  return {
    name,
    start: Number(start),
    length: Number(length),
    byteOrder: order === "1" ? "little" : "big",
    signed: sign === "-",
    float: false,
    factor: numbers[0],
    offset: numbers[1],
    minimum: dbcNumber(minimum) || 0,
    maximum: dbcNumber(maximum) || 0,
    unit,
    receivers: receivers.match(/[^ ,]+/g)?.slice() ?? [],
    comment: "",
    values: {},
    multiplexer: mark !== undefined,
    ...(selector === undefined ? {} : { multiplexed: { by: "", ranges: [[Number(selector), Number(selector)]] } }),
    line,
  };
}
