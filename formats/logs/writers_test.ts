import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { join } from "node:path";
import * as fc from "npm:fast-check@5.0.1";
import { type Frame, frameText } from "../../rig/frame.ts";
import { readAll } from "../../testing/logs.ts";
import { scratchFolder } from "../../testing/packproof.ts";
import { PYTHON, testWith } from "../../testing/prerequisites.ts";
import { FD_LENGTHS } from "./collector.ts";
import { ascWriter, candumpWriter } from "./writers.ts";

const anyFrame = fc.record({
  step: fc.nat(3e6),
  id: fc.nat(0x1FFFFFFF),
  extended: fc.boolean(),
  kind: fc.constantFrom("data", "fd", "remote"),
  code: fc.nat(15),
  bytes: fc.uint8Array({ minLength: 64, maxLength: 64 }),
});
const anyFrames = (minLength: number) =>
  fc.array(anyFrame, { minLength }).map((drawn) => {
    let micros = -drawn[0].step;
    return drawn.map(({ step, id, extended, kind, code, bytes }): Frame => ({
      t: (micros += step) / 1e6,
      id: extended ? id : id & 0x7FF,
      extended,
      fd: kind === "fd",
      remote: kind === "remote",
      data: bytes.slice(0, kind === "fd" ? FD_LENGTHS[code] : kind === "data" ? code % 9 : 0),
    }));
  });

function written(writerOf: typeof ascWriter, frames: Frame[]) {
  const pieces: Uint8Array[] = [];
  const writer = writerOf((bytes) => pieces.push(bytes), { start: new Date("2026-03-04T17:06:07.089Z") });
  frames.forEach(writer.frame);
  writer.end();
  return Buffer.concat(pieces);
}

async function run(program: string, ...args: string[]) {
  const { success, stdout, stderr } = await new Deno.Command(program, { args }).output();
  assert.ok(success, Buffer.from(stderr).toString());
  return Buffer.from(stdout).toString();
}

const [drawn] = await fc.sample(anyFrames(2000), { seed: 1, numRuns: 1 });
// python-can takes an FD frame with no data for a remote frame.
const forPeers = drawn.map((frame) => frame.data.length === 0 ? { ...frame, fd: false } : frame);

Deno.test("what is written is read back, in pieces of any size and by either path of the reader", async () => {
  await fc.assert(
    fc.asyncProperty(anyFrames(1), fc.integer({ min: 1, max: 300 }), async (frames, pieceBytes) => {
      for (const writerOf of [candumpWriter, ascWriter]) {
        const bytes = written(writerOf, frames);
        assert.deepEqual((await readAll(bytes, {}, { pieceBytes })).frames, frames);
        assert.deepEqual((await readAll(bytes.toString().replaceAll(" ", "\t"))).frames, frames);
      }
    }),
    { seed: 1, numRuns: 100 },
  );
});

testWith({ python: ["can"] }, "python-can reads our logs, and we read what it makes of them", async () => {
  using folder = scratchFolder();
  const convert = "import can, sys\nwith can.Logger(sys.argv[2]) as w:\n  for m in can.LogReader(sys.argv[1]): w(m)";
  for (const [writerOf, from, to] of [[candumpWriter, "a.log", "a.blf"], [ascWriter, "b.asc", "b.log"]] as const) {
    Deno.writeFileSync(join(folder.path, from), written(writerOf, forPeers));
    await run(PYTHON, "-c", convert, join(folder.path, from), join(folder.path, to));
    const { frames } = await readAll(Deno.readFileSync(join(folder.path, to)));
    assert.deepEqual(frames.map(frameText), forPeers.map(frameText));
    assert.ok(frames.every(({ t }, i) => Math.abs(t - forPeers[i].t) < 2e-6));
  }
});

testWith({ tools: ["log2asc", "asc2log", "log2long"] }, "can-utils read our logs, and we read theirs", async () => {
  using folder = scratchFolder();
  const [log, asc] = [join(folder.path, "a.log"), join(folder.path, "a.asc")];
  Deno.writeFileSync(log, written(candumpWriter, forPeers));
  Deno.writeFileSync(asc, written(ascWriter, forPeers));
  const converted = [
    await run("log2asc", "-I", log, "can0"),
    await run("log2asc", "-f", "-I", log, "can0"),
    // It adds the time of day, and fails to carry when the microseconds come to exactly a million.
    (await run("asc2log", "-I", asc)).replace(/\((\d+)\.1000000\)/g, (_, seconds) => `(${+seconds + 1}.000000)`),
    await run("sh", "-c", 'log2long < "$0"', log),
  ];
  for (const [i, text] of converted.entries()) {
    const { frames } = await readAll(text);
    assert.deepEqual(frames.map(frameText), forPeers.map(frameText), `conversion ${i}`);
    assert.ok(frames.every(({ t }, i) => Math.abs(t - forPeers[i].t) < 2e-6));
  }
});
