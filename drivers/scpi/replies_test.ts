import assert from "node:assert/strict";
import { errorCodeIn, numberIn, numbersIn } from "./replies.ts";

Deno.test("only a whole, finite number is a reading", () => {
  assert.equal(numberIn("+1.20000000E+01", "Q?"), 12);
  for (const reply of ["", "1,2", "12 V", "0x10", "NAN", "1.2.3", '0,"No error"']) {
    assert.throws(() => numberIn(reply, "Q?"), /no number/);
  }
  for (const reply of ["+9.90000000E+37", "-9.9E37", "9.91E37"]) assert.throws(() => numberIn(reply, "Q?"), /overload/);
});

Deno.test("a block must have the length that it states", () => {
  // The example of Keysight's Truevolt guide.
  const block = "#247-4.98748741E-01,-4.35163427E-01,-7.41859188E-01";
  assert.deepEqual(numbersIn(block, "R?"), [-0.498748741, -0.435163427, -0.741859188]);
  assert.deepEqual(numbersIn("#10", "R?"), []);
  assert.throws(() => numbersIn(block.slice(0, -4), "R?"), /cut short/);
});

Deno.test("an error code is the reply's leading integer", () => {
  assert.deepEqual(['+0,"No error"', "0  No Error", '-113,"x"'].map((reply) => errorCodeIn(reply, "E?")), [0, 0, -113]);
  assert.throws(() => errorCodeIn("0.25", "E?"), /no error code/);
});
