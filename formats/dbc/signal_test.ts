import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { bytesNeeded, exactRawReader, signalReader, signalWriter } from "./signal.ts";

const seeded = { seed: 1, numRuns: 1000 };
const place = { start: fc.nat(255), byteOrder: fc.constantFrom<"little" | "big">("little", "big") };
const payloads = fc.uint8Array({ minLength: 64, maxLength: 64 });

/** The positions of a signal's bits, least significant first, walked one by one as the format defines them. */
function bitsOf({ start, length, byteOrder }: { start: number; length: number; byteOrder: string }) {
  const bits = [start];
  while (bits.length < length) {
    const bit = bits.at(-1)!;
    bits.push(byteOrder === "little" ? bit + 1 : bit % 8 === 0 ? bit + 15 : bit - 1);
  }
  return byteOrder === "little" ? bits : bits.reverse();
}

Deno.test("an integer is written to its own bits alone and read back", () => {
  const signals = fc.record({ ...place, length: fc.integer({ min: 1, max: 64 }), signed: fc.boolean() });
  fc.assert(
    fc.property(signals, payloads, fc.bigInt(0n, 2n ** 64n), (signal, before, bits) => {
      const raw = signal.signed ? BigInt.asIntN(signal.length, bits) : BigInt.asUintN(signal.length, bits);
      const expected = before.slice();
      for (const [i, bit] of bitsOf(signal).entries()) {
        expected[bit >> 3] = expected[bit >> 3] & ~(1 << bit % 8) | Number(raw >> BigInt(i) & 1n) << bit % 8;
      }
      const data = before.slice();
      const safe = Number.isSafeInteger(Number(raw));
      signalWriter(signal)(data, safe ? Number(raw) : raw);
      assert.deepEqual(data, expected);
      assert.equal(exactRawReader(signal)(data), raw);
      if (safe) assert.equal(signalReader(signal)(data), Number(raw));
      assert.equal(signalReader(signal)(data.subarray(0, bytesNeeded(signal) - 1)), NaN);
    }),
    seeded,
  );
});

Deno.test("a float is read back, NaN and infinities included", () => {
  const signals = fc.record({ ...place, length: fc.constantFrom(32, 64), float: fc.constant(true) });
  const values = fc.oneof(fc.double(), fc.constantFrom(NaN, Infinity));
  fc.assert(
    fc.property(signals, payloads, values, (signal, data, value) => {
      signalWriter(signal)(data, value);
      assert.equal(signalReader(signal)(data), (signal.length === 32 ? Math.fround(value) : value) + 0);
    }),
    seeded,
  );
});

Deno.test("a value that does not fit is refused, or saturates on request", () => {
  const signal = { name: "SOC", start: 7, length: 8, byteOrder: "big", factor: 0.5 } as const;
  const data = new Uint8Array(1);
  assert.throws(() => signalWriter(signal)(data, 128), /Cannot encode 128 in SOC: its 8 bits hold 0 to 127.5/);
  assert.throws(() => signalWriter(signal, { saturate: true })(data, NaN), RangeError);
  signalWriter(signal, { saturate: true })(data, 128);
  assert.equal(data[0], 255);
});
