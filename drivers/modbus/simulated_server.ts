import type { Port } from "../../rig/ports.ts";
import type { ByteStream } from "../link.ts";
import { EXCEPTION, type Framing, FUNCTION, Unwrapper, wordAt, wordBytes, wrap } from "./framing.ts";
import { type Point, READS } from "./point.ts";

/** A point of the server, and the simulated unit's side of it. */
export interface ServedPoint {
  point: Point;
  port: Port;
  /** The level that a coil starts at. */
  initial?: boolean;
}

const [NO_FUNCTION, NO_ADDRESS, BAD_VALUE, FAILURE, NO_UNIT] = [1, 2, 3, 4, 11];
const NAME = new TextEncoder().encode("Packproof simulated Modbus server");

/** A Modbus server in front of a simulated unit. Bits that no channel has read as 0, as on a board with spare relays. */
export class SimulatedServer {
  readonly #units: Set<number>;
  readonly #points: (ServedPoint & { words: number[] })[];

  constructor(readonly framing: Framing, unit: number, points: ServedPoint[]) {
    this.#units = new Set([unit, ...points.map(({ point }) => point.unit)]);
    this.#points = points.map((served) => ({ ...served, words: Array(served.point.size).fill(+!!served.initial) }));
  }

  /** Answers one client until it leaves. */
  async talk(stream: ByteStream): Promise<void> {
    const unwrapper = new Unwrapper(this.framing, "request");
    for (let bytes; (bytes = await stream.read());) {
      for (const request of unwrapper.push(bytes)) {
        const known = this.#units.has(request.unit);
        if (!known && this.framing === "rtu") continue;
        const answer = known ? await this.#answer(request.unit, request.pdu).catch(() => FAILURE) : NO_UNIT;
        const [code] = request.pdu;
        const pdu = Uint8Array.from(typeof answer === "number" ? [code | EXCEPTION, answer] : [code, ...answer]);
        await stream.write(wrap(this.framing, { ...request, pdu })).catch(() => {});
      }
    }
  }

  /** The reply's data, or an exception code. */
  async #answer(unit: number, pdu: Uint8Array): Promise<number[] | number> {
    const [code, start, count] = [pdu[0], wordAt(pdu, 1), wordAt(pdu, 3)];
    const list = (item: (index: number) => number): number[] => Array.from({ length: count }, (_, i) => item(i));
    const write = async (table: Point["table"], values: number[]): Promise<number[] | number> =>
      await this.#write(unit, table, start, values) ? [...pdu.subarray(1, 5)] : NO_ADDRESS;
    switch (code) {
      case FUNCTION.reportServerId:
        return [NAME.length + 2, 0, 0xff, ...NAME];
      case FUNCTION.writeCoil:
        return count === 0xff00 || count === 0 ? write("coil", [+(count > 0)]) : BAD_VALUE;
      case FUNCTION.writeRegister:
        return write("holding_register", [count]);
      case FUNCTION.writeCoils:
        if (pdu.length !== 6 + Math.ceil(count / 8)) return BAD_VALUE;
        return write("coil", list((index) => pdu[6 + (index >> 3)] >> (index & 7) & 1));
      case FUNCTION.writeRegisters:
        if (pdu.length !== 6 + 2 * count) return BAD_VALUE;
        return write("holding_register", list((index) => wordAt(pdu, 6 + 2 * index)));
    }
    if (!Object.values<number>(READS).includes(code)) return NO_FUNCTION;
    const bits = code <= FUNCTION.readDiscreteInputs;
    if (count < 1 || count > (bits ? 2000 : 125)) return BAD_VALUE;
    const values = await this.#read(unit, code, start, count);
    if (!bits) return values.includes(undefined) ? NO_ADDRESS : [2 * count, ...wordBytes(...values as number[])];
    const packed = new Uint8Array(Math.ceil(count / 8));
    for (const [index, value] of values.entries()) packed[index >> 3] |= (value ?? 0) << (index & 7);
    return [packed.length, ...packed];
  }

  async #read(unit: number, code: number, start: number, count: number): Promise<(number | undefined)[]> {
    const values = Array<number | undefined>(count).fill(undefined);
    for (const served of this.#points) {
      const { point, port } = served;
      const offset = point.address - start;
      if (point.unit !== unit || READS[point.table] !== code || offset >= count || offset + point.size <= 0) continue;
      if (port.kind === "digitalIn") served.words = [+await port.read()];
      if (port.kind === "analogIn") {
        const [low, high] = point.range;
        served.words = point.encode(Math.min(high, Math.max(low, await port.read())));
      }
      for (const [index, word] of served.words.entries()) if (offset + index in values) values[offset + index] = word;
    }
    return values;
  }

  async #write(unit: number, table: Point["table"], start: number, values: number[]): Promise<boolean> {
    const hit = this.#points.filter(({ point }) =>
      point.unit === unit && point.table === table && point.address >= start &&
      point.address + point.size <= start + values.length
    );
    for (const served of hit) {
      const { point, port } = served;
      served.words = values.slice(point.address - start, point.address - start + point.size);
      if (port.kind === "digitalOut") await port.set(served.words[0] === 1);
      if (port.kind === "analogOut") await port.set(point.decode(served.words));
    }
    return hit.length > 0 || table === "coil";
  }
}
