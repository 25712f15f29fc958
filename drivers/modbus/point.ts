import { z } from "npm:zod@4.6.7";
import { CannotRun } from "../../rig/errors.ts";
import { FUNCTION } from "./framing.ts";

const address = z.int().min(0).max(0xffff);
const at = (what: string): z.ZodNumber => address.describe(`The ${what}'s address, counted from 0`);

/** The address of a unit on a serial line or behind a gateway. */
export const unitId: z.ZodNumber = z.int().min(0).max(255);

const own = { unit_id: unitId.optional().describe("Another unit on the same line than the instrument's") };
const format = {
  type: z.enum(["uint16", "int16", "uint32", "int32", "float32"]).optional().describe("uint16 by default"),
  word_order: z.enum(["high-first", "low-first"]).optional().describe("Of a 32-bit value; high-first by default"),
};

/** A channel's settings in a bench file. */
export interface PointSettings {
  unit_id?: number;
  coil?: number;
  discrete_input?: number;
  holding_register?: number;
  input_register?: number;
  type?: "uint16" | "int16" | "uint32" | "int32" | "float32";
  word_order?: "high-first" | "low-first";
}

/** The settings of each kind of channel. */
export const POINT_SCHEMAS: Record<string, z.ZodType<PointSettings>> = {
  digitalOut: z.strictObject({ coil: at("coil"), ...own }),
  digitalIn: z.strictObject({ discrete_input: at("input").optional(), coil: at("coil").optional(), ...own }),
  analogOut: z.strictObject({ holding_register: at("register"), ...format, ...own }),
  analogIn: z.strictObject({
    input_register: at("register").optional(),
    holding_register: at("register").optional(),
    ...format,
    ...own,
  }),
};

/** The function that reads each table. */
export const READS = {
  coil: FUNCTION.readCoils,
  discrete_input: FUNCTION.readDiscreteInputs,
  holding_register: FUNCTION.readHoldingRegisters,
  input_register: FUNCTION.readInputRegisters,
} as const;

type Table = keyof typeof READS;

/** The tables that settings name; valid ones name one. */
export function tablesOf(settings: PointSettings): Table[] {
  return (Object.keys(READS) as Table[]).filter((table) => settings[table] !== undefined);
}

const ACCESSORS = { uint16: "Uint16", int16: "Int16", uint32: "Uint32", int32: "Int32", float32: "Float32" } as const;

/** Where a channel's value lies, and in which form. */
export class Point {
  readonly unit: number;
  readonly table: Table;
  readonly address: number;
  /** How many bits or registers it takes. */
  readonly size: number;
  readonly #type: keyof typeof ACCESSORS;
  readonly #lowFirst: boolean;

  constructor(settings: PointSettings, unit: number) {
    this.unit = settings.unit_id ?? unit;
    [this.table] = tablesOf(settings);
    this.address = settings[this.table]!;
    this.#type = settings.type ?? "uint16";
    this.#lowFirst = settings.word_order === "low-first";
    this.size = this.#type.endsWith("32") ? 2 : 1;
  }

  get isBit(): boolean {
    return this.table === "coil" || this.table === "discrete_input";
  }

  get isWhole(): boolean {
    return this.#type !== "float32";
  }

  /** The lowest and highest value that fit. */
  get range(): [number, number] {
    const count = 2 ** (16 * this.size);
    return !this.isWhole
      ? [-3.4e38, 3.4e38]
      : this.#type.startsWith("u")
      ? [0, count - 1]
      : [-count / 2, count / 2 - 1];
  }

  toString(): string {
    return `${this.table.replace("_", " ")} ${this.address} of Modbus unit ${this.unit}`;
  }

  /** A value as registers. One that does not fit is refused, since it would wrap around to another. */
  encode(value: number): number[] {
    const [low, high] = this.range;
    const raw = this.isWhole ? Math.round(value) : value;
    if (!(raw >= low && raw <= high)) throw new CannotRun(`${value} does not fit ${this}, which is ${this.#type}`);
    const view = new DataView(new ArrayBuffer(4));
    view[`set${ACCESSORS[this.#type]}`](0, raw);
    return this.#ordered([view.getUint16(0), view.getUint16(2)].slice(0, this.size));
  }

  decode(words: number[]): number {
    const view = new DataView(new ArrayBuffer(4));
    for (const [index, word] of this.#ordered(words).entries()) view.setUint16(2 * index, word);
    return view[`get${ACCESSORS[this.#type]}`](0);
  }

  #ordered(words: number[]): number[] {
    return this.#lowFirst ? words.toReversed() : words;
  }
}
