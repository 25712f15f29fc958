import { constants, inflateSync } from "node:zlib";
import { MAX_BLOCK_BYTES } from "./limits.ts";
import { type Block, type MdfFile, sizeAt } from "./mdf_blocks.ts";

const READ_BYTES = 64 * 1024;
/** What the streams of all groups together may hold at once. */
const MAX_BUFFERED_BYTES = 3 * MAX_BLOCK_BYTES;
const TRANSPOSED = 1;

/** The data blocks under a link, which may lead to one, to a list of them, or to the head of such a list. */
function* dataBlocks(mdf: MdfFile, address: number): Generator<Block | undefined> {
  let first = mdf.block(address);
  if (first?.kind === "HL") first = mdf.block(first.links[0]);
  if (!first) return;
  if (first.kind !== "DL" && first.kind !== "LD") return yield first;
  const seen = new Set<number>();
  for (const list of mdf.chain(first.address, first.kind)) {
    const end = list.kind === "LD" ? 1 + list.fields.getUint32(4, true) : undefined;
    for (const link of list.links.slice(1, end).filter(Boolean)) {
      yield seen.has(link) ? undefined : mdf.block(link);
      seen.add(link);
    }
  }
}

/** Undoes the writer's grouping of each record's first bytes, then its second, and so on. */
function untranspose(bytes: Uint8Array, columns: number): Uint8Array {
  const rows = Math.floor(bytes.length / columns);
  const records = new Uint8Array(bytes);
  for (let column = 0, from = 0; rows > 0 && column < columns; column++) {
    for (let row = 0; row < rows; row++) records[row * columns + column] = bytes[from++];
  }
  return records;
}

function inflate(mdf: MdfFile, { fields, fieldsAt }: Block): Uint8Array | undefined {
  const [method, columns, size, packedSize] = [
    fields.getUint8(2),
    fields.getUint32(4, true),
    sizeAt(fields, 8),
    sizeAt(fields, 16),
  ];
  if (Math.max(size, packedSize) > MAX_BLOCK_BYTES) {
    throw mdf.log.refusal(`a block is larger than ${MAX_BLOCK_BYTES >> 20} MB. Save the file with smaller blocks.`);
  }
  if (method > TRANSPOSED) throw mdf.log.refusal("its blocks are not compressed with deflate. Save it as MDF 4.1.");
  const packed = mdf.read(fieldsAt + 24, new Uint8Array(packedSize));
  const cut = packed.length < packedSize;
  if (cut) mdf.log.cutShort("it ends within a compressed block");
  try {
    const finishFlush = cut && method !== TRANSPOSED ? constants.Z_SYNC_FLUSH : constants.Z_FINISH;
    const bytes = inflateSync(packed, { maxOutputLength: size + 1, finishFlush });
    return method === TRANSPOSED && columns > 0 ? untranspose(bytes, columns) : bytes;
  } catch {
    return undefined;
  }
}

/** `openEnded`: the logger did not get to write the length of its last block, which runs to the end of the file. */
function* pieces(mdf: MdfFile, address: number, openEnded: (block: Block) => boolean): Generator<Uint8Array> {
  let buffer: Uint8Array | undefined;
  for (const block of dataBlocks(mdf, address)) {
    if (block?.kind === "DT" || block?.kind === "DV" || block?.kind === "SD") {
      const end = openEnded(block) ? mdf.size : block.address + block.length;
      if (end > mdf.size) mdf.log.cutShort("it ends within a block of data");
      for (let at = block.fieldsAt; at < Math.min(end, mdf.size); at += READ_BYTES) {
        yield mdf.read(at, (buffer ??= new Uint8Array(READ_BYTES)).subarray(0, Math.min(READ_BYTES, end - at)));
      }
      continue;
    }
    const bytes = block?.kind === "DZ" ? inflate(mdf, block) : undefined;
    // Records run on from block to block, so none after a lost block can be found.
    if (!bytes) return mdf.log.skip("a block of data is damaged; the frames from there on are lost");
    yield bytes;
  }
}

/** The address of the last block of data under a link. */
export function lastDataBlock(mdf: MdfFile, address: number): number {
  let last = 0;
  for (const block of dataBlocks(mdf, address)) last = block?.address ?? last;
  return last;
}

/** The joined contents of a link's data blocks, read forwards through a window. */
export class DataStream {
  bytes: Uint8Array = new Uint8Array(0);
  view: DataView = new DataView(this.bytes.buffer);
  /** The position in the window. */
  at = 0;
  #end = 0;
  #windowStart = 0;
  readonly #pieces: Iterator<Uint8Array>;

  constructor(readonly mdf: MdfFile, address: number, openBlock = 0) {
    this.#pieces = pieces(mdf, address, (block) => block.address === openBlock);
  }

  /** How many bytes are in the window from `at` on. */
  get left(): number {
    return this.#end - this.at;
  }

  /** Brings so many bytes from `at` on into the window; false if the data ends first. */
  need(count: number): boolean {
    while (this.left < count) {
      const { done, value } = this.#pieces.next();
      if (done) return false;
      const from = Math.min(this.at, this.#end);
      const kept = this.bytes.subarray(from, this.#end);
      if (kept.length + value.length > this.bytes.length) this.#grow(kept.length + value.length + 1024);
      this.bytes.set(kept);
      this.bytes.set(value, kept.length);
      this.#windowStart += from;
      this.at -= from;
      this.#end = kept.length + value.length;
    }
    return true;
  }

  /** Moves to an offset in the whole data; false if that lies before the window. */
  seek(offset: number): boolean {
    if (offset >= this.#windowStart) this.at = offset - this.#windowStart;
    return offset >= this.#windowStart;
  }

  #grow(size: number): void {
    if ((this.mdf.buffered += size - this.bytes.length) > MAX_BUFFERED_BYTES) {
      throw this.mdf.log.refusal(
        `its groups need over ${MAX_BUFFERED_BYTES >> 20} MB at once. Save it with smaller blocks.`,
      );
    }
    this.bytes = new Uint8Array(size);
    this.view = new DataView(this.bytes.buffer);
  }
}
