import { Buffer } from "node:buffer";
import { createGunzip } from "node:zlib";
import { messageOf } from "../../rig/errors.ts";
import type { Collector } from "./collector.ts";
import { GZIP_FREE_BYTES, MAX_GZIP_GROWTH } from "./limits.ts";

/** Bytes in pieces. A piece is only lent: it may be overwritten once the next is asked for. */
export type Chunks = AsyncIterableIterator<Uint8Array>;

const READ_BYTES = 2 ** 20;
/** Deflate grows a thousandfold at most, so this much input bounds the memory that one step takes. */
const GZIP_STEP_BYTES = 32 * 1024;

/** A file's or a stream's bytes. */
export async function* chunksOf(source: string | ReadableStream<Uint8Array>, log: Collector): Chunks {
  try {
    if (typeof source !== "string") return yield* source;
    using file = await Deno.open(source);
    // The next piece is read while this one is parsed.
    let [ready, spare] = [new Uint8Array(READ_BYTES), new Uint8Array(READ_BYTES)];
    let reading = file.read(ready);
    for (let count; (count = await reading) !== null; [ready, spare] = [spare, ready]) {
      reading = file.read(spare);
      reading.catch(() => {}); // Nobody awaits it if the reader stops early.
      yield ready.subarray(0, count);
    }
  } catch (error) {
    const missing = error instanceof Deno.errors.NotFound;
    throw log.refusal(missing ? "there is no such file." : `cannot be read: ${messageOf(error)}`);
  }
}

/** The first `length` bytes (all, if there are fewer), and the whole again from its start. */
export async function peek(chunks: Chunks, length: number): Promise<[Uint8Array, Chunks]> {
  const pieces: Uint8Array[] = [];
  for (let size = 0; size < length;) {
    const { done, value } = await chunks.next();
    if (done) break;
    pieces.push(new Uint8Array(value));
    size += value.length;
  }
  const joined = Buffer.concat(pieces);
  const head = new Uint8Array(joined.buffer, joined.byteOffset, joined.length);
  async function* whole(): Chunks {
    yield head;
    yield* chunks;
  }
  return [head.subarray(0, length), whole()];
}

/** Unpacks gzip. Of a stream that is cut short it gives what there is. */
export async function* gunzipped(chunks: Chunks, log: Collector): Chunks {
  const unpacked: Uint8Array[] = [];
  const gunzip = createGunzip({ chunkSize: 256 * 1024 }).on("data", (piece: Uint8Array) => unpacked.push(piece));
  let [read, written] = [0, 0];
  let failure: Error | undefined;
  let wake = (): void => {};
  gunzip.on("error", (error) => failure = error).on("close", () => wake());
  const settle = (act: () => void): Promise<void> =>
    new Promise((resolve) => {
      wake = resolve;
      if (gunzip.destroyed) resolve();
      else act();
    });
  try {
    for await (const chunk of chunks) {
      for (let at = 0; at < chunk.length && !failure; at += GZIP_STEP_BYTES) {
        await settle(() => gunzip.write(chunk.subarray(at, at + GZIP_STEP_BYTES), (error) => error || wake()));
        read += Math.min(GZIP_STEP_BYTES, chunk.length - at);
        written += unpacked.reduce((sum, piece) => sum + piece.length, 0);
        if (written > GZIP_FREE_BYTES && written > MAX_GZIP_GROWTH * read) {
          throw log.refusal(`it unpacks to more than the limit of ${MAX_GZIP_GROWTH} times its size. Unpack it first.`);
        }
        yield* unpacked.splice(0);
      }
      if (failure) break;
    }
    await settle(() => gunzip.end());
    yield* unpacked.splice(0);
  } finally {
    gunzip.destroy();
  }
  if (failure && /unexpected end/i.test(failure.message)) log.cutShort("its gzip stream has no end");
  // Damage shows only in the checksum at the end, and any of the frames may be wrong by then.
  else if (failure) throw log.refusal(`the gzip data is damaged (${failure.message}). Get the file again.`);
}

/** UTF-16 as UTF-8. */
export async function* transcoded(chunks: Chunks, encoding: string): Chunks {
  const decoder = new TextDecoder(encoding);
  const encoder = new TextEncoder();
  for await (const chunk of chunks) yield encoder.encode(decoder.decode(chunk, { stream: true }));
}
