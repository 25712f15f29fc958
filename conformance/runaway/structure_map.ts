import { C_TYPE_BYTES, type CType, type Structure } from "../../formats/library_calls.ts";
import type { Binding } from "./binding.ts";
import { INPUTS, OUTPUTS, type PortKey, PORTS } from "./ports.ts";
import { unheldValue } from "./required_values.ts";
import { MEMBER_TYPE, type Settings } from "./settings.ts";

type Library = NonNullable<Settings["library"]>;
type StructureName = "inputs" | "outputs" | "parameters";

/** The structure that holds a port. */
export function structureOf(port: PortKey): StructureName {
  return port in INPUTS ? "inputs" : port in OUTPUTS ? "outputs" : "parameters";
}

function laidOut({ symbol, members }: Library["inputs"]): Structure {
  const fields: Structure["fields"] = {};
  let [end, alignment] = [0, 1];
  for (const [name, declaration] of Object.entries(members)) {
    const [, written, length = "1"] = declaration.match(MEMBER_TYPE)!;
    const type = written === "enum" ? "int32" : written as CType;
    const bytes = C_TYPE_BYTES[type];
    const offset = Math.ceil(end / bytes) * bytes;
    if (!name.startsWith("other_")) fields[name] = { type, offset, count: +length };
    [end, alignment] = [offset + bytes * +length, Math.max(alignment, bytes)];
  }
  return { symbol, size: Math.ceil(end / alignment) * alignment, fields };
}

/** The ports as members of C structures. */
export class StructureMap implements Binding {
  readonly structures: Record<string, Structure> = {};

  constructor(readonly library: Library, readonly settings: Settings) {
    for (const name of ["inputs", "outputs", "parameters"] as const) {
      if (library[name]) this.structures[name] = laidOut(library[name]);
    }
  }

  problem(port: PortKey): string | undefined {
    const [field, { type, count }] = [this.#field(port), PORTS[port]];
    if (!field) return `library.${structureOf(port)} has no member ${port}`;
    if (field.count !== count) return `it has ${field.count} elements, not ${count}`;
    // The source leaves open how an enum is stored, and what the members of Diagc are.
    const listed = type === "enum" ? field.type.includes("int") : field.type === type || port.startsWith("diagnostic");
    if (!listed) return `it is ${field.type}, not ${type}`;
    const unheld = unheldValue(port, this.settings, (value) => this.carried(port, 0, value));
    return unheld === undefined ? undefined : `${field.type} cannot hold ${unheld}`;
  }

  mentions(port: PortKey): boolean {
    return this.#field(port) !== undefined;
  }

  usable(port: PortKey): boolean {
    return this.#field(port)?.count === PORTS[port].count;
  }

  place(port: PortKey): string {
    const structure = this.library[structureOf(port)];
    return this.mentions(port) ? `${structure?.symbol ?? structureOf(port)}, at byte ${this.#field(port)?.offset}` : "";
  }

  carried(port: PortKey, _element: number, value: number): number | undefined {
    const type = this.#field(port)?.type;
    if (type === undefined) return undefined;
    if (type === "single" || type === "double") return type === "single" ? Math.fround(value) : value;
    const span = type === "boolean" ? 2 : 256 ** C_TYPE_BYTES[type];
    const [least, whole] = [type.startsWith("int") ? -span / 2 : 0, Math.round(value)];
    return whole >= least && whole < least + span ? whole : undefined;
  }

  #field(port: PortKey): Structure["fields"][string] | undefined {
    return this.structures[structureOf(port)]?.fields[port];
  }
}
