import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { decodeText, excerpt } from "./text.ts";

Deno.test("text is the same however it was saved", () => {
  const text = 'unit "°C"\nGröße µs\n';
  const little = Buffer.from(text, "utf16le");
  const marked = Buffer.from(`\uFEFF${text}`, "utf16le");
  const saved = [text, `\uFEFF${text}`, text.replaceAll("\n", "\r\n"), text.replaceAll("\n", "\r")]
    .map((form) => Buffer.from(form));
  saved.push(little, marked, Buffer.from(little).swap16(), Buffer.from(marked).swap16(), Buffer.from(text, "latin1"));
  for (const bytes of saved) assert.equal(decodeText(bytes), text);
});

Deno.test("GBK is told from Western text that is valid GBK too", () => {
  assert.equal(decodeText(Uint8Array.fromHex("22b5e7b3d8b5e7d1b922")), '"电池电压"');
  assert.equal(decodeText(Buffer.from('"°C" Größe', "latin1")), '"°C" Größe');
});

Deno.test("an excerpt is short and cannot steer a terminal", () => {
  assert.equal(excerpt("\x1B[2Jabcdef", 6), '"?[2Jab..."');
});
