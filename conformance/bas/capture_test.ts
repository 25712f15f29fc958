import assert from "node:assert/strict";
import { join } from "node:path";
import { builtInProfile, loadProfile } from "../../formats/profile.ts";
import { type Frame, frameText } from "../../rig/frame.ts";
import type { StreamFacts } from "../../rig/frame_stream.ts";
import { Judging } from "../../rig/judging.ts";
import { packproof, scratchFolder } from "../../testing/packproof.ts";
import { basSuite } from "./suite.ts";

// Written as polynomial division, apart from the table-driven code under test.
function crcOf(polynomial: number, mirrorIn: boolean, mirrorOut: boolean, init: number, xorOut: number) {
  return (bytes: number[]) => {
    let register = init;
    for (const byte of bytes) {
      for (let i = 0; i < 8; i++) {
        const top = register >> 7 ^ byte >> (mirrorIn ? i : 7 - i) & 1;
        register = register << 1 & 0xFF ^ top * polynomial;
      }
    }
    return (mirrorOut ? parseInt([...register.toString(2).padStart(8, "0")].reverse().join(""), 2) : register) ^ xorOut;
  };
}

const J1850 = crcOf(0x1D, false, false, 0xFF, 0xFF);

function frame(t: number, id: number, bytes: number[]): Frame {
  return { t, id, extended: false, fd: false, remote: false, data: Uint8Array.from(bytes) };
}

function burst(count: number, { from = 0, counter = 0, period = 1, id = 0x3C4, check = J1850 } = {}): Frame[] {
  return Array.from({ length: count }, (_, i) => {
    const bytes = [0, 20, 0x13, 0x88, 0, 0, (counter + i) % 16];
    return frame(from + i * period, id, [...bytes, check(bytes)]);
  });
}

async function judge(frames: Frame[], facts: Partial<StreamFacts> = {}, settings?: Record<string, unknown>) {
  const { profile } = loadProfile(basSuite, settings && builtInProfile(basSuite, settings), { source: "capture" });
  const judging = new Judging({ suite: basSuite, profile, rule: "guard-band" });
  await judging.capture((sink) => {
    for (const each of frames) sink.frame(each);
    const none = { errorFrames: 0, start: 0, untimed: 0, backwardSteps: 0, largestBackwardStep: 0, skipped: 0 };
    const end = frames.at(-1)?.t ?? 0;
    return Promise.resolve({
      ...none,
      origin: "capture",
      frames: frames.length,
      end,
      resolution: 1e-6,
      clockTolerance: 1e-4,
      ...facts,
    });
  });
  const results = judging.results().slice(1, 12);
  return {
    /** The verdicts other than pass, by the number of the CAN clause. */
    exceptions: Object.fromEntries(
      results.filter(({ verdict }) => verdict !== "pass").map(({ id, verdict }) => [+id.slice(-2), verdict]),
    ),
    reason: (number: number) => results[number - 2].reason,
    passed: judging.results().filter(({ verdict }) => verdict === "pass").length,
  };
}

Deno.test("a sensor with any true 8-bit CRC passes, even when only its counter varies", async () => {
  for (let polynomial = 3; polynomial < 256; polynomial += 2) {
    for (const mirror of [0, 1, 2, 3]) {
      const check = crcOf(polynomial, !!(mirror & 1), !!(mirror & 2), polynomial * 7 & 0xFF, mirror * 0x55);
      assert.deepEqual(
        (await judge(burst(18, { check }))).exceptions,
        {},
        `polynomial ${polynomial}, mirror ${mirror}`,
      );
    }
  }
});

Deno.test("a sum, an XOR and a constant are no CRC, and the reason says which it is", async () => {
  const cases = [
    [/plain sum/, (bytes: number[]) => bytes.reduce((a, b) => a + b) & 0xFF],
    [/plain XOR/, (bytes: number[]) => bytes.reduce((a, b) => a ^ b)],
    [/byte_7: eeprom_fault/, () => 0],
  ] as const;
  for (const [words, check] of cases) {
    const { exceptions, reason } = await judge(burst(20, { check }));
    assert.deepEqual(exceptions, { 11: "fail" });
    assert.match(reason(11), words);
  }
});

Deno.test("a corrupt frame is named with its time", async () => {
  const frames = burst(40);
  frames[23].data[1] ^= 4;
  const { exceptions, reason } = await judge(frames);
  assert.deepEqual(exceptions, { 11: "fail" });
  assert.match(reason(11), /SAE-J1850.*Corrupt at 23 s/);
});

Deno.test("a named CRC is held to, and the one that fits is offered", async () => {
  assert.deepEqual((await judge(burst(20), {}, { crc: "sae-j1850" })).exceptions, {});
  assert.deepEqual(
    (await judge(burst(20), {}, { crc: { polynomial: 0x1D, init: 0xFF, xor_out: 0xFF } })).exceptions,
    {},
  );
  assert.match((await judge(burst(20), {}, { crc: "autosar" })).reason(11), /20, expected 0.*fits CRC-8\/SAE-J1850/);
});

