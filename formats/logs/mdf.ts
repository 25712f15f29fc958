import { setImmediate } from "node:timers/promises";
import type { Chunks } from "./byte_source.ts";
import { type Collector, EXTENDED, FD, FD_LENGTHS, REMOTE } from "./collector.ts";
import { type Block, MdfFile, sizeAt } from "./mdf_blocks.ts";
import { DataStream, lastDataBlock } from "./mdf_data.ts";
import { type Group, groupsOf } from "./mdf_groups.ts";
import { listedValues, recordedValues, Records, type ValueReader } from "./mdf_records.ts";

const HEADER_BLOCK_AT = 64;
/** What an unfinalised file says is still to be filled in. */
const LAST_LENGTH_UNSET = 0x04, OFFSETS_UNSET = 0x40;
const MAX_DATA_GROUPS = 1024;
/** So many frames are read between chances for a signal's handler to run. */
const FRAMES_PER_TURN = 2 ** 16;

const isCan = (group: Group): boolean => group.kind !== undefined;
const isAny = (): boolean => true;

/** A data group with its kinds of record. */
interface Layout {
  dataGroup: Block;
  groups: Group[];
}

/** The CAN records of one data group, in their order. */
class FrameCursor {
  /** The current record's time, in seconds. */
  time = NaN;
  readonly #records: Records;
  readonly #values = new Map<Group, ValueReader>();

  /** `times` runs in step with the records, where they hold no time themselves. */
  constructor(
    readonly mdf: MdfFile,
    { dataGroup, groups }: Layout,
    openBlock: number,
    unset: number,
    readonly times?: Records,
  ) {
    const records = (): Records =>
      new Records(
        new DataStream(mdf, dataGroup.links[2], openBlock),
        groups,
        Math.min(dataGroup.fields.getUint8(0), 8),
      );
    this.#records = records();
    for (const group of groups) {
      const stored = group.payload?.stored;
      if (stored === undefined) continue;
      const holder = groups.find(({ address }) => address === stored);
      this.#values.set(
        group,
        holder
          ? recordedValues(records(), holder, (unset & OFFSETS_UNSET) !== 0)
          : listedValues(new DataStream(mdf, stored)),
      );
    }
  }

  /** Moves to the next record; false at the end. */
  advance(): boolean {
    const records = this.#records;
    if (records.next(isCan)) {
      const timed = !this.times ? records : this.times.next(isAny) ? this.times : undefined;
      this.time = timed?.group.fields.time?.(timed.stream.view, timed.stream.at) ?? NaN;
      return true;
    }
    if (records.fault === "cut") this.mdf.log.cutShort("it ends within a record");
    if (records.fault === "unknown") this.mdf.log.skip("a record of no known kind; the frames from there on are lost");
    return false;
  }

  /** Hands the current record to the collector. */
  emit(): void {
    const { log } = this.mdf;
    const { group, stream: { view, at } } = this.#records;
    const { fields, kind } = group;
    log.line++;
    const channel = fields.buschannel ? log.numbered(fields.buschannel(view, at)) : log.channel("");
    if (kind === "error") return log.errorFrame(channel);
    if (!fields.id) return log.skip("a frame has no identifier");
    const id = fields.id(view, at);
    const fd = Boolean(fields.edl?.(view, at));
    const length = kind === "remote" ? 0 : this.#putData(fd);
    if (length < 0) return log.skip("a frame's data bytes are missing");
    const extended = fields.ide?.(view, at) || id >= 2 ** 31 || !fields.ide && id > 0x7FF;
    log.micros = Number.isFinite(this.time * 1e6) ? Math.round(this.time * 1e6) : NaN;
    log.emit(channel, id & 0x1FFFFFFF, (extended ? EXTENDED : 0) | (kind === "remote" ? REMOTE : fd ? FD : 0), length);
  }

  /** Gives the payload's length, or -1. */
  #putData(fd: boolean): number {
    const { group, stream: { view, bytes, at } } = this.#records;
    const { fields, payload: field } = group;
    const { payload } = this.mdf.log;
    const code = fields.dlc?.(view, at);
    const stated = fields.datalength?.(view, at) ??
      (code === undefined ? code : fd ? FD_LENGTHS[code] : Math.min(code, 8));
    if (!field) return stated === 0 ? 0 : -1;
    const readValue = this.#values.get(group);
    const held = readValue
      ? readValue(sizeAt(view, at + field.offset), payload)
      : Math.min(field.bytes, payload.length);
    const length = stated ?? held;
    if (length !== 0 && !(length <= held && Number.isInteger(length))) return -1;
    if (!readValue) { for (let i = 0; i < length; i++) payload[i] = bytes[at + field.offset + i]; }
    return length;
  }
}

