// ISO 15765-2 on classic CAN with normal addressing: the frames, without any timing.

/** The longest message that a classic first frame can announce. */
export const MAX_ISOTP_BYTES = 4095;

/** What a receiver tells a sender. */
export interface FlowControl {
  status: "continue" | "wait" | "overflow";
  /** Consecutive frames until the next flow control; 0 for all of them. */
  blockSize: number;
  /** The least seconds between consecutive frames. */
  separation: number;
}

const [SINGLE, FIRST, CONSECUTIVE, FLOW] = [0, 1, 2, 3];
const STATUSES = ["continue", "wait", "overflow"] as const;

function frameOf(head: number[], body: Uint8Array, padding: number): Uint8Array {
  const data = new Uint8Array(8).fill(padding);
  data.set(head);
  data.set(body, head.length);
  return data;
}

/** A message as the payloads of its frames, each padded to 8 bytes. */
export function segment(message: Uint8Array, padding = 0): Uint8Array[] {
  const { length } = message;
  if (length < 1 || length > MAX_ISOTP_BYTES) {
    throw new RangeError(`Cannot send ${length} bytes over ISO-TP: a message has 1 to ${MAX_ISOTP_BYTES}`);
  }
  if (length <= 7) return [frameOf([length], message, padding)];
  const frames = [frameOf([FIRST << 4 | length >> 8, length & 0xFF], message.subarray(0, 6), padding)];
  for (let at = 6; at < length; at += 7) {
    frames.push(frameOf([CONSECUTIVE << 4 | frames.length & 0xF], message.subarray(at, at + 7), padding));
  }
  return frames;
}

/** The payload of a flow control that lets the sender go on at full speed. */
export function flowControlFrame(blockSize: number, padding = 0): Uint8Array {
  return frameOf([FLOW << 4, blockSize, 0], new Uint8Array(), padding);
}

/** Reads a flow control; `undefined` for any other frame. An unknown status ends the transfer, as an overflow does. */
export function parseFlowControl(data: Uint8Array): FlowControl | undefined {
  if (data.length < 3 || data[0] >> 4 !== FLOW) return undefined;
  const code = data[2];
  const separation = code >= 0xF1 && code <= 0xF9 ? (code - 0xF0) / 10_000 : Math.min(code, 0x7F) / 1000;
  return { status: STATUSES[data[0] & 0xF] ?? "overflow", blockSize: data[1], separation };
}

/** What a frame did: completed a message, began one, added to one, broke one off, or none of these. */
export type Reassembly = Uint8Array | "begun" | "continued" | "broken" | "ignored";

/** Joins the frames of one sender into messages. A message with a frame missing is dropped, never patched. */
export class Reassembler {
  #message?: Uint8Array;
  #filled = 0;
  #sequence = 0;

  /** Takes one frame's payload. A message that it returns is the caller's to keep. */
  push(data: Uint8Array): Reassembly {
    const [type, low] = [data[0] >> 4, data[0] & 0xF];
    if (type === SINGLE && low >= 1 && low <= 7 && low < data.length) {
      this.#message = undefined;
      return data.slice(1, 1 + low);
    }
    if (type === FIRST && data.length === 8 && (low << 8 | data[1]) > 7) {
      this.#message = new Uint8Array(low << 8 | data[1]);
      this.#message.set(data.subarray(2));
      [this.#filled, this.#sequence] = [6, 1];
      return "begun";
    }
    const message = this.#message;
    if (type !== CONSECUTIVE || !message) return "ignored";
    const count = Math.min(7, message.length - this.#filled);
    if (low !== (this.#sequence++ & 0xF) || data.length <= count) {
      this.#message = undefined;
      return "broken";
    }
    message.set(data.subarray(1, 1 + count), this.#filled);
    if ((this.#filled += count) < message.length) return "continued";
    this.#message = undefined;
    return message;
  }
}