Deno.test("a few frames prove neither a period, a wrap nor a CRC", async () => {
  assert.deepEqual((await judge(burst(3))).exceptions, { 4: "inconclusive", 10: "inconclusive", 11: "inconclusive" });
});

Deno.test("a capture with no sensor in it passes nothing", async () => {
  const others = (id: number, byte: (i: number) => number) =>
    Array.from({ length: 50 }, (_, i) => frame(i, id, [0, byte(i), 0, 0, 0, 0, 0, 0]));
  for (
    const frames of [
      [],
      others(0x123, (i) => i),
      others(0x3C4, () => 0),
      others(0x3C4, (i) => i),
      others(0x667, (i) => i),
      others(0x3C4, (i) => i).with(7, burst(1, { from: 7 })[0]),
    ]
  ) {
    assert.equal((await judge(frames)).passed, 0);
  }
});

Deno.test("a sensor on the other identifier fails that clause alone, and is told the setting", async () => {
  const { exceptions, reason, passed } = await judge(burst(20, { id: 0x667 }));
  assert.deepEqual([exceptions[2], passed], ["fail", 0]);
  assert.match(reason(2), /identifier: 0x667/);
  assert.deepEqual((await judge(burst(20, { id: 0x667 }), {}, { identifier: 0x667 })).exceptions, {});
});

Deno.test("ECO mode is no failure, whether the counter goes on or starts again", async () => {
  for (const counter of [0, 1, 4]) {
    for (const from of [21.7, 31, 31.2, 500]) {
      if (counter === 4 && from < 22) continue;
      assert.deepEqual(
        (await judge([...burst(20), ...burst(20, { from, counter })])).exceptions,
        {},
        `${counter} at ${from}`,
      );
    }
  }
});

Deno.test("a lost frame fails the counter and not the period", async () => {
  for (const lost of [5, 15, 16]) {
    const { exceptions, reason } = await judge(burst(40).toSpliced(lost, 1));
    assert.deepEqual(exceptions, { 10: "fail" });
    assert.match(reason(10), /logger may have lost/);
  }
  assert.deepEqual((await judge(burst(40).toSpliced(5, 1), { skipped: 1 })).exceptions, { 10: "inconclusive" });
});

Deno.test("a late frame, or a wrong period however long, fails the period", async () => {
  assert.deepEqual((await judge([...burst(20), ...burst(20, { from: 20.3, counter: 4 })])).exceptions, { 4: "fail" });
  for (const period of [0.1, 0.88, 1.12, 2, 5]) {
    assert.deepEqual((await judge(burst(20, { period }))).exceptions, { 4: "fail" });
  }
});

Deno.test("poor time stamps never fail the period", async () => {
  const stamped = (time: (t: number) => number) =>
    burst(20, { period: 1.04 }).map((each) => ({ ...each, t: time(each.t) }));
  assert.deepEqual((await judge(stamped(() => NaN), { untimed: 20 })).exceptions, { 4: "not-run" });
  assert.deepEqual((await judge(stamped((t) => Math.floor(t + 0.5)), { resolution: 1 })).exceptions, {
    4: "inconclusive",
  });
  assert.deepEqual((await judge(stamped((t) => t % 10), { backwardSteps: 1, largestBackwardStep: 9 })).exceptions, {
    4: "inconclusive",
  });
});

Deno.test("coarse time stamps still show a wrong period, by its mean", async () => {
  const frames = burst(40, { period: 1.25 }).map((each) => ({ ...each, t: Math.floor(each.t) }));
  assert.deepEqual((await judge(frames, { resolution: 1 })).exceptions, { 4: "fail" });
});

Deno.test("one short frame fails the length alone", async () => {
  assert.deepEqual((await judge(burst(40).with(23, frame(23, 0x3C4, [0, 20])))).exceptions, { 3: "fail" });
});

Deno.test("the other byte order is not offered to a sensor that has the right one", async () => {
  const frames = burst(20);
  for (const { data } of frames) data.set([0x28, 0]);
  assert.match((await judge(frames)).reason(5), /^(?!.*byte_order).*concentration 10240/);
});

Deno.test("a candump log is judged from the command line", async () => {
  using folder = scratchFolder();
  const log = join(folder.path, "bas.log");
  const lines = burst(20, { period: 1.000123 }).map((each) =>
    `(${(1.7e9 + each.t).toFixed(6)}) can0 ${frameText(each)}\n`
  );
  Deno.writeTextFileSync(log, lines.join(""));
  const { code, stdout, stderr } = await packproof([
    "run",
    "--device",
    "bas",
    "--capture",
    log,
    "--no-site",
    "--json",
    "--out",
    folder.path,
  ]);
  assert.equal(code, 0, stderr);
  assert.equal(
    JSON.parse(stdout).runs[0].clauses.filter(({ verdict }: { verdict: string }) => verdict === "pass").length,
    11,
  );
});
