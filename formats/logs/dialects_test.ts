import assert from "node:assert/strict";
import { readAll } from "../../testing/logs.ts";

const EXPECTED = ["0 036#000B", "0.008 08FF50E5#01"];
const ASC = "base hex timestamps absolute\n";
const BUSMASTER = "***BUSMASTER Ver 3.2.2***\n";

Deno.test("each version and dialect of a text format gives the same frames", async () => {
  const logs = [
    "(1.000) can0 36 [2] 00 0B\n(1.008) can0 8FF50E5 [1] 01",
    "(1.000) can0 036 {2} 00 0B\n(1.008) can0 08FF50E5 {1} 01",
    "1.000 can0 036#000B\n1.008 can0 08FF50E5#01",
    `${ASC}1.000 1 36 Rx d 2 0 B\n1.008 1 8FF50E5x Rx d 1 1`,
    `${ASC}1.000 1 36 Rx d 2 00 0B 00 00 00 00 00 00\n1.008 1 8FF50E5x Rx d 1 01 00 00 00 00 00 00 00`,
    ";$FILEVERSION=1.2\n1) 1.000 1 Rx 0036 2 00 0B\n2) 2.000 1 Warng FFFFFFFF 4 00 00 00 04 BUSLIGHT\n" +
    "3) 9.000 1 Tx 08FF50E5 1 01",
    ";$FILEVERSION=1.3\n1) 1.000 1 Rx 0036 - 2 00 0B\n2) 9.000 1 Rx 08FF50E5 03 1 01",
    "1 1.000 DT 1 0036 Rx - 2 00 0B\n2 9.000 DT 1 08FF50E5 Rx - 1 01",
    ";$fileversion=2.0\n;$columns=n,o,t,i,d,l,d\n1 1.000 dt 0036 rx 2 00 0b\n2 9.000 dt 08ff50e5 rx 1 01",
    ";$FILEVERSION=3.0\n;$COLUMNS=N,O,T,B,I,d,R,V,S,A,r,s,L,D\n1 1.000 DT 1 036 Rx - - - - - - 2 00 0B\n" +
    "2 9.000 DT 1 08FF50E5 Rx - - - - - - 1 01",
    `${BUSMASTER}***DEC***\n***RELATIVE MODE***\n00:00:00:0500 Rx 1 54 s 2 000 011\n00:00:00:0080 Rx 1 150950117 x 1 001`,
    "[23:59:59.996] t0362000B\n[00:00:00.004] T08FF50E5101",
    "1763824854.500,t0362000B\n1763824854.508,zT08FF50E5101",
  ];
  for (const text of logs) {
    const { lines, skipped } = await readAll(`${text}\n`);
    assert.deepEqual({ text, lines, skipped }, { text, lines: EXPECTED, skipped: [] });
  }
});

Deno.test("the FD lines of CANoe 8.0 put the identifier first", async () => {
  const { lines } = await readAll(`${ASC}1.0 CANFD 1 36 Rx 1 0 d 2 2 00 0B Length = 1\n2.0 CANFD 1 36 Tx 0 0 r 8\n`);
  assert.deepEqual(lines, ["0 036##0000B", "1 036#R"]);
});

Deno.test("lost frames and CAN XL frames are counted", async () => {
  for (
    const text of [
      `${ASC}1.0 1 36 Rx d 0\n1.1 CAN 1 Status:rx queue overrun\n1.2 CANXL 1 Rx XLFF 9 4 123\n`,
      ";$FILEVERSION=2.1\n1 1.0 DT 1 0036 Rx - 0\n2 1.1 ST 1 - Rx - 4 00 00 00 40\n3 1.2 XL 1 036 Rx - 1 00\n",
    ]
  ) {
    const { skipped } = await readAll(text);
    assert.deepEqual(skipped.map(({ line, reason }) => [line, /lost|XL/.exec(reason)?.[0]]), [[3, "lost"], [4, "XL"]]);
  }
});

Deno.test("times since the line before are told from times since the start", async () => {
  const endOf = async (header: string, line: (i: number) => string) =>
    (await readAll(header + Array.from({ length: 60 }, (_, i) => `${line(i)}\n`).join(""))).facts.end;
  const shown = (micros: number) => `(000.${String(micros).padStart(6, "0")}) can0 036 [0]`;
  assert.equal(await endOf("", (i) => shown(i % 12 ? 250 : 97_250)), 0.40275);
  assert.equal(await endOf("", (i) => shown(1000 * (i % 4 === 2 ? i - 2 : i))), 0.059);
  const relative = ASC.replace("absolute", "relative");
  assert.equal(await endOf(relative, (i) => `1.${100 + i} 1 36 Rx d 0`), 0.059);
  assert.equal(await endOf(relative, () => "0.001 1 36 Rx d 0"), 0.059);
});

Deno.test("BusMaster's absolute times do not wrap at midnight", async () => {
  const frames = "13:00:00:0000 Rx 1 0x36 s 0\n00:00:00:0080 Rx 1 0x36 s 0\n";
  assert.equal((await readAll(`${BUSMASTER}***ABSOLUTE MODE***\n${frames}`)).facts.backwardSteps, 1);
});
