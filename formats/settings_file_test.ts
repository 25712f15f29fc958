import assert from "node:assert/strict";
import { z } from "npm:zod@4.6.7";
import { SettingsFile } from "./settings_file.ts";

const schema = z.strictObject({
  period: z.number(),
  wire: z.strictObject({ byte_order: z.enum(["big", "little"]) }).optional(),
});

function read(content) {
  const file = new SettingsFile(content, "unit.yaml");
  return file.check(schema, file.body("packproof-profile", 1));
}

Deno.test("settings read the same in UTF-16, with a BOM and with CRLF", () => {
  const text = "\uFEFF# 周期\r\n\r\nperiod: 1.5\r\n";
  const utf16 = new Uint8Array(Uint16Array.from(text, (character) => character.charCodeAt(0)).buffer);
  for (const bytes of [utf16, new TextEncoder().encode(text)]) assert.deepEqual(read(bytes), { period: 1.5 });
});

Deno.test("an error names the file, the line and a remedy", () => {
  const cases = [
    [
      "period: 1\nwire:\n  byte_ordr: big\n  byte_order: big",
      /unit.yaml, line 3: wire.byte_ordr: .*Did you mean "byte_order"/,
    ],
    ["period: 1\nwire:\n  byte_order: litle", /line 3: .*Did you mean "little"/],
    ["\nperiod: 1,5", /line 2: .*with a point/],
    ["{ period: 1,5 }", /line 1: .*with a point/],
    ["wire: { byte_order: big }", /period: this setting is missing/],
    ["period: 1\nperiod: 2", /line 2: .*unique/],
    ["version: 2\nperiod: 1", /line 1: .*newer Packproof/],
    ["format: packproof-bench", /this is a packproof-bench file/],
    ["- 1", /expected settings/],
  ];
  for (const [text, message] of cases) assert.throws(() => read(text), { name: "InputError", message });
});

Deno.test("settings past the limits of size, nesting and aliases are refused", () => {
  const laughs = [..."bcdefghi"].map((name, n) => `${name}: &${name} [${Array(9).fill(`*${"abcdefgh"[n]}`)}]`);
  const texts = [
    "#".repeat(2 ** 21),
    `a: ${"[".repeat(9000)}`,
    "- ".repeat(9000),
    ["a: &a [1]", ...laughs].join("\n"),
    "a: &a [*a]",
  ];
  for (const text of texts) assert.throws(() => read(text), { name: "InputError", message: /limit|aliases/ });
});
