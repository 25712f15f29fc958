import {
  C_TYPE_BYTES,
  type CType,
  type FieldValues,
  type Scalar,
  type Structure,
} from "../../formats/library_calls.ts";

const ACCESSORS = {
  boolean: "Uint8",
  int8: "Int8",
  uint8: "Uint8",
  int16: "Int16",
  uint16: "Uint16",
  int32: "Int32",
  uint32: "Uint32",
  single: "Float32",
  double: "Float64",
} as const satisfies Record<CType, string>;

/** A C structure's bytes, read and written by field. Both machines that the rig runs on are little-endian. */
export class Memory {
  readonly #view: DataView;

  constructor(readonly layout: Structure, buffer: ArrayBuffer) {
    this.#view = new DataView(buffer);
  }

  write(values: FieldValues): void {
    for (const [name, given] of Object.entries(values)) {
      if (!Object.hasOwn(this.layout.fields, name)) throw new Error(`the structure has no member ${name}`);
      const { type, offset, count } = this.layout.fields[name];
      const list = [given].flat();
      if (list.length !== count) throw new Error(`${name} takes ${count} values, not ${list.length}`);
      list.forEach((value, index) =>
        this.#view[`set${ACCESSORS[type]}`](offset + index * C_TYPE_BYTES[type], Number(value), true)
      );
    }
  }

  read(): FieldValues {
    return Object.fromEntries(
      Object.entries(this.layout.fields).map(([name, { type, offset, count }]) => {
        const list = Array.from({ length: count }, (_, index): Scalar => {
          const value = this.#view[`get${ACCESSORS[type]}`](offset + index * C_TYPE_BYTES[type], true);
          return Number.isFinite(value) ? value : String(value) as Scalar;
        });
        return [name, count > 1 ? list : list[0]];
      }),
    );
  }
}
