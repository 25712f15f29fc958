import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { RealClock } from "./real_clock.ts";
import { VirtualClock } from "./virtual_clock.ts";

Deno.test("virtual timers fire at their times, in order, ties first come first served", async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(fc.integer({ min: 0, max: 20 }), { maxLength: 60 }), async (times) => {
      const clock = new VirtualClock();
      const fired = [];
      times.forEach((time, index) => clock.at(time, () => fired.push([clock.now(), index])));
      await clock.sleep(21);
      assert.deepEqual(fired, times.map((time, index) => [time, index]).sort((a, b) => a[0] - b[0]));
    }),
    { seed: 1 },
  );
});

Deno.test("virtual time stands still while a task awaits something else", async () => {
  const clock = new VirtualClock();
  clock.every(0.001, () => {});
  await clock.sleep(1);
  await new Promise((resolve) => setTimeout(resolve, 10));
  assert.equal(clock.now(), 1);
});

Deno.test("a repeating timer does not drift, and stops when cancelled from its own callback", async () => {
  const clock = new VirtualClock();
  let count = 0;
  let last;
  const cancel = clock.every(0.008, () => {
    last = clock.now();
    if (++count === 100_000) cancel();
  });
  await clock.sleep(1000);
  assert.deepEqual([count, last], [100_000, 800]);
});

for (const clock of [new VirtualClock(5), new RealClock(5)]) {
  Deno.test(`${clock.constructor.name} never wakes early, and a wait ends with its value or its time-out`, async () => {
    const start = clock.now();
    assert(start >= 5);
    assert.equal(await clock.wait(0.02, () => () => {}), undefined);
    assert(clock.now() >= start + 0.02);
    assert.equal(await clock.wait(600, (deliver) => clock.after(0.001, () => deliver("here"))), "here");
    let unsubscribed = false;
    assert.equal(await clock.wait(600, (deliver) => (deliver(1), () => unsubscribed = true)), 1);
    assert(unsubscribed);
  });
}
