import type { Channel } from "./channel.ts";
import type { Collector } from "./collector.ts";
import type { Table } from "./csv_table.ts";
import type { TimeReader } from "./csv_time.ts";
import { widthFlag } from "./fields.ts";
import { HEX_PAIR, type Scanner, SPACE } from "./scanner.ts";

/** How the general reader understands this table. */
export interface Notation {
  time?: TimeReader;
  idRadix: number;
  /** Whether the payload is one run of hex digits, or else pairs of them. */
  packed: boolean;
  /** The flags that a cell of this column sets, or -1 if its row is no plain data frame. */
  flagsOf: (column: number, cell: string) => number;
}

const ZERO = 0x30, POINT = 0x2E, QUOTE = 0x22, HEX_PREFIX = 0x7830, SLASH = 0x2F;
/** Seven ASCII characters make a whole number that a float holds exactly. */
const MAX_KEY_BYTES = 7, MAX_KEYS = 256;

function takeHexPrefix(scanner: Scanner): boolean {
  const found = scanner.view.getUint16(scanner.at, true) === HEX_PREFIX;
  if (found) scanner.at += 2;
  return found;
}

/** A number with up to six decimals, in microseconds; -1 if there is none or it is not exact. */
function countedMicros(scanner: Scanner, unit: number): number {
  const { bytes, at: start } = scanner;
  let whole = 0;
  for (let digit; (digit = bytes[scanner.at] - ZERO) >= 0 && digit <= 9; scanner.at++) whole = whole * 10 + digit;
  if (scanner.at === start || Math.max(whole, whole * unit) >= 2 ** 51) return -1;
  if (!scanner.take(POINT)) return Math.round(whole * unit);
  const from = scanner.at;
  const fraction = scanner.decimal();
  const places = scanner.at - from;
  return fraction < 0 || places > 6 ? -1 : Math.round((whole + fraction / 10 ** places) * unit);
}

/** Reads pairs of hex digits with this byte between them, and gives their number. */
function separatedBytes(scanner: Scanner, separator: number, into: Uint8Array): number {
  const { view, bytes } = scanner;
  let count = 0;
  for (let at = scanner.at, byte; count < 64 && (byte = HEX_PAIR[view.getUint16(at, true)]) >= 0; at += 3) {
    into[count++] = byte;
    scanner.at = at + 2;
    if (bytes[at + 2] !== separator) break;
  }
  return count;
}

/**
 * A function that reads a row straight from its bytes if it has the commonest form: no quotes or padding, a numeric
 * time, hex data in the last columns. Undefined for a table of another form.
 */
export function plainRowReader(
  { roles, delimiter: mark }: Table,
  { time, idRadix, packed, flagsOf }: Notation,
  log: Collector,
): ((scanner: Scanner) => boolean) | undefined {
  const dataAt = roles.indexOf("data");
  if (mark[0] === " " || time && !time.unit || roles.slice(dataAt).some((role) => role !== "data")) return undefined;
  const delimiter = mark.charCodeAt(0);
  const separator = dataAt === roles.length - 1 ? SPACE : delimiter;
  const unit = time?.unit ?? NaN;
  const known = roles.map(() => new Map<number, number | string>());

  /** Passes over a cell of plain text, and gives what it means; undefined if the general reader must say. */
  function meaningOf(scanner: Scanner, column: number): number | string | undefined {
    const { bytes, at: start } = scanner;
    let key = 0;
    for (let byte; (byte = bytes[scanner.at]) !== delimiter; scanner.at++) {
      if (byte <= SPACE || byte > 0x7E || byte === QUOTE || byte <= SLASH && scanner.at === start) return undefined;
      key = key * 128 + byte;
    }
    if (roles[column] === "skip") return 0;
    if (scanner.at - start > MAX_KEY_BYTES) return undefined;
    const meanings = known[column];
    const meaning = meanings.get(key);
    if (meaning !== undefined || meanings.size === MAX_KEYS) return meaning;
    const cell = String.fromCharCode(...bytes.subarray(start, scanner.at)).replace(/\.0$/, "");
    return meanings.set(key, roles[column] === "channel" ? cell : flagsOf(column, cell)).get(key);
  }

  let channel: Channel | undefined;
  let channelName = "";
  return (scanner) => {
    let micros = NaN, id = 0, stated = NaN, flags = 0, bus = "";
    for (let column = 0; column < dataAt; column++) {
      const role = roles[column];
      if (role === "time") micros = countedMicros(scanner, unit);
      else if (role === "id") id = takeHexPrefix(scanner) || idRadix === 16 ? scanner.hex() : scanner.decimal();
      else if (role === "length") stated = scanner.decimal();
      else {
        const meaning = meaningOf(scanner, column) ?? -1;
        if (typeof meaning === "string") bus = meaning;
        else flags |= meaning;
      }
      if (micros < 0 || id < 0 || id > 0x1FFFFFFF || stated < 0 || flags < 0 || !scanner.take(delimiter)) return false;
    }
    if (packed) takeHexPrefix(scanner);
    const count = packed ? scanner.packedBytes(log.payload) : separatedBytes(scanner, separator, log.payload);
    const length = count === 8 && stated < 8 ? stated : count;
    scanner.take(delimiter);
    if (count === 0 || stated >= 0 && stated !== length || !scanner.lineEnd()) return false;
    if (!channel || bus !== channelName) channel = log.channel(channelName = bus);
    log.micros = time ? time.unwrap(micros) : NaN;
    log.emit(channel, id, flags | widthFlag(id, false), length);
    return true;
  };
}
