import assert from "node:assert/strict";
import { FrameStore } from "./frame_store.ts";

Deno.test("frames past the memory limit come back whole and in order from the temporary file", () => {
  const store = new FrameStore();
  const frame = { t: 0, id: 0, extended: false, fd: true, remote: false, data: new Uint8Array(64) };
  const count = 600_000;
  for (let n = 0; n < count; n++) {
    frame.id = n % 7;
    frame.data[63] = n;
    store.add(frame, n, false);
  }
  let next = 0;
  store.scan({}, ({ t, id, data }) => {
    if (t === next && id === next % 7 && data[63] === next % 256) next++;
  });
  assert.equal(next, count);
  const times = [];
  store.scan({ id: [3], from: 500_000, to: 500_014 }, ({ t }) => times.push(t));
  assert.deepEqual(times, [500_006, 500_013]);
  store.dispose();
});
