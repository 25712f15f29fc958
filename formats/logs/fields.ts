import { type Collector, EXTENDED } from "./collector.ts";
import { HEX_VALUE } from "./scanner.ts";

/** A day in microseconds. */
export const DAY = 86_400e6;

const PLAIN_NUMBER = /^\d{1,16}(?:\.\d{1,6})?$/;

/** A decimal number of some unit as whole microseconds, without a float's loss of digits; `NaN` if it is none. */
export function microsOf(text: string, microsPerUnit: number): number {
  // Below 2^51 a float is good to a quarter of a microsecond.
  const quick = PLAIN_NUMBER.test(text) ? Number(text) * microsPerUnit : NaN;
  if (quick < 2 ** 51) return Math.round(quick);
  const match = /^([+-]?)(\d{0,20})(?:[.,](\d{0,30}))?(e[+-]?\d{1,2})?$/i.exec(text);
  if (!match || !match[2] && !match[3]) return NaN;
  const [, sign, whole, fraction = "", exponent] = match;
  const size = exponent
    ? Number(`${whole}.${fraction}${exponent}`) * microsPerUnit
    : microsPerUnit < 1
    ? Number(whole.slice(0, -3)) + Math.round(Number(whole.slice(-3)) / 1000)
    : Number(whole) * microsPerUnit + Math.round(Number(`0.${fraction}`) * microsPerUnit);
  return size > Number.MAX_SAFE_INTEGER ? NaN : Math.round(sign === "-" ? -size : size);
}

const CLOCK_TIME =
  /^(?:(\d{4})[-/.](\d\d?)[-/.](\d\d?)[t _]+|\d\d?[-/. ]\w{1,9}[-/. ]\d{2,4},? +)?(?:(\d{1,4}):)?(\d\d?):(\d\d?(?:[.,:]\d+)?) ?(?:([ap])m)? ?(?:z|utc|([+-])(\d\d):?(\d\d)?)?$/i;

/**
 * A time of day, with or without a date, as microseconds; `NaN` if it is none. The machine's zone plays no part.
 * A date whose year comes last is passed over, since day and month cannot be told apart: unwrap the result at midnight.
 */
export function clockMicros(text: string): number {
  const match = CLOCK_TIME.exec(text);
  if (!match) return NaN;
  const [, year, month, day, hour = "0", minute, second, half, zoneSign, zoneHours = "0", zoneMinutes = "0"] = match;
  if (Number(minute) > 59 || parseInt(second) > 60) return NaN;
  const hours = half ? Number(hour) % 12 + (half.toLowerCase() === "p" ? 12 : 0) : Number(hour);
  const zone = (zoneSign === "-" ? -1 : 1) * (Number(zoneHours) * 60 + Number(zoneMinutes));
  const date = year ? Date.UTC(Number(year), Number(month) - 1, Number(day)) * 1000 : 0;
  return date + (hours * 60 + Number(minute) - zone) * 60e6 + microsOf(second.replace(":", "."), 1e6);
}

/** Turns a clock that starts again from 0 into one that runs on. */
export class Unwrapper {
  #previous = NaN;
  #base = 0;

  /** Both in microseconds. A step back to within `margin` of a whole period is a wrap; a smaller one is just a step. */
  constructor(public period: number, readonly margin: number = period / 2) {}

  /** The time that a reading stands for. */
  unwrap(micros: number): number {
    if (Number.isNaN(micros)) return NaN;
    const step = micros - this.#previous;
    if (this.#previous < this.period && step < this.margin - this.period) this.#base += this.period;
    // A frame that was stamped just before the wrap and written just after it.
    else if (this.#base > 0 && micros < this.period && step > this.period - 1e6) this.#base -= this.period;
    this.#previous = micros;
    return this.#base + micros;
  }
}

/** A whole number in base 10 or 16 (always 16 after `0x`); `NaN` if it is none. */
export function wholeNumber(text: string, radix: number): number {
  const prefixed = text.length > 2 && text[0] === "0" && (text[1] === "x" || text[1] === "X");
  if (prefixed) radix = 16;
  let value = text === "" ? NaN : 0;
  for (let i = prefixed ? 2 : 0; i < text.length; i++) {
    const digit = HEX_VALUE[text.charCodeAt(i)];
    if (!(digit >= 0 && digit < radix)) return NaN;
    value = value * radix + digit;
  }
  return value;
}

/** Puts bytes that are written one to a word into the payload. False if one is no byte, or there are too many. */
export function putBytes(log: Collector, words: string[], radix: number): boolean {
  if (words.length > log.payload.length) return false;
  for (let i = 0; i < words.length; i++) {
    const byte = wholeNumber(words[i], radix);
    if (!(byte <= 0xFF)) return false;
    log.payload[i] = byte;
  }
  return true;
}

/** As `putBytes`, for formats that always write two hex digits: one alone is what a cut left. */
export function putHexPairs(log: Collector, words: string[]): boolean {
  return words.every((word) => word.length === 2) && putBytes(log, words, 16);
}

/** Puts a run of hex digits into the payload, and gives the number of bytes or -1. */
export function putPacked(log: Collector, hex: string): number {
  if (hex.length % 2 !== 0 || hex.length > 2 * log.payload.length) return -1;
  for (let i = 0; i < hex.length; i += 2) {
    const byte = (HEX_VALUE[hex.charCodeAt(i)] ?? -1) << 4 | (HEX_VALUE[hex.charCodeAt(i + 1)] ?? -1);
    if (byte < 0) return -1;
    log.payload[i / 2] = byte;
  }
  return hex.length / 2;
}

/** Whether a number can be an identifier. */
export const isIdentifier = (id: number): boolean => id >= 0 && id <= 0x1FFFFFFF;

/** The flag of an identifier that is marked as 29-bit, or too large to be anything else. */
export const widthFlag = (id: number, marked: boolean): number => marked || id > 0x7FF ? EXTENDED : 0;

/** Why lines are skipped. */
export const NOT_A_FRAME = "not a whole frame",
  BAD_TIME = "unreadable time stamp",
  BAD_ID = "unreadable identifier",
  LOST_FRAMES = "the logger lost frames here",
  XL_FRAME = "a CAN XL frame, which is not read",
  BAD_DATA = "the data is unreadable or not of the stated length";
