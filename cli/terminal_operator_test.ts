import assert from "node:assert/strict";
import { PassThrough } from "node:stream";
import type { OperatorRequest } from "../rig/ports.ts";
import { TerminalOperator } from "./terminal_operator.ts";

/** An operator who types each line once a prompt is there; `null` closes the terminal. */
function typing(...lines: (string | null)[]) {
  const [input, output] = [new PassThrough(), new PassThrough()];
  output.on("data", (text) => {
    if (!`${text}`.endsWith(": ") || lines.length === 0) return;
    const line = lines.shift();
    setTimeout(() => line === null ? input.end() : input.write(`${line}\n`));
  });
  const operator = new TerminalOperator(input, output);
  const ask = (kind: OperatorRequest["kind"]) => operator.ask({ kind, key: "key", text: "Text." });
  return { input, output, operator, ask, lines };
}

Deno.test("a number is asked for again until it is clear", async () => {
  const { ask } = typing("", "12 V", "1,200", "0x10", "11,98");
  assert.deepEqual(await ask("number"), { value: 11.98 });
});

Deno.test("Enter alone passes no inspection", async () => {
  const { ask } = typing("", "n", "bent pin", "/no/such/photo.jpg", "");
  assert.deepEqual(await ask("inspect"), { value: false, note: "bent pin", photo: undefined });
});

Deno.test("skipping the note or the photo keeps the answer", async () => {
  const { ask } = typing("n", "skip", "skip");
  assert.deepEqual(await ask("inspect"), { value: false, note: undefined, photo: undefined });
});

Deno.test("a line typed before its question answers nothing", async () => {
  const { ask, input } = typing("n");
  input.write("y\n");
  assert.deepEqual(await ask("confirm"), { value: false });
});

Deno.test("a skipped step and a closed terminal make the clause not-run", async () => {
  const { ask } = typing("skip", null);
  await assert.rejects(ask("instruct"), { name: "CannotRun", message: /skipped/ });
  await assert.rejects(ask("instruct"), { name: "CannotRun", message: /closed/ });
});

Deno.test("a question can be withdrawn, and the next one asked", async () => {
  const { ask, operator, output, lines } = typing();
  output.once("data", () => setTimeout(() => operator.cancel()));
  await assert.rejects(ask("confirm"), /withdrawn/);
  lines.push("y");
  assert.deepEqual(await ask("confirm"), { value: true });
});
