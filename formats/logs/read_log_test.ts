import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { deflateSync, gzipSync } from "node:zlib";
import { readAll } from "../../testing/logs.ts";
import { readLog } from "./read_log.ts";

const EXPECTED = ["0 6B0#00AB", "0.008 18FF50E5#01"];
const FORMS = {
  candump: "(1763824854.721518) can0 6B0#00AB\n(1763824854.729518) can0 18FF50E5#01\n",
  screen: " (2025-03-30 01:59:59.996000)  can0  RX - -  6B0   [2]  00 AB   '..'\n" +
    " (2025-03-30 02:00:00.004000)  can0  TX - -  18FF50E5   [1]  01\n",
  asc:
    "date Mi Mär 4 17:06:07 2026\nbase hex timestamps absolute\n 1.000 1 6B0 Rx d 2 00 AB\n 1.008 1 18FF50E5x Rx d 1 01\n",
  relative: "base dec timestamps relative\n1.0 1 1712 Rx d 2 0 171\n0.003 CAN 1 Status:chip status error active\n" +
    "0.001 1 5 TxRq d 1 1\n0.004 1 419385573x Tx d 1 1\n",
  symbolic: "base hex timestamps absolute\n1.000 1 Pack Rx d 2 00 AB Length = 1 BitCount = 2 ID = 1712\n" +
    "1.008 1 DCDC Rx d 1 01 Length = 1 BitCount = 2 ID = 419385573x\n",
  trc13: ";$FILEVERSION=1.3\n 1) 10.500 1 Rx 06B0 - 2 00 AB\n 2) 18.500 1 Rx 18FF50E5 - 1 01\n",
  busmaster:
    "***BUSMASTER Ver 3.2.2***\n***HEX***\n23:59:59:9960 Rx 1 0x6B0 s 2 00 AB\n00:00:00:0040 Rx 1 0x18FF50E5 x 1 01\n",
  csv: "time,id,len,data\n1.250,6B0,2,00AB\n1.258,18FF50E5,1,01\n",
};

const SAVED: Record<string, (text: string) => string | Uint8Array> = {
  plain: (text) => text,
  bom: (text) => `\uFEFF${text}`,
  utf16: (text) => Buffer.from(`\uFEFF${text}`, "utf16le"),
  unmarkedUtf16: (text) => Buffer.from(text, "utf16le").swap16(),
  latin1: (text) => Buffer.from(text, "latin1"),
  crlf: (text) => text.replaceAll("\n", "\r\n"),
  cr: (text) => text.replaceAll("\n", "\r"),
  upper: (text) => text.toUpperCase(),
  lower: (text) => text.toLowerCase(),
  decimalCommas: (text) => text.replaceAll(",", ";").replace(/(\d)\.(\d)/g, "$1,$2"),
  blankRows: (text) => `\n${text.replaceAll("\n", "\n \n,,,\n")}`,
  title: (text) => `Pack 17, end-of-line test of 2026-03-04\n\n${text}`,
  colours: (text) => text.replace(/can0|Rx/g, "\x1B[31m$&\x1B[0m"),
  noLastLineEnd: (text) => text.trimEnd(),
  gzip: (text) => Buffer.concat([gzipSync(text.slice(0, 30)), gzipSync(text.slice(30))]),
};

Deno.test("a text log gives the same frames however it was saved", async () => {
  for (const [form, text] of Object.entries(FORMS)) {
    for (const [way, save] of Object.entries(SAVED)) {
      const { lines, skipped, truncated } = await readAll(save(text), {}, { pieceBytes: 7 });
      assert.deepEqual({ form, way, lines, skipped, truncated }, {
        form,
        way,
        lines: EXPECTED,
        skipped: [],
        truncated: false,
      });
    }
  }
});

Deno.test("torn lines are skipped and listed by number", async () => {
  const torn = ["(1.1) can0 6B0#00A", "(1.1) can0 6B(1.2) can0 6B0#00", "0#00AB", "(1.1) can0 6B0#000102030405060708"];
  const { lines, skipped } = await readAll(["(1.0) can0 6B0#00", ...torn, "(2.0) can0 6B0#01\n"].join("\n"));
  assert.deepEqual([lines, skipped.map(({ line }) => line)], [["0 6B0#00", "1 6B0#01"], [2, 3, 4, 5]]);

  const cuts = [
    "1.1 1 6B0 Rx d 2 00",
    "1.1 1 6B0 R",
    "1.1 1 6B0 Rx d 1 00 Len 1.2 1 6B0 Rx d 1 00",
    "1.1 B0 Rx d 1 00",
  ];
  const asc = await readAll(FORMS.asc + `${cuts.join("\n")}\n`.repeat(30));
  assert.deepEqual([asc.lines, asc.facts.skipped, asc.skipped.length], [EXPECTED, 120, 100]);
});

