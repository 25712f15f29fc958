import assert from "node:assert/strict";
import { join } from "node:path";
import { Random } from "../../../drivers/simulated/random.ts";
import { readLog } from "../../../formats/logs/mod.ts";
import { loadProfile } from "../../../formats/profile.ts";
import { Judging } from "../../../rig/judging.ts";
import { packproof, scratchFolder } from "../../../testing/packproof.ts";
import { shared, testWith } from "../../../testing/prerequisites.ts";
import { orionSuite } from "../suite.ts";

const data = ["data/orion"];
const path = (name) => shared(`data/orion/${name}`);
const textOf = (name) => Deno.readTextFileSync(path(name));

async function judge(text, dbcName) {
  const dbc = dbcName && { name: dbcName, bytes: Deno.readFileSync(path(dbcName)) };
  const { profile } = loadProfile(orionSuite, undefined, { source: "capture", dbc });
  const judging = new Judging({ suite: orionSuite, profile, rule: "guard-band" });
  await judging.capture(async (sink) => (await readLog(new Blob([text]).stream(), sink)).facts);
  const results = judging.results();
  const idsWith = (...verdicts) =>
    results.filter(({ verdict }) => verdicts.includes(verdict)).map(({ id }) => id.slice(4));
  return {
    passed: idsWith("pass"),
    failed: idsWith("fail", "error"),
    of: (id) => results.find((r) => r.id === `ORI-${id}`),
  };
}

/** The race car's capture, after `edit` has changed each frame or dropped it. Checksums are made right again. */
function align(edit) {
  const lines = [...textOf("align-ar23.log").matchAll(/\((.+)\) can0 (\w+)#(\w*)/g)].flatMap(([, t, id, hex]) => {
    const frame = { t: +t, id, data: Uint8Array.fromHex(hex) };
    if (edit(frame) === "drop") return [];
    if (id.startsWith("6B")) {
      frame.data[7] = frame.data.slice(0, 7).reduce((sum, byte) => sum + byte, parseInt(id, 16) + 8);
    }
    return `(${frame.t.toFixed(6)}) can0 ${id}#${frame.data.toHex()}\n`;
  });
  return judge(lines.join(""), "align-ar23.dbc");
}

testWith({ data }, "no real capture fails a clause: with no DBC file, its own, or another owner's", async () => {
  const names = [...Deno.readDirSync(shared("data/orion"))].map(({ name }) => name);
  const captures = names.filter((name) => !/\.(dbc|md)$/.test(name));
  assert.ok(captures.length >= 8);
  for (const capture of captures) {
    for (const dbc of [undefined, ...names.filter((name) => name.endsWith(".dbc"))]) {
      const { passed, failed } = await judge(textOf(capture), dbc);
      assert.deepEqual(failed, [], `${capture} with ${dbc}`);
      if (!dbc) assert.deepEqual(passed, ["CAN-03"], capture);
    }
  }
});

testWith({ data }, "captures pass with their own DBC files", async () => {
  const passes = async (capture, dbc) => (await judge(textOf(capture), dbc)).passed;
  assert.deepEqual(await passes("align-ar23.log", "align-ar23.dbc"), ["CAN-02", "CAN-03", "MEAS-07", "RLY-07"]);
  assert.deepEqual(await passes("weev.log", "weev.dbc"), ["CAN-02", "CAN-03", "MEAS-07", "RLY-07"]);
  assert.deepEqual(await passes("ksu-2023-10-24.csv", "ksu-bms-profile.dbc"), ["CAN-03", "MEAS-04", "MEAS-07"]);
});

testWith({ data }, "a wrong pace fails ORI-CAN-02", async () => {
  for (const stretch of [2, 1.5, 1.04, 0.5]) {
    assert.deepEqual((await align((frame) => frame.t *= stretch)).failed, ["CAN-02"], `x ${stretch}`);
  }
  let count = 0;
  assert.deepEqual((await align(({ id }) => id === "6B1" && count++ % 2 && "drop")).failed, ["CAN-02"]);
});

testWith({ data }, "a logger's faults fail nothing, and lost frames pass no period", async () => {
  const random = new Random(1);
  const losses = [0.1, 0.5, 0.9].map((share) => () => random.next() < share && "drop");
  const gap = ({ t, id }) => id === "6B1" && t > 2 && t < 3 && "drop";
  const stop = ({ t, id }) => id === "6B1" && t > 4 && "drop";
  for (const edit of [...losses, gap, stop, (frame) => frame.t += frame.t > 3 ? 10 - 0.9 : 10]) {
    const { failed, of } = await align(edit);
    assert.deepEqual([failed, of("CAN-02").verdict], [[], "inconclusive"], `${edit}`);
  }
  for (const tick of [0.015625, 0.1, 1]) {
    assert.deepEqual((await align((frame) => frame.t = Math.floor(frame.t / tick) * tick)).failed, [], `${tick} s`);
  }
  const torn = textOf("align-ar23.log") + "(0000000006.776000) can0 6B0#00010B8D";
  assert.deepEqual((await judge(torn, "align-ar23.dbc")).failed, []);
});

