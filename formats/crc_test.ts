import assert from "node:assert/strict";
import { crc8 } from "./crc.ts";
import { CRC8_CATALOGUE, crc8Named } from "./crc_catalogue.ts";

Deno.test("each catalogued CRC gives its published check value", () => {
  const published = "df 26 da 15 bc 37 94 b4 a1 7e ea a1 99 f7 3e d0 4b f4 97 25";
  const digits = new TextEncoder().encode("123456789");
  assert.equal(CRC8_CATALOGUE.map((entry) => crc8(entry, digits).toString(16)).join(" "), published);
});

Deno.test("a name is found however it is spelt", () => {
  for (const name of ["CRC-8/SAE-J1850", "crc8_sae_j1850", "SAE J1850"]) {
    assert.equal(crc8Named(name)?.name, "CRC-8/SAE-J1850");
  }
  assert.equal(crc8Named("CRC-8"), undefined);
});
