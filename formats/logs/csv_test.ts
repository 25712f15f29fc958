import assert from "node:assert/strict";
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
