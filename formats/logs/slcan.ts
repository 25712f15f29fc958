import { type Collector, EXTENDED, FD, FD_LENGTHS, REMOTE } from "./collector.ts";
import {
  BAD_DATA,
  BAD_ID,
  clockMicros,
  DAY,
  isIdentifier,
  microsOf,
  NOT_A_FRAME,
  putPacked,
  Unwrapper,
} from "./fields.ts";
import type { LineParser } from "./lines.ts";

/** The flags that each first letter stands for. A CANdapter writes `x` where SLCAN has `T`. */
const KINDS: Record<string, number> = {
  t: 0,
  T: EXTENDED,
  x: EXTENDED,
  X: EXTENDED,
  r: REMOTE,
  R: REMOTE | EXTENDED,
  d: FD,
  D: FD | EXTENDED,
  b: FD,
  B: FD | EXTENDED,
};
const FRAME = /^[txrdb][\da-f]{4,141}$/i;
/** Commands to the adapter and its answers, which a serial log holds too. */
const COMMAND = /^(?:[OCLzZ]|[SZAYM]\d|[VvNF](?:\w{2}|\w{4})?|[Mm][\dA-F]{8}|s[\dA-F]{4})$/;
const MINUTE = 60e6;
const SIXTEEN_BITS = 65_536_000;

/** The time that a terminal or a script puts before each line: `[12:00:01.123] `, `1763824854.72,`. */
const HOST_STAMP = /^[[(]?((?:[\d/.-]{8,10}[ T])?\d\d?:\d\d:\d\d(?:[.,]\d+)?|\d+[.,]\d+)[\])]?[\s,;:>-]+/;

/** Acknowledgements have no line end of their own. */
const bare = (line: string): string => line.replace(HOST_STAMP, "").replace(/^(?:\p{Cc}|z(?=[tx]))+/iu, "");

/** Whether a line is an SLCAN frame. */
export const isSlcanLine = (line: string): boolean => FRAME.test(bare(line));

/** Reads the serial text of SLCAN (Lawicel) adapters and the CANdapter. */
export class SlcanParser implements LineParser {
  readonly #clock = new Unwrapper(MINUTE);
  readonly #hostClock = new Unwrapper(DAY);
  #timed = false;

  constructor(readonly log: Collector) {}

  line(raw: string, open: boolean): string | void {
    const text = bare(raw);
    if (!FRAME.test(text)) return text === "" || COMMAND.test(text) ? undefined : NOT_A_FRAME;
    const { log } = this;
    const kind = KINDS[text[0]];
    const idEnd = kind & EXTENDED ? 9 : 4;
    const id = parseInt(text.slice(1, idEnd), 16);
    if (!isIdentifier(id) || id > 0x7FF && !(kind & EXTENDED)) return BAD_ID;
    const length = kind & REMOTE ? 0 : FD_LENGTHS[parseInt(text[idEnd], 16)];
    const dataEnd = idEnd + 1 + 2 * length;
    if (text.length !== dataEnd && text.length !== dataEnd + 4 || length > 8 && !(kind & FD)) return BAD_DATA;
    putPacked(log, text.slice(idEnd + 1, dataEnd));
    const micros = parseInt(text.slice(dataEnd), 16) * 1000;
    // Four digits that were the last bytes of a longer frame cannot be told from a stamp; none at all can.
    if (open && this.#timed && Number.isNaN(micros)) log.cutShort("its last line has no time stamp and no line end");
    if (micros >= MINUTE + 1000) this.#clock.period = SIXTEEN_BITS;
    this.#timed ||= micros >= 0;
    log.micros = this.#timed ? this.#clock.unwrap(micros) : this.#hostMicros(HOST_STAMP.exec(raw)?.[1] ?? "");
    log.emit(log.channel(""), id, kind, length);
  }

  #hostMicros(stamp: string): number {
    return stamp.includes(":") ? this.#hostClock.unwrap(clockMicros(stamp)) : microsOf(stamp, 1e6);
  }

  end(): void {
    if (!this.#timed) return;
    this.log.note(`The adapter's clock wraps every ${this.#clock.period / 1e6} s, so a longer silence looks shorter.`);
  }
}
