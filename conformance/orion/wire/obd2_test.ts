import assert from "node:assert/strict";
import { flowControlFrame, Reassembler, segment } from "../../../formats/isotp.ts";
import { readLog } from "../../../formats/logs/mod.ts";
import { stamped } from "../../../rig/frame.ts";
import { VirtualClock } from "../../../rig/virtual_clock.ts";
import { shared, testWith } from "../../../testing/prerequisites.ts";
import { clearCodes, read, readCells, readCodes, resolveWire } from "./mod.ts";
import { parseReply } from "./obd2.ts";
import { decoderOf } from "./sources.ts";

const REAL = "data/orion/purdue-alex-ax.txt";
const hex = (text) => Uint8Array.fromHex(text);
const wire = resolveWire(undefined, { source: "capture" });

async function realFrames(wanted) {
  const frames = [];
  await readLog(shared(REAL), { frame: ({ id, data }) => id === wanted && frames.push(data.slice()) });
  return frames;
}

/** A unit that answers each frame of the client with the next list of frames. */
function scripted(...answers) {
  const clock = new VirtualClock();
  const listeners = new Set();
  const sent = [];
  const can = {
    listen: (listener) => (listeners.add(listener), () => listeners.delete(listener)),
    send({ data }) {
      sent.push(data.toHex().toUpperCase());
      for (
        const [delay, text] of (answers.shift() ?? []).map((answer) => Array.isArray(answer) ? answer : [0.01, answer])
      ) {
        clock.after(delay, () => listeners.forEach((listener) => listener(stamped({ id: 0x7EB, data: hex(text) }, 0))));
      }
    },
  };
  return { can, clock, profile: { wire }, sent };
}

testWith({ data: [REAL] }, "a real unit's replies give its codes and values", async () => {
  const reassembler = new Reassembler();
  const results = (await realFrames(0x7EB)).map((data) => reassembler.push(data));
  const messages = results.filter((result) => typeof result !== "string");
  // The logger lost a frame of every long reply, and none of them may be patched together.
  assert.ok(results.filter((result) => result === "begun").length > 400);
  assert.ok(messages.every(({ length }) => length <= 7));

  const replies = messages.flatMap((message) => parseReply(message) ?? []);
  const lists = replies.filter(({ kind }) => kind === "codes").map(({ list, codes }) => `${list} ${codes}`);
  assert.deepEqual([...new Set(lists)].sort(), ["pending ", "pending P0A06", "permanent P0A06", "stored "]);
  assert.equal(replies.filter(({ kind }) => kind === "cleared").length, 1);
  const value = (name) =>
    decoderOf(wire.parameters[name])(replies.find(({ id }) => id === wire.parameters[name].id).data);
  // The same unit broadcasts 6B1#00DC0010...: 220 A and 16 A.
  const names = ["Pack_DCL", "Pack_CCL", "Pack_Inst_Voltage", "Pack_SOC", "Discharge_Relay", "Charge_Power_Signal"];
  assert.deepEqual(names.map(value), [220, 16, 291.8, 97.5, 1, 0]);
});

testWith({ data: [REAL] }, "the client's frames are those of the vendor's utility", async () => {
  const utility = new Set((await realFrames(0x7E3)).map((data) => data.toHex().toUpperCase()));
  const unit = scripted(["0562F00D0B660000"], ["0443010A06000000"], ["101B62F1008CA08C"]);
  assert.equal(await read(unit, "Pack_Inst_Voltage"), 291.8);
  assert.deepEqual(await readCodes(unit), ["P0A06"]);
  assert.equal(await readCells(unit, "CellVoltage", 12), undefined);
  // The reply breaks off, so the request is repeated.
  assert.deepEqual(unit.sent.slice(-3), ["0322F10000000000", flowControlFrame(7).toHex(), "0322F10000000000"]);
  assert.deepEqual(unit.sent.filter((frame) => !utility.has(frame)), []);
});

Deno.test("the client reads long replies, and takes no other reply for its own", async () => {
  const [first, ...rest] = segment(hex("62F100" + "8CA0".repeat(11) + "80E9")).map((data) => data.toHex());
  assert.deepEqual((await readCells(scripted([first], rest), "CellVoltage", 12)).slice(10), [3.6, 3.3001]);
  assert.equal(await read(scripted(["0562F00A0010", "0562F00CFF9C"]), "Pack_Current"), -10);
  assert.equal(await read(scripted(["0562F00A0010"]), "Pack_Current"), undefined);
  assert.deepEqual(await readCodes(scripted(["037F0378", [2, "0643020AC0C100"]])), ["P0AC0", "U0100"]);
  assert.equal(await readCodes(scripted(["0443020AC0"])), undefined);
  assert.equal(await clearCodes(scripted(["037F0422", [0.5, "0144"]])), false);
  assert.equal(await clearCodes(scripted(["0144"])), true);
});
