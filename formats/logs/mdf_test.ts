import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { deflateSync } from "node:zlib";
import { readAll } from "../../testing/logs.ts";

const RECORD_BYTES = 21;
const FRAMES = 50;

/** A file whose records (time, identifier, length, data) are cut into blocks anywhere, as large files' are. */
function listedFile(blockKind: "plain" | "deflated" | "transposed", { circular = false, byColumn = false } = {}) {
  const parts = [Buffer.from("MDF     4.10    ".padEnd(64, "\0")), Buffer.alloc(32)];
  function block(kind: string, links: number[], fields: Uint8Array = Buffer.alloc(32)) {
    const header = Buffer.alloc(24 + 8 * links.length);
    header.write(`##${kind}`);
    for (const [i, value] of [header.length + fields.length, links.length, ...links].entries()) {
      header.writeUInt32LE(value, 8 + 8 * i);
    }
    const address = Buffer.concat(parts).length;
    parts.push(Buffer.concat([header, fields]));
    return address;
  }
  const words = (...values: number[]) => new Uint8Array(Uint32Array.from(values).buffer);
  const channel = (next: number, name: string, kinds: number, offset: number, bits: number) =>
    block("CN", [next, 0, block("TX", [], Buffer.from(`${name}\0`)), 0, 0, 0], words(kinds, offset, bits));

  const records = Buffer.alloc(FRAMES * RECORD_BYTES);
  for (let i = 0, at = 0; i < FRAMES; i++, at += RECORD_BYTES) {
    records.writeDoubleLE(5 + i / 100, at);
    records.writeUInt32LE(0x80000100 + i, at + 8);
    records.set([2, i, 0xAB], at + 12);
  }
  const dataBlocks = [0, 400, 800].map((at) => {
    const piece = records.subarray(at, at + 400);
    if (blockKind === "plain") return block("DT", [], piece);
    const rows = blockKind === "transposed" ? Math.floor(piece.length / RECORD_BYTES) : 0;
    const packed = deflateSync(
      Uint8Array.from(
        piece,
        (byte, i) => i < rows * RECORD_BYTES ? piece[i % rows * RECORD_BYTES + Math.floor(i / rows)] : byte,
      ),
    );
    const fields = words(rows ? 0x15444 : 0x5444, RECORD_BYTES, piece.length, 0, packed.length, 0);
    return block("DZ", [], Buffer.concat([fields, packed]));
  });
  const lastList = block("DL", [circular ? Buffer.concat(parts).length : 0, dataBlocks[2]]);
  const data = block("HL", [block("DL", [lastList, dataBlocks[0], dataBlocks[1]])]);
  let channels = channel(0, "t", 0x040102, 0, 64);
  const sizes = (flags: number, bytes: number) => words(0, 0, FRAMES, 0, flags, 0, bytes, 0);
  // MDF 4.2 may keep the times in a group of their own, which the frames' group points to.
  const times = new Uint8Array(Float64Array.from({ length: FRAMES }, (_, i) => i / 100).buffer);
  const clock = byColumn ? block("CG", [0, channels], sizes(0, 8)) : 0;
  const clockData = byColumn ? block("DG", [0, clock, block("LD", [0, block("DV", [], times)], words(0, 1))]) : 0;
  if (byColumn) channels = 0;
  channels = channel(channels, "CAN_DataFrame.ID", 0, 8, 32);
  channels = channel(channels, "CAN_DataFrame.DLC", 0, 12, 4);
  channels = channel(channels, "CAN_DataFrame.DataBytes", 0x0A0000, 13, 64);
  const group = block("CG", [0, channels, 0, 0, 0, 0, clock], sizes(byColumn ? 8 : 0, RECORD_BYTES));
  block("HD", [block("DG", [clockData, group, data])], Buffer.alloc(0));
  parts[1] = parts.pop()!;
  return Buffer.concat(parts);
}

const EXPECTED = Array.from({ length: FRAMES }, (_, i) => [i / 100, 0x100 + i, true, Uint8Array.of(i, 0xAB)]);

Deno.test("MDF records run on through lists of plain, deflated and transposed blocks", async () => {
  for (const kind of ["plain", "deflated", "transposed"] as const) {
    const { frames, skipped, truncated } = await readAll(listedFile(kind));
    assert.deepEqual(frames.map(({ t, id, extended, data }) => [t, id, extended, data]), EXPECTED);
    assert.deepEqual([skipped, truncated], [[], false]);
  }
});

Deno.test("an MDF list that leads back to itself is read once, and reported", async () => {
  const { facts } = await readAll(listedFile("plain", { circular: true }));
  assert.deepEqual([facts.frames, facts.skipped], [FRAMES, 1]);
});

Deno.test("MDF frames that are stored by column take their times from another group", async () => {
  const { frames } = await readAll(listedFile("deflated", { byColumn: true }));
  assert.deepEqual(frames.map(({ t, id, extended, data }) => [t, id, extended, data]), EXPECTED);
});
