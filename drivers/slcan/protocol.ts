import { type Frame, hexBytes, type OutgoingFrame } from "../../rig/frame.ts";

/** The dialects. A CANdapter acknowledges with ACK, and its `T` is an 11-bit frame where Lawicel's has 29 bits. */
export type Model = "lawicel" | "candapter";

/** The digit of the `S` command for each rate. 7 is left out: some adapters take it for 800 kbit/s, some for 750. */
export const RATE_CODES: Readonly<Record<number, number>> = {
  10_000: 0,
  20_000: 1,
  50_000: 2,
  100_000: 3,
  125_000: 4,
  250_000: 5,
  500_000: 6,
  1_000_000: 8,
};

export const [ACK, BEL, CR] = ["\x06", "\x07", "\r"];

const FD_LENGTHS = [0, 1, 2, 3, 4, 5, 6, 7, 8, 12, 16, 20, 24, 32, 48, 64];
const LONGEST_LINE = 200;

/** Cuts a byte stream into lines without their ends, and the lone characters ACK and BEL. */
export class Tokenizer {
  #partial = "";

  *push(bytes: Uint8Array): Generator<string> {
    for (const byte of bytes) {
      const character = String.fromCharCode(byte);
      if (character === ACK || character === BEL) yield character;
      else if (character === CR || this.#partial.length >= LONGEST_LINE) {
        const line = this.#partial;
        this.#partial = "";
        yield line;
      } else if (character !== "\n") this.#partial += character;
    }
  }
}

/** A frame as the line that an adapter reports, without its end. */
export function frameLine({ id, data, extended, remote }: OutgoingFrame, model: Model): string {
  const letter = remote ? (extended ? "R" : "r") : !extended ? "t" : model === "candapter" ? "x" : "T";
  const name = id.toString(16).toUpperCase().padStart(extended ? 8 : 3, "0");
  return `${letter}${name}${data.length}${remote ? "" : hexBytes(data)}`;
}

/** Reads a reported frame, and the adapter's milliseconds if it has them. Anything else gives `undefined`. */
export function parseFrame(line: string): { frame: Frame; stamp?: number } | undefined {
  if (!/^[tTxXrRdDbB][\da-fA-F]{4,}$/.test(line)) return undefined;
  const [extended, remote, fd] = ["TxXRDB", "rR", "dDbB"].map((letters) => letters.includes(line[0]));
  const idEnd = extended ? 9 : 4;
  const id = parseInt(line.slice(1, idEnd), 16);
  const code = parseInt(line[idEnd], 16);
  // A classic frame may state a length above 8, and still has 8 bytes.
  const length = remote ? 0 : fd ? FD_LENGTHS[code] : Math.min(code, 8);
  const rest = line.length - (idEnd + 1 + 2 * length);
  if ((rest !== 0 && rest !== 4) || id >= 2 ** (extended ? 29 : 11)) return undefined;
  const data = new Uint8Array(length);
  for (let i = 0, at = idEnd + 1; i < length; i++, at += 2) data[i] = parseInt(line.slice(at, at + 2), 16);
  return { frame: { t: NaN, id, extended, fd, remote, data }, stamp: rest ? parseInt(line.slice(-4), 16) : undefined };
}
