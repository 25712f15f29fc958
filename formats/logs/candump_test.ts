import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { readAll } from "../../testing/logs.ts";

const BODIES = ["6B0#00010B8DB508606E", "18FF50E5#01", "7FF#", "123##1AABB", "036#R", "20000080#00"];

Deno.test("the quick paths take and skip the same lines as the general one, however a log is torn", async () => {
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(3), fc.stringMatching(/^[0-9A-Gx#().]{0,3}$/)), { maxLength: 15 });
  await fc.assert(
    fc.asyncProperty(edits, fc.constantFrom("c", "can0", "slcan0", "battery_bus"), async (edits, bus) => {
      const lines = Array.from(
        { length: 30 },
        (_, i) => `(176382485${i >> 4}.${721518 + 999 * i}) ${bus} ${BODIES[i % 6]}\r\n`,
      );
      const text = edits.reduce(
        (text, [at, cut, added]) => text.slice(0, at % text.length) + added + text.slice(at % text.length + cut),
        lines.join(""),
      );
      // Only the general path takes a line that starts with a tab.
      const [quick, general] = [text, text.replace(/^(?=.)/gm, "\t")].map((form) =>
        readAll(form, { mergeChannels: true })
      );
      assert.deepEqual(await quick, await general);
    }),
    { seed: 1, numRuns: 400 },
  );
});
