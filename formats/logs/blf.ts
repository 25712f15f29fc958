import { constants, inflateSync } from "node:zlib";
import type { Chunks } from "./byte_source.ts";
import { type Collector, EXTENDED, FD, REMOTE } from "./collector.ts";
import { LOST_FRAMES, XL_FRAME } from "./fields.ts";
import { MAX_BLOCK_BYTES } from "./limits.ts";

/** "LOBJ", with which every object starts. */
const SIGNATURE = 0x4A424F4C;
const BASE_HEADER_BYTES = 16, CONTAINER_HEADER_BYTES = 32, SHORTEST_HEADER_BYTES = 32;
const CAN_MESSAGE = 1, CAN_ERROR = 2, CAN_OVERLOAD = 3, CONTAINER = 10, CAN_ERROR_EXT = 73, CAN_MESSAGE2 = 86;
const OVERRUN = 91, CAN_FD_MESSAGE = 100, CAN_FD_MESSAGE_64 = 101, CAN_FD_ERROR_64 = 104, CAN_XL_FRAME = 139;
const STORED = 0, DEFLATED = 2;
const TEN_MICROSECONDS = 1;
/** The direction of a request to send, which is no frame on the bus. */
const TX_REQUEST = 2;

/** Cuts a stream of bytes into objects. Both the file and the joined contents of its containers are such a stream. */
class ObjectStream {
  bytes: Uint8Array = new Uint8Array(2 ** 18);
  view: DataView = new DataView(this.bytes.buffer);
  /** Where the first object that is not yet whole starts, and where the bytes end. */
  at = 0;
  end = 0;
  /** How many bytes have been passed over in search of an object. Up to three are padding. */
  #stray = 0;

  constructor(readonly log: Collector) {}

  append(chunk: Uint8Array): void {
    const length = this.end - this.at;
    if (length + chunk.length > this.bytes.length) {
      const larger = new Uint8Array(Math.max(length + chunk.length, Math.min(2 * this.bytes.length, MAX_BLOCK_BYTES)));
      larger.set(this.bytes.subarray(this.at, this.end));
      this.bytes = larger;
      this.view = new DataView(larger.buffer);
    } else if (this.at > 0) this.bytes.copyWithin(0, this.at, this.end);
    this.bytes.set(chunk, length);
    this.at = 0;
    this.end = length + chunk.length;
  }

