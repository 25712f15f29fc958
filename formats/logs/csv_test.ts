import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "npm:fast-check@5.0.1";
import { readAll } from "../../testing/logs.ts";

const EXPECTED = ["0 6B0#00AB", "0.008 18FF50E5#C8"];

Deno.test("columns, units and notations are told from the header and the rows", async () => {
  const tables = [
    "Time (ms);CAN ID;DLC;Data\n10,5;0x6B0;2;00 AB\n18,5;0x18FF50E5;1;C8",
    "millis,id,len,b0,b1,b2\n10,6B0,2,0,AB,0\n18,18FF50E5,1,C8,0,0",
    "time,msg.id,msg.len,data\n1698187238621,6B0,2,00AB000000000000\n1698187238629,18FF50E5,1,C800000000000000",
    "timestamp,id,data\n1698187238621000000,6B0,00AB\n1698187238629000000,18FF50E5,C8",
    'Timestamp,ID (dec),Data\n2026-03-29T00:59:59.996Z,1712,"[0, 171]"\n2026-03-29T03:00:00.004+02:00,419385573,[200]',
    "time\tid\tdata\n31/12/2025 11:59:59.996 PM\t6B0\t00-AB\n01/01/2026 12:00:00.004 AM\t18FF50E5\tC8",
    "micros,id,dlc,data\n4294963296,6B0,2,00,AB\nmicros,id,dlc,data\n4000,18FF50E5,1,C8",
    "id,Time [s],can_id,payload,remark\n1,1.000,6B0,00AB,\n2,1.008,18FF50E5,C8,fine",
    "TimestampEpoch;BusChannel;ID;IDE;DLC;DataLength;Dir;EDL;BRS;DataBytes\n" +
    "1578922367.777;1;6B0;0;2;2;0;0;0;00AB\n1578922367.785;1;18FF50E5;1;1;1;0;0;0;C8",
    "Time Stamp,ID,Extended,Dir,Bus,LEN,D1,D2\n1000,000006B0,false,Rx,0,2,00,AB,\n9000,18FF50E5,true,Rx,0,1,C8,",
    "D2,D1,LEN,ID,Time\nAB,00,2.0,6B0,1.000\n,C8,1.0,18FF50E5,1.008",
    'System Time,Time Stamp,Frame ID,Type,DLC,Data\n="14:02:11.123",0x1A2B3,0x06B0,Data,0x02,x| 00 AB\n' +
    '="14:02:11.131",0x1A303,0x18FF50E5,Data,0x01,x| C8',
    "1.000,6B0,2,00AB\n1.008,18FF50E5,1,C8",
  ];
  for (const text of tables) {
    const { lines, skipped } = await readAll(`${text}\n`);
    assert.deepEqual({ text, lines, skipped }, { text, lines: EXPECTED, skipped: [] });
  }
});

Deno.test("what is ambiguous is refused with the option that settles it", async () => {
  const cases = [
    ["time,id,data\n1000,6B0,00AB\n9000,18FF50E5,C8\n", /--time-unit/, { timeUnit: "us" }, EXPECTED],
    ["ms,id,data\n1,123,00AB\n", /--id-base/, { idBase: "dec" }, ["0 07B#00AB"]],
    ["ms,id,data\n1,6B0,10 20\n", /--data-base/, { dataBase: "dec" }, ["0 6B0#0A14"]],
    ["was,wer,wann\n00AB,6B0,1.000\nC8,18FF50E5,1.008\n", /--columns/, { columns: ["data", "id", "time"] }, EXPECTED],
  ] as const;
  for (const [text, message, options, expected] of cases) {
    await assert.rejects(readAll(text), { name: "InputError", message });
    const { lines, skipped } = await readAll(text, JSON.parse(JSON.stringify(options)));
    assert.deepEqual([lines, skipped], [expected, []]);
  }
});

Deno.test("a bare count is read in the only believable unit, with a note", async () => {
  const counting = (step: number) => Array.from({ length: 30 }, (_, i) => `${i * step},6B0,1,0A\n`).join("");
  const { facts, notes } = await readAll(counting(8));
  assert.equal(facts.end, 0.232);
  assert.match(notes.join(), /read in ms/);
  await assert.rejects(readAll(counting(1000)), /--time-unit/);
});

Deno.test("a row whose data is not of its stated length is skipped", async () => {
  const { lines, skipped } = await readAll("ms,id,len,data\n1,6B0,2,00AB\n2,6B0,3,00AB\n3,6B0,0,00\nx,6B0,1,00\n");
  assert.deepEqual([lines, skipped.map(({ line }) => line)], [[EXPECTED[0]], [3, 4, 5]]);
});

