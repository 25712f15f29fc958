import type { Channel } from "./channel.ts";
import { type Collector, EXTENDED } from "./collector.ts";
import { CR, fourDigits, HEX_PAIR, HEX_VALUE, LF, type Scanner } from "./scanner.ts";

const HASH = 0x23, POINT = 0x2E, CLOSE = 0x29, TWO_ZEROS = 0x3030;
/** Places in `(1763824854.721518) can0 `, the head of a line. */
const FRACTION_AT = 12, CLOSE_AT = 18;
/** Three words are compared from `CLOSE_AT` on, which cover a bus of up to nine letters. */
const LONGEST_HEAD = CLOSE_AT + 12;

/**
 * Reads on after the line at `model` while lines have its second and its bus, in candump's own layout. That is nearly
 * every line of a long log, and it saves a third of the time: the head is compared in words and not decoded.
 */
export function readLikeLines(scanner: Scanner, model: number, head: number, channel: Channel, log: Collector): void {
  const { bytes, view, end, secondMicros } = scanner;
  if (head <= CLOSE_AT + 3 || head > LONGEST_HEAD) return;
  if (bytes[model + FRACTION_AT - 1] !== POINT || bytes[model + CLOSE_AT] !== CLOSE) return;
  const middle = Math.min(CLOSE_AT + 4, head - 4);
  const second0 = view.getInt32(model, true);
  const second1 = view.getInt32(model + 4, true);
  const second2 = view.getInt32(model + 8, true);
  const bus0 = view.getInt32(model + CLOSE_AT, true);
  const bus1 = view.getInt32(model + middle, true);
  const bus2 = view.getInt32(model + head - 4, true);
  const payload = log.payload;
  let line = scanner.at;
  while (line < end) {
    const difference = view.getInt32(line, true) ^ second0 | view.getInt32(line + 4, true) ^ second1 |
      view.getInt32(line + 8, true) ^ second2 | view.getInt32(line + CLOSE_AT, true) ^ bus0 |
      view.getInt32(line + middle, true) ^ bus1 | view.getInt32(line + head - 4, true) ^ bus2;
    const high = fourDigits(view.getInt32(line + FRACTION_AT, true));
    const low = fourDigits(view.getUint16(line + FRACTION_AT + 4, true) << 16 | TWO_ZEROS);
    if (difference !== 0 || (high | low) < 0) break;

    // What is no hex digit reads as -1, which sets the top bits.
    let at = line + head;
    let id = HEX_PAIR[view.getUint16(at, true)];
    const extended = bytes[at + 3] !== HASH;
    if (extended) {
      for (let i = 2; i < 8; i += 2) id = id << 8 | HEX_PAIR[view.getUint16(at + i, true)];
      if (id >>> 29 !== 0 || bytes[at + 8] !== HASH) break;
    } else if ((id = id << 4 | HEX_VALUE[bytes[at + 2]]) >>> 11 !== 0) break;
    at += extended ? 9 : 4;

    let length = 0;
    for (let byte; length < 8 && (byte = HEX_PAIR[view.getUint16(at, true)]) >= 0; at += 2) payload[length++] = byte;
    if (bytes[at] === CR) at++;
    if (bytes[at] !== LF) break;
    line = at + 1;
    log.line++;
    log.micros = secondMicros + (high * 100 + low);
    log.emit(channel, id, extended ? EXTENDED : 0, length);
  }
  scanner.at = line;
}