  /** Moves `at` to the next object and gives its size, or 0 if it is not all there. */
  next(): number {
    const view = this.view;
    for (; this.at + BASE_HEADER_BYTES <= this.end; this.at++) {
      const size = view.getUint32(this.at + 8, true);
      if (view.getUint32(this.at, true) === SIGNATURE && size >= BASE_HEADER_BYTES) {
        if (size > MAX_BLOCK_BYTES) throw tooLarge(this.log);
        this.#stray = 0;
        return this.at + size <= this.end ? size : 0;
      }
      if (++this.#stray === 8) this.log.skip("damaged bytes between records");
      if (this.#stray > MAX_BLOCK_BYTES) {
        throw this.log.refusal(`no record in ${MAX_BLOCK_BYTES >> 20} MB of this BLF.`);
      }
    }
    return 0;
  }

  /** Forgets the part of an object whose rest is lost. */
  drop(): void {
    this.at = this.end;
    this.#stray = 8;
  }
}

function tooLarge(log: Collector): Error {
  return log.refusal(`a block is larger than ${MAX_BLOCK_BYTES >> 20} MB. The file is damaged, or no BLF writer's.`);
}

/** Reads the object of `size` bytes at the stream's position. Those of other buses and tools are passed over. */
function readObject({ view, bytes, at }: ObjectStream, size: number, log: Collector): void {
  log.line++;
  const type = view.getInt32(at + 12, true);
  const classic = type === CAN_MESSAGE || type === CAN_MESSAGE2;
  const error = type === CAN_ERROR || type === CAN_ERROR_EXT || type === CAN_FD_ERROR_64 || type === CAN_OVERLOAD;
  if (type === OVERRUN) return log.skip(LOST_FRAMES);
  if (type === CAN_XL_FRAME) return log.skip(XL_FRAME);
  if (!classic && !error && type !== CAN_FD_MESSAGE && type !== CAN_FD_MESSAGE_64) return;
  const header = view.getUint16(at + 4, true);
  const needed = classic ? 16 : error ? 2 : type === CAN_FD_MESSAGE ? 20 : 40;
  if (header < SHORTEST_HEADER_BYTES || header + needed > size) return log.skip("a record is too short for its type");
  const body = at + header;
  const channel = log.numbered(type > CAN_FD_MESSAGE ? bytes[body] : view.getUint16(body, true));
  if (error) return type === CAN_OVERLOAD ? undefined : log.errorFrame(channel);

  const ticks = view.getUint32(at + 28, true) * 2 ** 32 + view.getUint32(at + 24, true);
  log.micros = view.getInt32(at + 16, true) === TEN_MICROSECONDS ? ticks * 10 : Math.floor(ticks / 1000 + 0.5);
  const id = view.getInt32(body + 4, true);
  let data = body + 8;
  let stored = 8;
  let length = Math.min(bytes[body + 3], 8);
  let kind = bytes[body + 2] & 0x80 ? REMOTE : 0;
  if (type !== CAN_FD_MESSAGE_64 && (bytes[body + 2] & 0x7F) === TX_REQUEST) return;
  if (type === CAN_FD_MESSAGE) {
    data = body + 20;
    stored = at + size - data;
    if (bytes[body + 13] & 1) kind |= FD;
    if (kind & FD) length = Math.min(bytes[body + 14], 64);
  } else if (type === CAN_FD_MESSAGE_64) {
    const flags = view.getInt32(body + 12, true);
    data = body + 40;
    stored = at + Math.min(bytes[body + 35] || size, size) - data;
    kind = (flags & 0x1000 ? FD : 0) | (flags & 0x10 ? REMOTE : 0);
    length = Math.min(bytes[body + 2], kind & FD ? 64 : 8);
    if (bytes[body + 34] === TX_REQUEST) return;
  }
  // A frame with data is no remote frame, whatever its flags say.
  if (kind & FD && length > 0) kind = FD;
  if (classic) {
    log.payloadView.setInt32(0, view.getInt32(data, true), true);
    log.payloadView.setInt32(4, view.getInt32(data + 4, true), true);
  } else {
    // Some writers leave a payload's trailing zeros out.
    for (let i = 0; i < length; i++) log.payload[i] = i < stored ? bytes[data + i] : 0;
  }
  log.emit(channel, id & 0x1FFFFFFF, kind | (id < 0 ? EXTENDED : 0), length);
}

/** What a container holds, or as much as can be had of one that is cut short. Undefined if it is damaged. */
function unpack(
  { view, bytes, at }: ObjectStream,
  size: number,
  whole: boolean,
  log: Collector,
): Uint8Array | undefined {
  if (size < CONTAINER_HEADER_BYTES) return undefined;
  const method = view.getUint16(at + 16, true);
  const stated = view.getUint32(at + 24, true);
  const packed = bytes.subarray(at + CONTAINER_HEADER_BYTES, at + size);
  if (method !== DEFLATED) return method === STORED ? packed : undefined;
  if (stated > MAX_BLOCK_BYTES) throw tooLarge(log);
  try {
    return inflateSync(packed, {
      maxOutputLength: MAX_BLOCK_BYTES,
      chunkSize: Math.max(stated + 1, 2 ** 14),
      finishFlush: whole ? constants.Z_FINISH : constants.Z_SYNC_FLUSH,
    });
  } catch (error) {
    if (error instanceof RangeError) throw tooLarge(log);
    return undefined;
  }
}

/** Reads Vector's binary logging format. `head` is its first bytes. */
export async function readBlf(head: Uint8Array, chunks: Chunks, log: Collector): Promise<void> {
  if (head.length < 24) return log.cutShort("it ends within its header");
  const header = new DataView(head.buffer, head.byteOffset);
  const headerBytes = header.getUint32(4, true);
  const statedBytes = Number(header.getBigUint64(16, true));
  const file = new ObjectStream(log);
  const contents = new ObjectStream(log);
  const isContainer = (): boolean => file.view.getUint32(file.at + 12, true) === CONTAINER;

  function readContainer(size: number, whole: boolean): void {
    const unpacked = unpack(file, size, whole, log);
    if (!unpacked) {
      log.skip("a compressed block after this record is damaged, and its frames are lost");
      return contents.drop();
    }
    contents.append(unpacked);
    for (let length; (length = contents.next()) > 0; contents.at += length) readObject(contents, length, log);
  }

  let bytesRead = 0;
  for await (const chunk of chunks) {
    file.append(chunk.subarray(Math.max(0, headerBytes - bytesRead)));
    bytesRead += chunk.length;
    for (let size; (size = file.next()) > 0; file.at += size) {
      if (isContainer()) readContainer(size, true);
      else readObject(file, size, log);
    }
  }
  const left = file.end - file.at;
  if (left > CONTAINER_HEADER_BYTES && isContainer()) readContainer(left, false);
  if (left > 3 || contents.end - contents.at > 3) log.cutShort("it ends within a record");
  if (bytesRead < Math.max(statedBytes - 3, headerBytes)) log.cutShort(`it has only ${bytesRead} bytes`);
}