Deno.test("the habits of other programs and of spreadsheets give the same frames", async () => {
  const tables = [
    "Timestamp;Type;ID;Data\n30T235959996;0;6b0;00ab\n31T000000004;1;18ff50e5;c8",
    "Timestamp;Type;ID;Data\n23:59:59996;8;6b0;00ab\n00:00:00004;1;18ff50e5;c8",
    "time,id,data\n10:00:00:2,6B0,00AB\n10:00:00:10,18FF50E5,C8",
    "time,id,data\nms,hex,hex\n1.5,6B0,00AB\n9.5,18FF50E5,C8",
    "time,id,data\n1.5 ms,6B0,00AB\n9.5 ms,18FF50E5,C8",
    'micros,id,data\n"996,000",6B0,00AB\n"1,004,000",18FF50E5,C8',
    "Time (ms);id;data\n1.000,5;6B0;00AB\n1.008,5;18FF50E5;C8",
    "ms,id,len,data\n1,1712,2,00AB\n9,2566869221,1,C8",
    "ms,id,data\n1,0x6B0,bytearray(b'\\x00\\xab')\n9,0x18FF50E5,b'\\xc8'",
    "ms,id,data\n1,0x6B0,[0, 171]\n9,0x18FF50E5,[200]",
    "id,data,ms\n0x6B0,00,AB,1\n0x18FF50E5,C8,9",
    "Time Stamp (s) CAN ID Data Comment\n1.000 6B0 00 AB\n1.008 18FF50E5 C8",
    "No  Time Scale  Frame Type  Frame ID  Data\n0  \x0010:00:00:002  \0Data frame  \x00000006b0  \x0000 ab  \0\n" +
    "1  \x0010:00:00:010  \0Data frame  \x0018ff50e5  \0c8  \0",
    "1.000;RX;0x6B0;2;0x00;0xAB;\n1.008;TX;0x18FF50E5;1;0xC8;",
  ];
  for (const text of tables) {
    const { lines, skipped } = await readAll(`${text}\n`);
    assert.deepEqual({ text, lines, skipped }, { text, lines: EXPECTED, skipped: [] });
  }
  // 时间,帧ID,帧类型,数据 and 远程帧 (remote frame), in GBK.
  const header = Uint8Array.fromHex("cab1bce42cd6a149442cd6a1c0e0d0cd2ccafdbedd0a");
  const gbk = Buffer.concat([
    header,
    Buffer.from("1.0,0x6B0,"),
    Uint8Array.fromHex("d4b6b3ccd6a1"),
    Buffer.from(",00\n"),
  ]);
  assert.deepEqual((await readAll(gbk)).lines, ["0 6B0#R"]);
});

Deno.test("a unit is not taken from a header or a number of digits that the bus's pace belies", async () => {
  const bus = (time: (i: number) => unknown) =>
    Array.from({ length: 100 }, (_, i) => `${time(i)},6B${i % 10},0,0,1,0A\n`).join("");
  const header = "Time,ID,Extended,Bus,LEN,D1\n";
  assert.equal((await readAll(header + bus((i) => 1052620673 + i))).facts.end, 0.099);
  assert.equal((await readAll(header.replace("Time", "Time Stamp") + bus((i) => 3 * i))).facts.end, 0.297);
  assert.equal((await readAll(header + bus((i) => 1763824854 + Math.floor(i / 25)))).facts.end, 3);
  const days = await readAll(header + bus((i) => (45244.5 + i / 864_000).toFixed(10)));
  assert.ok(Math.abs(days.facts.end - 9.9) < 1e-5);
  await assert.rejects(readAll(header + bus((i) => (0.75 * i).toFixed(2))), /--time-unit/);
});

Deno.test("what only looks like a table of frames is refused", async () => {
  const title = "Speed: 500k Id format: HEX | Data format: HEX\n" + "> 1 St 0x197 0 4 64 E0 9E C0\n".repeat(5);
  await assert.rejects(readAll(title), /not a CAN log/);
  const numbered = Array.from({ length: 12 }, (_, i) => `${i + 1},0x6B0,00AB\n`).join("");
  await assert.rejects(readAll(`id,what,data\n${numbered}`), /counts the rows. Give --columns/);
});

Deno.test("a spoilt row below the header is counted, not taken for a title or a comment", async () => {
  const { lines, skipped } = await readAll(
    "ms,id,len,data\n1,6B0,none,00\n#REF!,6B0,1,00\n3,6B0,2,00AB\n4,6B0,12,0001020304050607\n",
  );
  assert.deepEqual([lines, skipped.map(({ line }) => line)], [[EXPECTED[0]], [2, 3, 5]]);
});

Deno.test("the quick path takes and skips the same rows as the general one, however a table is torn", async () => {
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(3), fc.stringMatching(/^[0-9A-Fx,." ]{0,3}$/)), { maxLength: 15 });
  const forms = [["data", ""], ["data", " "], ["d1,d2,d3,d4,d5,d6,d7,d8", ","]];
  await fc.assert(
    fc.asyncProperty(edits, fc.constantFrom(...forms), async (edits, [columns, between]) => {
      const data = ["00", "01", "0B", "8D", "B5", "08", "60", "6E"].join(between);
      const rows = Array.from(
        { length: 30 },
        (_, i) =>
          `${1763824854 + i}.${i}5,${i % 3 ? "6B0" : "0x18FF50E5"},${i % 2},Rx,can${i % 2},${i % 9},${data}\r\n`,
      );
      const text = edits.reduce(
        (text, [at, cut, added]) => text.slice(0, at % text.length) + added + text.slice(at % text.length + cut),
        rows.join(""),
      );
      // Only the general path takes a row that starts with a space.
      const [quick, general] = [text, text.replace(/^(?=.)/gm, " ")].map((form) =>
        readAll(`Time (s),id,extended,dir,bus,len,${columns}\n${form}`, { mergeChannels: true }).catch(String)
      );
      assert.deepEqual(await quick, await general);
    }),
    { seed: 1, numRuns: 300 },
  );
});
