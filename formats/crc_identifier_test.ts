import assert from "node:assert/strict";
import { Random } from "../drivers/simulated/random.ts";
import { crc8 } from "./crc.ts";
import { CRC8_CATALOGUE, crc8Named } from "./crc_catalogue.ts";
import { CrcIdentifier } from "./crc_identifier.ts";

function identify(count: number, checkOf: (data: Uint8Array, index: number) => number, seed = 1) {
  const [identifier, random] = [new CrcIdentifier(7), new Random(seed)];
  for (let index = 0; index < count; index++) {
    const message = Uint8Array.from({ length: 8 }, () => random.between(0, 256));
    message[7] = checkOf(message.subarray(0, 7), index);
    identifier.add(message, index);
  }
  return identifier.identify();
}

Deno.test("a catalogued CRC is found by name", () => {
  for (const entry of CRC8_CATALOGUE) {
    const { fit, chance, rivals } = identify(12, (data) => crc8(entry, data));
    assert.deepEqual([fit?.algorithm.name, fit?.misses, rivals], [entry.name, 0, 0]);
    assert(chance < 1e-12);
  }
});

Deno.test("corrupt messages are named, before and after the search, even the very first", () => {
  const corrupt = [0, 100, 255, 256, 999];
  const { fit } = identify(1000, (data, index) => crc8(crc8Named("autosar")!, data) ^ +corrupt.includes(index));
  assert.deepEqual([fit?.algorithm.name, fit?.misses, fit?.missTimes], ["CRC-8/AUTOSAR", 5, corrupt]);
});

Deno.test("what is no CRC is said to be what it is", () => {
  const sum = (data: Uint8Array) => data.reduce((total, byte) => total + byte, 0);
  const rules = [
    ["a plain sum", (data: Uint8Array) => sum(data) + 0xCC],
    ["a plain sum", (data: Uint8Array) => -sum(data)],
    ["a plain XOR", (data: Uint8Array) => data.reduce((xor, byte) => xor ^ byte, 0xFF)],
    ["a constant", () => 0x55],
  ] as const;
  for (const [name, rule] of rules) {
    const { fit, simpler } = identify(300, rule);
    assert.deepEqual([fit, simpler], [undefined, name]);
  }
});

Deno.test("a random check byte is never taken for a CRC", () => {
  for (let seed = 0; seed < 300; seed++) {
    const noise = new Random(-seed - 1);
    const { fit, chance } = identify(2 + seed % 6, () => noise.between(0, 256), seed);
    assert(!fit || chance > 1e-6);
  }
});
