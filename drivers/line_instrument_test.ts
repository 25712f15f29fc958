import assert from "node:assert/strict";
import { LineInstrument } from "./line_instrument.ts";
import { answerLines } from "./lines.ts";
import { tcpStream } from "./link.ts";

/** Like a serial port behind a network bridge: what is owed is sent on whichever connection comes next. */
function bridge(script: { owed?: string; reply(line: string): string | undefined }) {
  const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const heard: string[] = [];
  const served = (async () => {
    for await (const connection of listener) {
      const stream = tcpStream(connection);
      await answerLines(stream, (line) => {
        heard.push(line);
        const owed = script.owed ?? "";
        script.owed = "";
        const reply = script.reply(line);
        return Promise.resolve(owed + (reply ?? "") || undefined);
      }).catch(() => {});
      stream.close();
    }
  })();
  const rules = { terminator: "\n", identify: "ID?", pause: 0, timeout: 10 };
  const line = new LineInstrument({ host: "127.0.0.1", port: listener.addr.port }, rules);
  return {
    line,
    heard,
    rules,
    ask: (query: string) => line.turn((turn) => turn.ask(query)),
    async [Symbol.asyncDispose]() {
      line.close();
      listener.close();
      await served;
    },
  };
}

const echo = (line: string) => line === "ID?" ? "ACME\r\n" : `re ${line}\r\n`;

Deno.test("a reply that a dead run left behind is not the identity, nor an answer", async () => {
  await using lab = bridge({ owed: "12.0\n", reply: echo });
  assert.deepEqual([await lab.ask("A?"), await lab.ask("B?"), lab.line.identity], ["re A?", "re B?", "ACME"]);
});

Deno.test("a late reply is not taken for the next answer, even on a new connection", async () => {
  const script = { owed: "", reply: echo as (line: string) => string | undefined };
  await using lab = bridge(script);
  await lab.ask("A?");
  script.reply = () => undefined;
  lab.rules.timeout = 0.1;
  await assert.rejects(lab.ask("SLOW?"), /no reply to SLOW\?/);
  await assert.rejects(lab.ask("B?"), /no reply to ID\?/);
  lab.rules.timeout = 10;
  Object.assign(script, { owed: "re SLOW?\nACME\n", reply: echo });
  assert.deepEqual([await lab.ask("C?"), await lab.ask("D?")], ["re C?", "re D?"]);
  assert.ok(!lab.heard.includes("B?"));
});

Deno.test("a reply that noise has split in two does not shift later answers", async () => {
  await using lab = bridge({ reply: (line) => line === "A?" ? "1\n2.5\n" : echo(line) });
  await assert.rejects(
    lab.line.turn(async (turn) => {
      await turn.ask("A?");
      await new Promise((resolve) => setTimeout(resolve, 50));
      await turn.ask("B?");
    }),
    /"2.5" unasked/,
  );
  assert.equal(await lab.ask("C?"), "re C?");
});
