import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { scratchFolder } from "../../testing/packproof.ts";
import { PYTHON, testWith } from "../../testing/prerequisites.ts";
import type { ByteStream } from "../link.ts";
import { openPseudoTerminal, openSerial } from "./mod.ts";

const at = (path: string) => ({ path, baud: 9600, parity: "none", stopBits: 1 } as const);

async function take(stream: ByteStream, count: number) {
  const bytes: number[] = [];
  while (bytes.length < count) bytes.push(...(await stream.read())!);
  return bytes;
}

Deno.test("every byte value passes unchanged both ways, beyond the terminal's buffer", async () => {
  using folder = scratchFolder();
  const sent = Uint8Array.from({ length: 100_000 }, (_, index) => index * 7);
  const terminal = openPseudoTerminal(`${folder.path}/tty`);
  const port = openSerial(at(`${folder.path}/tty`));
  await Promise.all([port.write(sent.subarray(0, 60_000)), port.write(sent.subarray(60_000)), terminal.write(sent)]);
  assert.deepEqual(await take(terminal, sent.length), [...sent]);
  assert.deepEqual(await take(port, sent.length), [...sent]);
  const pending = port.read();
  port.close();
  assert.equal(await pending, undefined);
  terminal.close();
});

testWith({ tools: ["stty"] }, "stty sees the line settings", async () => {
  using folder = scratchFolder();
  const path = `${folder.path}/tty`;
  const terminal = openPseudoTerminal(path);
  const port = openSerial({ path, baud: 19200, parity: "odd", stopBits: 2 });
  const { stdout } = await new Deno.Command("stty", { args: ["-a", "-F", path] }).output();
  const words = new TextDecoder().decode(stdout).split(/[\s;]+/);
  for (const word of ["19200", "parodd", "cstopb", "-crtscts", "-echo", "-icanon", "-icrnl", "-opost", "-ixon"]) {
    assert.ok(words.includes(word), word);
  }
  port.close();
  terminal.close();
});

testWith({ python: ["serial"] }, "pyserial talks to a pseudo-terminal, twice", async () => {
  using folder = scratchFolder();
  const path = `${folder.path}/tty`;
  const terminal = openPseudoTerminal(path);
  const script = "import serial, sys; s = serial.Serial(sys.argv[1], timeout=20); s.write(b'HAL'); print(s.read(3))";
  for (let round = 0; round < 2; round++) {
    const client = new Deno.Command(PYTHON, { args: ["-c", script, path] }).output();
    await terminal.write(Uint8Array.from(await take(terminal, 3), (byte) => byte + 1));
    assert.equal(new TextDecoder().decode((await client).stdout), "b'IBM'\n");
  }
  terminal.close();
});

Deno.test("a port has one user at a time, and an unplugged one ends its stream", async () => {
  using folder = scratchFolder();
  const path = `${folder.path}/tty`;
  const terminal = openPseudoTerminal(path);
  const first = openSerial(at(path));
  assert.throws(() => openSerial(at(path)), /another program/);
  first.close();
  const second = openSerial(at(path));
  terminal.close();
  assert.equal(await second.read(), undefined);
  await assert.rejects(second.write(Uint8Array.of(1)), /unplugged/);
  assert.ok(!existsSync(path));
});

Deno.test("a wrong path is refused with its cause, and no file is replaced", () => {
  using folder = scratchFolder();
  const path = `${folder.path}/notes`;
  assert.throws(() => openSerial(at(path)), /does not exist/);
  Deno.writeTextFileSync(path, "keep");
  assert.throws(() => openSerial(at(path)), /not a serial port/);
  assert.throws(() => openPseudoTerminal(path), /something else is there/);
  assert.equal(Deno.readTextFileSync(path), "keep");
});
