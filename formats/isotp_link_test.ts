import assert from "node:assert/strict";
import { stamped } from "../rig/frame.ts";
import { VirtualClock } from "../rig/virtual_clock.ts";
import { segment } from "./isotp.ts";
import { IsoTpLink } from "./isotp_link.ts";

const hex = (text) => Uint8Array.fromHex(text);
const counting = (length) => Uint8Array.from({ length }, (_, index) => index);

function setUp(options = {}) {
  const clock = new VirtualClock();
  const listeners = new Set();
  const sent = [];
  const bus = {
    send(frame) {
      sent.push(stamped(frame, clock.now()));
      clock.after(0.001, () => listeners.forEach((listener) => listener(stamped(frame, clock.now()))));
    },
    listen: (listener) => (listeners.add(listener), () => listeners.delete(listener)),
  };
  const link = new IsoTpLink(bus, clock, { sendId: 1, receiveId: 2, ...options });
  const peerSends = (seconds, data) => clock.at(seconds, () => bus.send({ id: 2, data }));
  return { clock, bus, link, listeners, peerSends, ours: () => sent.filter(({ id }) => id === 1) };
}

Deno.test("two links carry messages of any length in blocks", async () => {
  for (const [length, blockSize] of [[1, 0], [7, 7], [8, 1], [55, 7], [56, 7], [4095, 0], [4095, 16]]) {
    const { clock, bus, link, ours } = setUp({ blockSize });
    const peer = new IsoTpLink(bus, clock, { sendId: 2, receiveId: 1 });
    assert.deepEqual(await Promise.all([link.receive(1), peer.send(counting(length))]), [counting(length), true]);
    const consecutive = segment(counting(length)).length - 1;
    assert.equal(ours().length, Math.ceil(consecutive / (blockSize || 4096)));
  }
});

Deno.test("a sender waits when told to, keeps the separation, and gives up on overflow or silence", async () => {
  const patient = setUp();
  patient.peerSends(0.8, hex("310000"));
  patient.peerSends(1.6, hex("300014"));
  assert.equal(await patient.link.send(counting(27)), true);
  assert.deepEqual(patient.ours().map(({ t }) => +t.toFixed(3)), [0, 1.601, 1.621, 1.641]);

  const refused = setUp();
  refused.peerSends(0.1, hex("320000"));
  assert.equal(await refused.link.send(counting(27)), false);
  assert.equal(await refused.link.send(counting(27)), false);
  assert.equal(refused.ours().length, 2);
});

Deno.test("a receiver gives up on a transfer that stalls or starts over for ever", async () => {
  const [first] = segment(counting(20));
  const stalled = setUp();
  stalled.peerSends(0.1, first);
  assert.equal(await stalled.link.receive(0.5), undefined);

  const babbling = setUp();
  babbling.clock.every(0.2, () => babbling.bus.send({ id: 2, data: first }));
  assert.equal(await babbling.link.receive(0.5), undefined);
  assert.ok(babbling.clock.now() < 1);
  babbling.link[Symbol.dispose]();
  assert.equal(babbling.listeners.size, 0);
});
