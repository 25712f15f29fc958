import assert from "node:assert/strict";
import { shared, testWith } from "../../testing/prerequisites.ts";
import { frameDecoder, messageEncoder, messageKey, readDbc } from "./mod.ts";

const dbcsIn = (folder: string) =>
  [...Deno.readDirSync(shared(folder))].filter(({ name }) => name.endsWith(".dbc"))
    .map(({ name }) => shared(`${folder}/${name}`));

testWith({ data: ["data/dbc"] }, "public DBCs decode as cantools decodes them, and encode back", async () => {
  let compared = 0;
  for (const path of dbcsIn("data/dbc")) {
    const { messages, warnings } = await readDbc(path);
    assert.deepEqual(warnings.filter(({ message }) => /malformed|unknown/.test(message)), [], path);
    const decode = frameDecoder(messages);
    for (const line of Deno.readTextFileSync(`${path}.expected.jsonl`).split("\n").filter(Boolean)) {
      const expected = JSON.parse(line);
      const values = decode({ ...expected, data: Uint8Array.fromHex(expected.data) })!;
      assert.deepEqual(Object.keys(values).sort(), Object.keys(expected.signals).sort(), path);
      for (const [name, value] of Object.entries<number>(expected.signals)) {
        assert.ok(Math.abs(Number(values[name]) - value) <= 1e-9 * Math.abs(value), `${path} ${name}: ${values[name]}`);
        compared++;
      }
      const message = messages.find((message) => messageKey(message) === messageKey(expected))!;
      assert.deepEqual(decode({ ...expected, data: messageEncoder(message)(values) }), values, path);
    }
  }
  assert.ok(compared > 1000);
});

testWith({ data: ["data/orion"] }, "the Orion utility's exports load whole, repeats included", async () => {
  for (const path of dbcsIn("data/orion")) {
    const text = Deno.readTextFileSync(path);
    const { messages } = await readDbc(path);
    assert.equal(messages.length, text.match(/^BO_ /gm)!.length, path);
    assert.equal(messages.flatMap(({ signals }) => signals).length, text.match(/^ SG_ /gm)!.length, path);
  }
});