Deno.test("a text log that is cut anywhere never gives a frame that it did not hold", async () => {
  const twice = `${FORMS.candump}(1763824854.737518) can0 6B0#00AB\n`;
  for (const text of [twice, FORMS.screen, FORMS.asc, FORMS.trc13, FORMS.busmaster, FORMS.csv]) {
    const whole = await readAll(text);
    for (let end = text.lastIndexOf("\n", text.length - 2) + 3; end < text.length - 1; end++) {
      const { lines, truncated } = await readAll(text.slice(0, end));
      assert.deepEqual([lines, truncated], [whole.lines.slice(0, -1), true], text.slice(0, end));
    }
  }
  const zeroed = await readAll(FORMS.candump + "\0".repeat(3e6));
  assert.deepEqual([zeroed.lines, zeroed.truncated], [EXPECTED, true]);
});

Deno.test("clocks that wrap, count from the frame before, step back or are missing", async () => {
  const slcan = await readAll("S6\rO\rt6B0200ABEA5C\rx18FF50E51010004\rt6B000002\rr1230\r");
  assert.deepEqual(slcan.lines, [...EXPECTED, "0.006 6B0#", "NaN 123#R"]);
  const { untimed, backwardSteps, largestBackwardStep, end, clockTolerance } = slcan.facts;
  assert.deepEqual([untimed, backwardSteps, largestBackwardStep, end, clockTolerance], [1, 1, 0.002, 0.008, 0.01]);
  const deltas = await readAll(
    ["0000", "8010", "7990", "8020", "7980"].map((us) => `(000.00${us}) can0 6B0 [0]\n`).join(""),
  );
  assert.deepEqual(deltas.frames.map(({ t }) => t), [0, 0.00801, 0.016, 0.02402, 0.032]);
});

Deno.test("an ASC's names are looked up in the DBC", async () => {
  const text = "base hex timestamps absolute\n1.0 1 Pack Rx d 2 00 AB\n";
  await assert.rejects(readAll(text), /log:2: .*--dbc/);
  const { lines } = await readAll(text, {}, { messages: [{ name: "Pack", id: 0x6B0, extended: false }] });
  assert.deepEqual(lines, [EXPECTED[0]]);
});

Deno.test("one identifier on two buses is not one stream", async () => {
  const text = "(1.0) can0 6B0#00\n(1.1) can1 6B0#11\n";
  await assert.rejects(readAll(text), /0x6B0 is on both .* Give --channel with one of can0 \(1 frames\), can1/);
  await assert.rejects(readAll(text, { channel: "can2" }), /The log has can0/);
  assert.deepEqual((await readAll(text, { channel: "can1" })).lines, ["0 6B0#11"]);
  assert.match((await readAll(text, { mergeChannels: true })).notes.join(), /merged/);
  assert.equal((await readAll(text.replace("6B0", "6B1"))).facts.frames, 2);
});

Deno.test("what is no log, or past a limit, is refused with the cause", async () => {
  const packed = deflateSync(new Uint8Array(33 * 2 ** 20), { level: 1 });
  const blf = Buffer.alloc(176);
  blf.write("LOGG\x90", "latin1");
  blf.write("LOBJ", 144);
  for (const [at, value] of [[152, 32 + packed.length], [156, 10], [160, 2], [168, 100]]) blf.writeUInt32LE(value, at);
  const damaged = gzipSync(FORMS.candump);
  damaged[damaged.length - 6] ^= 1;
  const refused: [string | Uint8Array, RegExp][] = [
    ["", /empty/],
    ["Dear supplier,\n", /not a CAN log/],
    ["PK\x03\x04", /ZIP/],
    [damaged, /gzip data is damaged/],
    [FORMS.candump + "1".repeat(70_000), /log:3: a line is longer than 64 KB/],
    [gzipSync(FORMS.candump + "\n".repeat(1e7)), /log:3: more than 100000 lines/],
    [
      Buffer.concat(Array(300).fill(gzipSync(FORMS.candump + `#${"x".repeat(50_000)}\n`.repeat(20)))),
      /100 times its size/,
    ],
    [Buffer.concat([blf, packed]), /larger than 32 MB/],
  ];
  for (const [content, message] of refused) await assert.rejects(readAll(content), { name: "InputError", message });
  await assert.rejects(readLog("no-such.log", { frame() {} }), /no-such.log: there is no such file/);
});
