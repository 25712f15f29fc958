import type { ModbusClient } from "./client.ts";
import { EXCEPTION, FUNCTION, wordAt, wordBytes } from "./framing.ts";
import { type Point, READS } from "./point.ts";

const REFUSALS: Record<number, string> = {
  1: "it lacks that function",
  2: "it has no such address. Addresses count from 0, so relay 1 is coil 0 and 40001 is holding register 0",
  3: "it takes no such value or count",
  4: "it has failed",
  6: "it is busy",
  10: "the gateway has no path to it",
  11: "it does not answer the gateway",
};
const MOST_BITS = 2000;

/** The server answered with an exception. */
class Refusal extends Error {}

/** Reads and writes one point. */
export class Access {
  #fromZero = false;

  constructor(readonly client: ModbusClient, readonly point: Point) {}

  /** Finds the way to read it. Waveshare's relay boards give their bits only from address 0, in whole banks. */
  async probe(): Promise<void> {
    this.#fromZero = this.point.isBit && this.point.address < MOST_BITS;
    try {
      await this.read();
    } catch (thrown) {
      if (!this.#fromZero || !(thrown instanceof Refusal)) throw thrown;
      this.#fromZero = false;
      await this.read();
    }
  }

  /** Its value; 0 or 1 for a bit. */
  async read(): Promise<number> {
    const { point } = this;
    const [start, count] = this.#fromZero ? [0, (point.address | 7) + 1] : [point.address, point.size];
    const reply = await this.#ask("read", READS[point.table], ...wordBytes(start, count));
    const length = point.isBit ? Math.ceil(count / 8) : 2 * count;
    if (reply[1] !== length || reply.length !== 2 + length) throw new Error(`the reading of ${point} was garbled`);
    const index = point.address - start;
    if (point.isBit) return reply[2 + (index >> 3)] >> (index & 7) & 1;
    return point.decode(Array.from({ length: count }, (_, word) => wordAt(reply, 2 + 2 * word)));
  }

  async write(value: number): Promise<void> {
    const { point } = this;
    const words = point.isBit ? [value ? 0xff00 : 0] : point.encode(value);
    const request = words.length === 1
      ? [point.isBit ? FUNCTION.writeCoil : FUNCTION.writeRegister, ...wordBytes(point.address, ...words)]
      : [FUNCTION.writeRegisters, ...wordBytes(point.address, words.length), 2 * words.length, ...wordBytes(...words)];
    const reply = await this.#ask("set", ...request);
    if (`${reply}` !== `${request.slice(0, 5)}`) throw new Error(`the setting of ${point} was not confirmed`);
  }

  async #ask(verb: string, ...request: number[]): Promise<Uint8Array> {
    const reply = await this.client.request(this.point.unit, Uint8Array.from(request));
    if (!(reply[0] & EXCEPTION)) return reply;
    throw new Refusal(`cannot ${verb} ${this.point}: ${REFUSALS[reply[1]] ?? `it gave exception ${reply[1]}`}`);
  }
}
