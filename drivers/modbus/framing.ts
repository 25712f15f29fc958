/** How messages are wrapped: with Modbus TCP's header, or with RTU's checksum. */
export type Framing = "tcp" | "rtu";

/** The function codes in use. */
export const FUNCTION = {
  readCoils: 1,
  readDiscreteInputs: 2,
  readHoldingRegisters: 3,
  readInputRegisters: 4,
  writeCoil: 5,
  writeRegister: 6,
  writeCoils: 15,
  writeRegisters: 16,
  reportServerId: 17,
} as const;

/** Set in the function code of a refusal. */
export const EXCEPTION = 0x80;

/** A request or a reply. */
export interface Message {
  /** 0 in RTU, which has none. */
  transaction: number;
  unit: number;
  /** The function code and its data. */
  pdu: Uint8Array;
}

/** 16-bit numbers as bytes, high byte first. */
export const wordBytes = (...words: number[]): number[] => words.flatMap((word) => [word >> 8 & 0xff, word & 0xff]);

/** The 16-bit number at an offset. */
export const wordAt = (bytes: Uint8Array, at: number): number => bytes[at] << 8 | bytes[at + 1];

function crc16(bytes: Iterable<number>): number {
  let crc = 0xffff;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = crc >> 1 ^ (crc & 1) * 0xa001;
  }
  return crc;
}

/** A message's bytes on the wire. */
export function wrap(framing: Framing, { transaction, unit, pdu }: Message): Uint8Array {
  if (framing === "tcp") return Uint8Array.of(...wordBytes(transaction, 0, pdu.length + 1), unit, ...pdu);
  const crc = crc16([unit, ...pdu]);
  return Uint8Array.of(unit, ...pdu, crc & 0xff, crc >> 8);
}

// RTU marks a frame's end by a silence, which USB and TCP do not keep; so the length comes from the content.
function rtuLength(frame: Uint8Array, direction: "request" | "reply"): number {
  const code = frame[1];
  const reads = code <= FUNCTION.readInputRegisters;
  if (direction === "reply") return code & EXCEPTION ? 5 : reads || code === FUNCTION.reportServerId ? 5 + frame[2] : 8;
  if (code === FUNCTION.writeCoils || code === FUNCTION.writeRegisters) return 9 + frame[6];
  return code === FUNCTION.reportServerId ? 4 : 8;
}

const LONGEST = 260;

/** Finds whole, valid messages in a byte stream, and passes over anything else. */
export class Unwrapper {
  #bytes = new Uint8Array(0);

  constructor(readonly framing: Framing, readonly direction: "request" | "reply") {}

  /** Whether bytes have come that are no message, or not yet one. */
  get hasLeftovers(): boolean {
    return this.#bytes.length > 0;
  }

  clear(): void {
    this.#bytes = new Uint8Array(0);
  }

  *push(more: Uint8Array): Generator<Message> {
    const kept = this.#bytes.subarray(-LONGEST);
    this.#bytes = new Uint8Array(kept.length + more.length);
    this.#bytes.set(kept);
    this.#bytes.set(more, kept.length);
    for (let at = 0; at < this.#bytes.length; at++) {
      const rest = this.#bytes.subarray(at);
      const length = this.framing === "tcp" ? 6 + wordAt(rest, 4) : rtuLength(rest, this.direction);
      if (!(length <= rest.length && length <= LONGEST)) continue;
      const frame = rest.subarray(0, length);
      if (this.framing === "tcp" ? length < 8 || wordAt(frame, 2) !== 0 : crc16(frame) !== 0) continue;
      [this.#bytes, at] = [rest.subarray(length), -1];
      yield this.framing === "tcp"
        ? { transaction: wordAt(frame, 0), unit: frame[6], pdu: frame.subarray(7) }
        : { transaction: 0, unit: frame[0], pdu: frame.subarray(1, -2) };
    }
  }
}
