import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { hexBytes } from "../../rig/frame.ts";
import { Unwrapper, wrap } from "./framing.ts";

Deno.test("RTU frames match those known from Waveshare's relay board", () => {
  const rtu = (...pdu: number[]) => hexBytes(wrap("rtu", { transaction: 0, unit: 1, pdu: Uint8Array.from(pdu) }));
  assert.equal(rtu(5, 0, 0, 0xff, 0), "01050000FF008C3A");
  assert.equal(rtu(5, 0, 0, 0, 0), "010500000000CDCA");
  assert.equal(rtu(1, 0, 0, 0, 8), "0101000000083DCC");
});

Deno.test("an RTU reply is found after noise and in pieces, and never with a bit changed", () => {
  const property = fc.property(fc.uint8Array(), fc.uint8Array(), fc.nat(), (noise, data, where) => {
    const message = { transaction: 0, unit: 7, pdu: Uint8Array.of(3, data.length, ...data) };
    const bytes = wrap("rtu", message);
    const unwrapper = new Unwrapper("rtu", "reply");
    const pieces = [noise, bytes.subarray(0, where % bytes.length), bytes.subarray(where % bytes.length)];
    assert.deepEqual(pieces.flatMap((piece) => [...unwrapper.push(piece)]), [message]);
    bytes[where % bytes.length] ^= 1 << where % 8;
    assert.deepEqual([...unwrapper.push(bytes)], []);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
