import { MAX_LINE_BYTES } from "./limits.ts";
import type { DataStream } from "./mdf_data.ts";
import type { Group } from "./mdf_groups.ts";

/** Walks through a data group's records, in which the kinds may be mixed. */
export class Records {
  /** The current record's group. */
  group: Group;
  /** The current record's size; it starts at the stream's position. */
  size = 0;
  /** Why the walk ended early, if it did. */
  fault?: "cut" | "unknown";
  readonly #byId: Map<number, Group>;

  constructor(readonly stream: DataStream, groups: Group[], readonly idBytes: number) {
    this.group = groups[0];
    this.#byId = new Map(groups.map((group) => [group.recordId, group]));
  }

  /** Moves to the next record that is wanted; false at the end. */
  next(wanted: (group: Group) => boolean): boolean {
    const { stream, idBytes } = this;
    while (!this.fault) {
      stream.at += this.size;
      this.size = 0;
      if (!stream.need(1)) return stream.left < 0 && this.#stop("cut");
      if (!stream.need(idBytes)) return this.#stop("cut");
      let id = 0;
      for (let i = idBytes - 1; i >= 0; i--) id = id * 256 + stream.bytes[stream.at + i];
      const group = idBytes === 0 ? this.group : this.#byId.get(id);
      if (!group || idBytes === 0 && group.size === 0) return this.#stop("unknown");
      stream.at += idBytes;
      if (group.size === undefined && !stream.need(4)) return this.#stop("cut");
      this.group = group;
      this.size = group.size ?? 4 + stream.view.getUint32(stream.at, true);
      if (!wanted(group)) continue;
      if (this.size > MAX_LINE_BYTES) return this.#stop("unknown");
      return stream.need(this.size) || this.#stop("cut");
    }
    return false;
  }

  #stop(fault: Records["fault"]): false {
    this.fault = fault;
    return false;
  }
}

/** Copies the value at an offset of a stream of values into `payload`, and gives its length, or -1. */
export type ValueReader = (offset: number, payload: Uint8Array) => number;

function copyValue(stream: DataStream, payload: Uint8Array): number {
  if (!stream.need(4)) return -1;
  const length = stream.view.getUint32(stream.at, true);
  if (length > payload.length || !stream.need(4 + length)) return -1;
  for (let i = 0; i < length; i++) payload[i] = stream.bytes[stream.at + 4 + i];
  return length;
}

/** Reads values that have blocks of their own. */
export function listedValues(stream: DataStream): ValueReader {
  return (offset, payload) => stream.seek(offset) ? copyValue(stream, payload) : -1;
}

/** Reads values that are records among the others. `inTurn`: the offsets were never filled in. */
export function recordedValues(records: Records, group: Group, inTurn: boolean): ValueReader {
  const wanted = (other: Group): boolean => other === group;
  let current = -1;
  let next = 0;
  return (offset, payload) => {
    if (inTurn) offset = next;
    while (current < offset) {
      if (!records.next(wanted)) return -1;
      current = next;
      next += records.size;
    }
    return current === offset ? copyValue(records.stream, payload) : -1;
  };
}
