import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { parseFlowControl, Reassembler, segment } from "./isotp.ts";

const hex = (text) => Uint8Array.fromHex(text);
const counting = (length) => Uint8Array.from({ length }, (_, index) => index);
const messagesIn = (frames) => {
  const reassembler = new Reassembler();
  return frames.map((data) => reassembler.push(data)).filter((result) => typeof result !== "string");
};

Deno.test("frames are laid out as the standard says", () => {
  assert.deepEqual(segment(hex("22F00D")), [hex("0322F00D00000000")]);
  assert.deepEqual(segment(counting(8), 0xAA), [hex("1008000102030405"), hex("210607AAAAAAAAAA")]);
  assert.deepEqual(segment(counting(125)).slice(15).map((data) => data[0]), [0x2F, 0x20, 0x21]);
  assert.throws(() => segment(new Uint8Array()), /1 to 4095/);
  assert.throws(() => segment(new Uint8Array(4096)), /1 to 4095/);
});

Deno.test("any message survives the round trip", () => {
  const messages = fc.uint8Array({ minLength: 1, maxLength: 4095, size: "large" });
  fc.assert(fc.property(messages, (message) => assert.deepEqual(messagesIn(segment(message)), [message])), { seed: 1 });
});

Deno.test("a message with a frame lost or cut short is dropped, and the next one is read", () => {
  const frames = segment(counting(30));
  for (let lost = 0; lost < frames.length; lost++) {
    assert.deepEqual(messagesIn([...frames.toSpliced(lost, 1), ...frames]), [counting(30)]);
    assert.deepEqual(messagesIn(frames.with(lost, frames[lost].subarray(0, 2))), []);
  }
  assert.deepEqual(messagesIn([hex(""), hex("00"), hex("0322"), hex("0900000000000000"), hex("1005010203040506")]), []);
});

Deno.test("flow controls give their block size and separation", () => {
  assert.deepEqual(parseFlowControl(hex("300700")), { status: "continue", blockSize: 7, separation: 0 });
  assert.equal(parseFlowControl(hex("310014")).status, "wait");
  assert.deepEqual(["14", "F3", "80"].map((code) => parseFlowControl(hex(`3000${code}`)).separation), [
    0.02,
    0.0003,
    0.127,
  ]);
  assert.equal(parseFlowControl(hex("210700")), undefined);
});