function cursorsOf(mdf: MdfFile): FrameCursor[] {
  const { log } = mdf;
  const identification = mdf.read(0, new Uint8Array(HEADER_BLOCK_AT));
  const text = new TextDecoder().decode(identification);
  if (!/^.{8}\s*4\./s.test(text)) throw log.refusal("this MDF file is not of version 4. Convert it to MDF 4.");
  const unfinalised = text.startsWith("UnFinMF");
  const unset = unfinalised ? identification[60] : 0;
  if (unfinalised) log.note("The MDF file was not finalised; it was read to its end.");
  const dataGroups = [...mdf.chain(mdf.block(HEADER_BLOCK_AT)?.links[0], "DG")];
  const openBlock = unset & LAST_LENGTH_UNSET
    ? dataGroups.reduce((last, { links }) => Math.max(last, lastDataBlock(mdf, links[2])), 0)
    : 0;
  const layouts = dataGroups.map((dataGroup) => ({ dataGroup, groups: groupsOf(mdf, dataGroup) }));
  const withFrames = layouts.filter(({ groups }) => groups.some(isCan));
  if (withFrames.length > MAX_DATA_GROUPS) throw log.refusal(`more than ${MAX_DATA_GROUPS} groups of CAN frames.`);
  const cursors = withFrames.map((layout) => {
    const { timesIn } = layout.groups[0];
    const clock = layouts.find(({ groups }) => groups.length === 1 && groups[0].address === timesIn);
    const times = clock && new Records(new DataStream(mdf, clock.dataGroup.links[2]), clock.groups, 0);
    return new FrameCursor(mdf, layout, openBlock, unset, times);
  });
  if (cursors.length > 0) return cursors;
  throw log.refusal(
    log.truncated || log.skipped > 0
      ? "this MDF file is truncated or damaged where it describes its frames. Get the file again."
      : "this MDF file holds no raw CAN frames (CAN_DataFrame). Give the bus log, not the signals decoded from it.",
  );
}

async function readFile(path: string, log: Collector): Promise<void> {
  using file = await Deno.open(path);
  const cursors = cursorsOf(new MdfFile(file, log)).filter((cursor) => cursor.advance());
  // A finalised file keeps each kind of frame, or each bus, in a group of its own: merge them by time.
  for (let count = 1; cursors.length > 0; count++) {
    let first = 0;
    for (let i = 1; i < cursors.length; i++) if (cursors[i].time < cursors[first].time) first = i;
    cursors[first].emit();
    if (!cursors[first].advance()) cursors.splice(first, 1);
    if (count % FRAMES_PER_TURN === 0) await setImmediate();
  }
}

/** Reads an ASAM MDF4 bus log. Its links point both ways, so a stream is first copied to a temporary file. */
export async function readMdf(source: string | Chunks, log: Collector): Promise<void> {
  if (typeof source === "string") return await readFile(source, log);
  const path = await Deno.makeTempFile({ prefix: "packproof-", suffix: ".mf4" });
  try {
    for await (const chunk of source) await Deno.writeFile(path, chunk, { append: true });
    await readFile(path, log);
  } finally {
    await Deno.remove(path);
  }
}