testWith({ data }, "an output that stays on at a zero limit fails, in any copy of the limit", async () => {
  const edited = (relayBits, zeroIn, byte, from, to) =>
    align(({ t, id, data }) => {
      if (id === "6B0") data[6] |= relayBits;
      if (zeroIn.includes(id) && t >= from && t < to) data.fill(0, byte, byte + 2);
    });
  for (const copies of [["6B1", "202"], ["6B1"], ["202"]]) {
    assert.deepEqual((await edited(1, copies, 0, 0, 9)).failed, ["RLY-02"]);
    assert.deepEqual((await edited(1, copies, 0, 3, 3.5)).failed, ["RLY-02"]);
  }
  assert.match(
    (await edited(1, ["6B1"], 0, 3, 9)).of("RLY-02").reason,
    /Discharge_Relay 1 in 0x6B0, Pack_DCL 0 in 0x6B1/,
  );
  assert.deepEqual((await edited(2, ["6B1"], 2, 3, 9)).failed, ["RLY-03"]);
  assert.deepEqual((await edited(4, [], 0, 0, 0)).failed, ["RLY-07"]);
  assert.deepEqual((await edited(3, ["6B1"], 0, 0, 0.11)).failed, [], "the first frame after power-up");
  assert.ok((await edited(0, ["6B1", "202"], 0, 3, 9)).passed.includes("RLY-02"));
});

testWith({ data }, "one frame with temperatures out of order, or of another length, fails", async () => {
  const once = (change) => align((frame) => frame.id === "6B1" && frame.t > 3 && frame.t < 3.11 && change(frame));
  assert.deepEqual((await once(({ data }) => data[5] = data[4] + 1)).failed, ["MEAS-07"]);
  assert.deepEqual((await once((frame) => frame.data = frame.data.slice(0, 6))).failed, ["CAN-01"]);
});

testWith({ data }, "one message too few or too many excuses no fault under the unit's own DBC file", async () => {
  for (const odd of [({ id }) => id === "202" && "drop", (frame) => frame.id === "0A0" && void (frame.id = "6B5")]) {
    const failed = async (edit) => (await align((frame) => odd(frame) || (frame.id === "6B1" && edit(frame)))).failed;
    assert.deepEqual(await failed((frame) => frame.t > 3.3 ? "drop" : frame.t *= 2), ["CAN-02"]);
    assert.deepEqual(await failed((frame) => frame.data = frame.data.slice(0, 7)), ["CAN-01"]);
  }
  const lacking = textOf("weev.log").replaceAll(/.* 35[AB]#.*\n/g, "").replaceAll(/(6B1#\w{14})\w\w/g, "$100");
  assert.deepEqual((await judge(lacking, "weev.dbc")).failed, ["CAN-03"]);
});

testWith({ data }, "an output that comes on briefly at a zero limit does not pass", async () => {
  const pulse = async (from, to) =>
    (await align(({ t, id, data }) => {
      if (id === "6B0") data[6] = data[6] & ~1 | +(t > from && t < to);
      if (id === "6B1") data.fill(0, 0, 2);
    })).of("RLY-02").verdict;
  assert.equal(await pulse(3, 3.12), "fail");
  assert.equal(await pulse(3, 3.008), "inconclusive");
});

testWith({ data }, "a frame with a wrong checksum fails that clause alone", async () => {
  const garbled = textOf("weev.log").replace(/(\(0*3\.935000\) can0 6B1#\w{10})11/, "$131");
  assert.deepEqual((await judge(garbled, "weev.dbc")).failed, ["CAN-03"]);
});

testWith({ data }, "without a DBC file, checksums that all have the same mistake fail", async () => {
  const inverted = textOf("align-ar23.log")
    .replaceAll(/(6B[01]#\w{14})(\w\w)/g, (_, head, sum) => head + Uint8Array.of(~parseInt(sum, 16)).toHex());
  assert.deepEqual((await judge(inverted)).failed, ["CAN-03"]);
});

testWith({ data }, "a capture with no unit in it passes nothing", async () => {
  const { passed, failed } = await align(({ id }) => ["6B0", "6B1", "202"].includes(id) && "drop");
  assert.deepEqual([passed, failed], [[], []]);
});

testWith({ data }, "without a DBC file, a message that has no checksum neither fails nor passes", async () => {
  const remapped = textOf("align-ar23.log").replaceAll(/(6B0#\w{14})\w\w/g, "$100");
  assert.equal((await judge(remapped)).of("CAN-03").verdict, "inconclusive");
  assert.deepEqual((await judge(remapped, "align-ar23.dbc")).failed, ["CAN-03"]);
});

testWith({ data }, "the command line passes 48 real checksums, and names the frame with one bit changed", async () => {
  using folder = scratchFolder();
  const run = async (capture) => {
    const args = ["run", "--device", "orion", "--capture", capture, "--json", "--no-site", "--out", folder.path];
    const { code, stdout } = await packproof(args);
    return { code, ...JSON.parse(stdout).runs[0].clauses.find(({ id }) => id === "ORI-CAN-03") };
  };
  const sound = await run(path("weev-candump.log"));
  assert.deepEqual([sound.code, sound.verdict, sound.measurements.map(({ value }) => value)], [0, "pass", [0, 48]]);

  const changed = join(folder.path, "changed.log");
  Deno.writeTextFileSync(changed, textOf("weev-candump.log").replace("6B1#0068000A100C0047", "6B1#0068000A100D0047"));
  const broken = await run(changed);
  assert.deepEqual([broken.code, broken.verdict], [1, "fail"]);
  assert.match(broken.reason, /6B1#0068000A100D0047/);
});
