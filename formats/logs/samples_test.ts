import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import * as fc from "npm:fast-check@5.0.1";
import { InputError } from "../../rig/errors.ts";
import { readAll } from "../../testing/logs.ts";
import { shared, testWith } from "../../testing/prerequisites.ts";

const needs = { data: ["data/logs"] };
const bytesOf = (name: string) => Deno.readFileSync(shared(`data/logs/${name}`));
const read = (bytes: Uint8Array) => readAll(bytes, { mergeChannels: true });
const expectedOf = (name: string) =>
  Deno.readTextFileSync(shared(`data/logs/${name}.expected.jsonl`)).split("\n").filter(Boolean).map((l) =>
    JSON.parse(l)
  );
const samples = () =>
  [...Deno.readDirSync(shared("data/logs"))].flatMap(({ name }) => /^(.*)\.expected\.jsonl$/.exec(name)?.[1] ?? [])
    .sort();

const COUNTING = Uint8Array.from({ length: 64 }, (_, i) => i).toHex();
/** Where python-can, which made the expected files, is wrong: by file and frame. */
const TRUE_VALUES: Record<string, Record<number, object>> = {
  // These CANFD lines have the remote flag and not the FD flag.
  "pycan-logfile.asc": { 14: { fd: false } },
  "pycan-test_CanFdRemoteMessage.asc": { 0: { fd: false } },
  // A frame with 64 bytes is an FD data frame.
  "pycan-single_frame.asc": { 0: { fd: true, data: COUNTING } },
  "pycan-test_CanFdMessage64.blf": { 0: { remote: false, data: COUNTING }, 1: { remote: false, data: COUNTING } },
  "written-logfile.csv": { 15: { fd: true } },
};

testWith(needs, "public logs give the frames that python-can gives", async () => {
  assert.ok(samples().length >= 32);
  for (const name of samples()) {
    const { frames, facts, truncated } = await read(bytesOf(name));
    const expected = expectedOf(name);
    assert.deepEqual([frames.length, facts.skipped, truncated], [expected.length, 0, false], name);
    for (const [i, frame] of frames.entries()) {
      assert.ok(Math.abs(frame.t - expected[i].t) <= 2e-6, `${name} ${i}`);
      const found = JSON.stringify({ ...frame, t: expected[i].t, data: frame.data.toHex() });
      assert.equal(found, JSON.stringify({ ...expected[i], ...TRUE_VALUES[name]?.[i] }), `${name} ${i}: ${found}`);
    }
  }
});

testWith(needs, "logs that python-can misreads give the frames of their candump copies", async () => {
  for (
    const [name, copy] of [
      ["savvy-BusMasterLog-head.log", "savvy-candump-head.log"],
      ["savvy-GVRET_Log-head.csv", "savvy-candump-head.log"],
      ["cssconv-multiple_CAN.asc", "cssconv-multiple_CAN.log"],
    ]
  ) {
    const { frames } = await read(bytesOf(name));
    assert.deepEqual(
      frames.map(({ id, extended, data }) => [id, extended, data.toHex()]),
      expectedOf(copy).map(({ id, extended, data }) => [id, extended, data]),
    );
  }
});

testWith({ data: ["data/orion"] }, "real Orion captures load with their published counts", async () => {
  const counts = [
    ["weev-candump.log", 6612, 48, 0.000001],
    ["weev-canlog.txt", 6652, 427, 1],
    ["weev-can0.asc", 4757, 3, 0.000001],
    ["weev.log", 1566, 26, 0.001],
    ["align-ar23.log", 7928, 65, 0.000001],
    ["kayla-can_log.slcan.txt", 11015, 153, 0.001],
    ["ksu-2023-10-24.csv", 8394, 199, 0.001],
    ["purdue-alex-ax.txt", 10614, 714, 0.001],
  ] as const;
  for (const [name, ...expected] of counts) {
    const { frames, facts } = await readAll(Deno.readFileSync(shared(`data/orion/${name}`)));
    assert.deepEqual([facts.frames, frames.filter(({ id }) => id === 0x6B1).length, facts.resolution], expected, name);
    assert.equal(facts.skipped > 0, name.startsWith("purdue"), name);
  }
});

testWith(needs, "a binary or gzipped log that is cut short gives its first frames, and says so", async () => {
  const logs = ["css-17BD1DB7-00000170.mf4", "pycan-issue_1905.blf"].map(bytesOf);
  for (const bytes of [...logs, gzipSync(bytesOf("savvy-candump-head.log")), gzipSync(logs[0])]) {
    const [whole, part] = [await read(bytes), await read(bytes.subarray(0, Math.floor(bytes.length * 0.6) + 1))];
    assert.ok(part.truncated && part.lines.length > 0 && part.lines.length < whole.lines.length, whole.format);
    assert.deepEqual(part.lines, whole.lines.slice(0, part.lines.length));
  }
});

testWith(needs, "a cut or mutated log is read or refused, and never crashes the reader", async () => {
  const edits = fc.array(fc.tuple(fc.nat(), fc.oneof(fc.nat(255), fc.constantFrom(0, 255))), { maxLength: 20 });
  for (const name of [...samples(), "savvy-BusMasterLog-head.log", "savvy-GVRET_Log-head.csv"]) {
    const original = bytesOf(name).subarray(0, 16_000);
    await fc.assert(
      fc.asyncProperty(edits, fc.option(fc.nat(original.length), { freq: 2 }), async (edits, length) => {
        const bytes = original.slice(0, length ?? undefined);
        for (const [at, byte] of edits) bytes[at % bytes.length] = byte;
        await read(bytes).catch((error) => assert.ok(error instanceof InputError, error));
      }),
      { seed: 1, numRuns: name.endsWith(".mf4") ? 150 : 30 },
    );
  }
});
