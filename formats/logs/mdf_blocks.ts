import type { Collector } from "./collector.ts";

/** A block of an MDF4 file. */
export interface Block {
  /** Two letters: `DG`, `CN` ... */
  kind: string;
  address: number;
  /** With its header, as stated. */
  length: number;
  links: number[];
  /** The start of what follows the links, filled up with zeros. */
  fields: DataView;
  /** Where that is in the file. */
  fieldsAt: number;
}

const HEADER_BYTES = 24;
const FIELD_BYTES = 256;
/** More blocks, or links in one, than any bus log has: the links must run in a circle. */
const MAX_BLOCKS = 1_000_000, MAX_LINKS = 1_000_000;

/** A 64-bit size or address. */
export const sizeAt = (view: DataView, at: number): number =>
  view.getUint32(at + 4, true) * 2 ** 32 + view.getUint32(at, true);

/** Reads the blocks of an MDF4 file by address. */
export class MdfFile {
  readonly size: number;
  /** How much memory the streams of its data hold, in bytes. */
  buffered = 0;
  #blocksRead = 0;

  constructor(readonly file: Deno.FsFile, readonly log: Collector) {
    this.size = file.statSync().size;
  }

  /** Fills `into` from this address on, as far as the file goes, and gives the part filled. */
  read(address: number, into: Uint8Array): Uint8Array {
    if (address >= this.size) return into.subarray(0, 0);
    this.file.seekSync(address, Deno.SeekMode.Start);
    let filled = 0;
    for (let count; filled < into.length && (count = this.file.readSync(into.subarray(filled)));) filled += count;
    return into.subarray(0, filled);
  }

  /** The block at an address. A link that leads to none is reported, unless it is the null link. */
  block(address: number | undefined): Block | undefined {
    if (!address) return undefined;
    if (++this.#blocksRead > MAX_BLOCKS) throw this.log.refusal(`more than ${MAX_BLOCKS} MDF blocks.`);
    const header = this.read(address, new Uint8Array(HEADER_BYTES));
    const view = new DataView(header.buffer);
    const count = sizeAt(view, 16);
    const fieldsAt = address + HEADER_BYTES + 8 * count;
    const name = String.fromCharCode(...header.subarray(0, 4));
    if (header.length === HEADER_BYTES && (!name.startsWith("##") || count > MAX_LINKS)) {
      this.log.skip(`the block at byte ${address} is damaged`);
      return undefined;
    }
    if (fieldsAt > this.size) {
      this.log.cutShort("a link leads past its end");
      return undefined;
    }
    const body = new DataView(this.read(address + HEADER_BYTES, new Uint8Array(8 * count + FIELD_BYTES)).buffer);
    this.#blocksRead += count >> 8;
    const links = Array.from({ length: count }, (_, i) => sizeAt(body, 8 * i));
    const fields = new DataView(body.buffer, 8 * count);
    return { kind: name.slice(2), address, length: sizeAt(view, 8), links, fields, fieldsAt };
  }

  /** The blocks of one kind that follow each other by their first link. */
  *chain(address: number | undefined, kind: string): Generator<Block> {
    const seen = new Set<number>();
    for (let block = this.block(address); block; block = this.block(block.links[0])) {
      if (block.kind !== kind || seen.has(block.address)) return this.log.skip(`a list of ${kind} blocks is damaged`);
      seen.add(block.address);
      yield block;
    }
  }

  /** The start of a text block. */
  text(address: number | undefined): string {
    const fields = this.block(address)?.fields;
    return fields ? new TextDecoder().decode(fields).split("\0", 1)[0] : "";
  }
}
