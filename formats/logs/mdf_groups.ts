import { type Block, type MdfFile, sizeAt } from "./mdf_blocks.ts";

/** Reads one channel's physical value from the record at a position. */
export type FieldReader = (view: DataView, record: number) => number;

/** Where a record holds its payload. */
export interface PayloadField {
  /** Of the bytes themselves or, if `stored`, of their offset in another stream. */
  offset: number;
  bytes: number;
  /** The block of that stream: a list of values, or a channel group of them. */
  stored?: number;
}

/** A channel group: one kind of record. */
export interface Group {
  address: number;
  recordId: number;
  /** Without the record's identifier; undefined where each record states its own length. */
  size?: number;
  /** Undefined for other buses and for decoded signals. */
  kind?: "data" | "remote" | "error";
  /** `time`, and the members of the bus logging standard in lower case: `id`, `ide`, `buschannel` ... */
  fields: Record<string, FieldReader | undefined>;
  payload?: PayloadField;
  /** The address of the group that holds the times, where MDF 4.2 stores by column. */
  timesIn?: number;
}

const VARIABLE_LENGTH_GROUP = 1, REMOTE_MASTER = 8;
const VARIABLE_LENGTH = 1, MASTER = 2, VIRTUAL_MASTER = 3, VIRTUAL = 6;
const SYNC_TIME = 1;
const FLOAT_LITTLE = 4, FLOAT_BIG = 5;
const IDENTITY = 0, LINEAR = 1, RATIONAL = 2;
const MAX_NESTING = 4;

function rawReader(type: number, offset: number, shift: number, bits: number): FieldReader {
  const little = type % 2 === 0;
  if (type === FLOAT_LITTLE || type === FLOAT_BIG) {
    if (bits === 64) return (view, record) => view.getFloat64(record + offset, little);
    return bits === 32 ? (view, record) => view.getFloat32(record + offset, little) : () => NaN;
  }
  const count = Math.ceil((shift + bits) / 8);
  if (count === 1) return (view, record) => view.getUint8(record + offset) >> shift & (1 << bits) - 1;
  const [divisor, modulus] = [2 ** shift, 2 ** bits];
  return (view, record) => {
    let value = 0;
    for (let i = 0; i < count; i++) value = value * 256 + view.getUint8(record + offset + (little ? count - 1 - i : i));
    return Math.floor(value / divisor) % modulus;
  };
}

function fieldReader(mdf: MdfFile, { fields, links }: Block): FieldReader {
  const raw = fields.getUint8(0) === VIRTUAL
    ? (): number => 0
    : rawReader(fields.getUint8(2), fields.getUint32(4, true), fields.getUint8(3), fields.getUint32(8, true));
  const conversion = mdf.block(links[4])?.fields;
  const kind = conversion?.getUint8(0) ?? IDENTITY;
  const [a, b, c, d, e, f] = Array.from({ length: 6 }, (_, i) => conversion?.getFloat64(24 + 8 * i, true) ?? 0);
  if (kind === LINEAR) return (view, record) => raw(view, record) * b + a;
  if (kind === RATIONAL) {
    return (view, record) => {
      const x = raw(view, record);
      return (a * x * x + b * x + c) / (d * x * x + e * x + f);
    };
  }
  // Other conversions give names to a flag's values. A time that needs one is unknown.
  return kind === IDENTITY || fields.getUint8(0) !== MASTER ? raw : () => NaN;
}

/** Adds the channels of a list, and their members, to the group. */
function addChannels(mdf: MdfFile, group: Group, address: number, parent: string, depth: number): void {
  for (const channel of mdf.chain(address, "CN")) {
    const { fields, links } = channel;
    const name = `${parent}.${mdf.text(links[2])}`.toLowerCase();
    const [type, offset, bits] = [fields.getUint8(0), fields.getUint32(4, true), fields.getUint32(8, true)];
    const bytes = Math.ceil((fields.getUint8(3) + bits) / 8);
    const [, kind, member] = /.*can_(data|remote|error)frame(?:\.(\w+))?$/.exec(name) ?? [];
    if (kind) group.kind = kind as Group["kind"];
    if (kind && !member && depth < MAX_NESTING && mdf.block(links[1])?.kind === "CN") {
      addChannels(mdf, group, links[1], name, depth + 1);
    }
    if (type === VIRTUAL_MASTER || offset + bytes > (group.size ?? 0) || bytes === 0 && type !== VIRTUAL) continue;
    if (member === "databytes") {
      if (type !== VARIABLE_LENGTH) group.payload = { offset, bytes };
      else if (bytes === 8) group.payload = { offset, bytes, stored: links[5] };
    } else if (bits > 64) continue;
    else if (type === MASTER && fields.getUint8(1) === SYNC_TIME) group.fields.time = fieldReader(mdf, channel);
    else if (member && /^(?:id|ide|dlc|datalength|edl|buschannel)$/.test(member)) {
      group.fields[member] = fieldReader(mdf, channel);
    }
  }
}

/** The channel groups of a data group. */
export function groupsOf(mdf: MdfFile, dataGroup: Block): Group[] {
  return Array.from(mdf.chain(dataGroup.links[1], "CG"), ({ address, fields, links }) => {
    const group: Group = { address, recordId: sizeAt(fields, 0), fields: {} };
    if (fields.getUint16(16, true) & VARIABLE_LENGTH_GROUP) return group;
    // The lists of MDF 4.2 keep the bytes that mark invalid values in blocks of their own.
    const listed = mdf.block(dataGroup.links[2])?.kind;
    group.size = fields.getUint32(24, true) + (listed === "LD" || listed === "DV" ? 0 : fields.getUint32(28, true));
    addChannels(mdf, group, links[1], "", 0);
    if (fields.getUint16(16, true) & REMOTE_MASTER) group.timesIn = links[6];
    return group;
  });
}
