import assert from "node:assert/strict";
import { CannotRun } from "../../rig/errors.ts";
import { frameText } from "../../rig/frame.ts";
import type { CanPort } from "../../rig/ports.ts";
import { RealClock } from "../../rig/real_clock.ts";
import { scratchFolder } from "../../testing/packproof.ts";
import { PYTHON, testWith } from "../../testing/prerequisites.ts";
import { openPseudoTerminal } from "../serial/mod.ts";
import { Switchboard } from "../serving/switchboard.ts";
import { SimulatedCanBus } from "../simulated/can_bus.ts";
import { driver } from "./driver.ts";

const clock = new RealClock();
const channels = [{ name: "can", kind: "can", settings: {} } as const];
const FRAMES = [
  { id: 0x6b0, data: Uint8Array.of(0, 1, 2, 3, 0x0d, 0x07, 0xfe, 0xff) },
  { id: 0x1839f380, extended: true, data: Uint8Array.of(0xab) },
  { id: 0, data: new Uint8Array() },
];
const TEXTS = FRAMES.map(frameText);

async function until(condition: () => unknown) {
  for (const deadline = clock.now() + 20; !condition(); await clock.sleep(0.005)) {
    assert.ok(clock.now() < deadline, `Still not so: ${condition}`);
  }
}

async function open(settings: object) {
  const plan = { name: "adapter", settings: { bitrate: 500000, ...settings }, channels };
  const instrument = await driver.open(plan, { clock, folder: ".", probe: false });
  const port = instrument.ports.can as CanPort;
  const [frames, faults, errors]: string[][] = [[], [], []];
  port.listen({ frame: (frame) => frames.push(frameText(frame)), errorFrame: (_, text) => errors.push(text) });
  port.onFault!(({ message }) => faults.push(message));
  return { ...instrument, port, frames, faults, errors, [Symbol.asyncDispose]: async () => await instrument.close() };
}

/** A simulated adapter on a pseudo-terminal, and what its unit receives. */
async function serve(model?: string) {
  const folder = scratchFolder();
  const settings = { address: `${folder.path}/tty`, bitrate: 500000, model };
  const [bus, board, received] = [new SimulatedCanBus(clock, 500000), new Switchboard(assert.fail), [] as string[]];
  bus.onReceive = (frame) => received.push(frameText(frame));
  const listen = board.listen.bind(board);
  await driver.serve!({ name: "adapter", settings, channels, clock, ports: { can: bus }, listen, warn: assert.fail });
  return { settings, bus, board, received, [Symbol.dispose]: () => (board.close(), folder[Symbol.dispose]()) };
}

/** An adapter whose answers a test writes out. */
function scripted(answer: (line: string) => string) {
  const folder = scratchFolder();
  const address = `${folder.path}/tty`;
  const terminal = openPseudoTerminal(address);
  const say = (text: string) => terminal.write(new TextEncoder().encode(text));
  const heard: string[] = [];
  (async () => {
    let text = "";
    for (let bytes; (bytes = await terminal.read());) {
      const lines = (text + new TextDecoder().decode(bytes)).split("\r");
      text = lines.pop()!;
      heard.push(...lines);
      await say(lines.map(answer).join("")).catch(() => {});
    }
  })();
  return { address, heard, say, [Symbol.dispose]: () => (terminal.close(), folder[Symbol.dispose]()) };
}

const python = (script: string, ...args: string[]) =>
  new Deno.Command(PYTHON, { args: ["-c", script, ...args], stderr: "inherit" }).output()
    .then(({ stdout }) => new TextDecoder().decode(stdout).trim());

for (const model of ["lawicel", "candapter"]) {
  Deno.test(`frames pass both ways through a simulated ${model}`, async () => {
    using far = await serve(model);
    await using near = await open(far.settings);
    assert.match(near.identity!, /simulated/);
    for (const frame of FRAMES) far.bus.transmit(frame);
    for (const frame of FRAMES) await near.port.send(frame);
    await near.port.flush!();
    assert.deepEqual([near.frames, far.received, near.faults], [TEXTS, TEXTS, []]);
    await near.port.recover!();
    await near.port.send(FRAMES[0]);
    await near.port.flush!();
    assert.deepEqual([far.received.length, near.faults], [4, []]);
    assert.throws(() => near.port.send({ ...FRAMES[0], fd: true }), CannotRun);
  });
}

testWith({ python: ["can", "serial"] }, "python-can drives the simulated adapter", async () => {
  using far = await serve();
  const echo = far.bus.onReceive;
  far.bus.onReceive = (frame) => (echo(frame), far.bus.transmit({ ...frame, id: frame.id + 1 }));
  const script = `import can, sys
bus = can.Bus(interface="slcan", channel=sys.argv[1], bitrate=500000, sleep_after_open=0)
bus.send(can.Message(arbitration_id=0x18EEFF80, data=[1, 0xAB]))
reply = None
while not reply: reply = bus.recv(20)
print(hex(reply.arbitration_id), reply.is_extended_id, reply.data.hex())`;
  assert.equal(await python(script, far.settings.address), "0x18eeff81 True 01ab");
  assert.deepEqual(far.received, ["18EEFF80#01AB"]);
});

// python-can's frames have the form that an adapter reports, so over TCP it can stand for one that acknowledges nothing.
testWith({ python: ["can", "serial"] }, "python-can reads our frames and we read its, over TCP", async () => {
  const script = `import can, sys
bus = can.Bus(interface="slcan", channel="socket://127.0.0.1:" + sys.argv[1], sleep_after_open=0)
for _ in range(3):
    frame = None
    while not frame: frame = bus.recv(20)
    frame.arbitration_id += 1
    bus.send(frame)
bus.recv(0.5)`;
  using ours = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  using theirs = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const finished = python(script, `${theirs.addr.port}`);
  using peer = await theirs.accept();
  const opening = open({ address: `127.0.0.1:${ours.addr.port}` });
  using rig = await ours.accept();
  await rig.read(new Uint8Array(100));
  await rig.write(new TextEncoder().encode("16e7497 canable\r"));
  await using near = await opening;
  const keep = { preventClose: true, preventAbort: true, preventCancel: true };
  rig.readable.pipeTo(peer.writable, keep).catch(() => {});
  peer.readable.pipeTo(rig.writable, keep).catch(() => {});
  for (const frame of FRAMES) await near.port.send(frame);
  await until(() => near.frames.length === 3);
  assert.deepEqual(near.frames, FRAMES.map((frame) => frameText({ ...frame, id: frame.id + 1 })));
  assert.equal(near.identity, "SLCAN adapter 16e7497 canable");
  await finished;
});

Deno.test("a CANdapter is sent T and X, and its real lines are read", async () => {
  using far = scripted((line) => line === "V" ? "V0102\r" : line ? "\x06" : "");
  await assert.rejects(open({ address: far.address }), /Set "model: candapter"/);
  await using near = await open({ address: far.address, model: "candapter" });
  for (const frame of FRAMES.slice(0, 2)) await near.port.send(frame);
  await far.say("t6B380057000664179B31547B\r\n\x06x1838F38180053150315150303\r\n");
  await near.port.flush!();
  assert.deepEqual(far.heard.slice(-3), ["T6B08000102030D07FEFF", "X1839F3801AB", "V"]);
  assert.deepEqual([near.frames, near.faults], [["6B3#0057000664179B31", "1838F381#0053150315150303"], []]);
});

Deno.test("a garbled line, a silent adapter and an unplugged one are faults, and each is recovered from", async () => {
  using far = await serve();
  await using near = await open(far.settings);
  await far.board.inject("garble");
  far.bus.transmit(FRAMES[0]);
  await near.port.flush!();
  assert.match(near.faults.pop()!, /garbled/);

  await far.board.inject("mute");
  await assert.rejects(async () => await near.port.flush!(), /no answer/);
  await far.board.inject("heal");
  await near.port.recover!();

  await far.board.inject("unplug");
  await until(() => near.faults.length > 0);
  assert.match(near.faults.pop()!, /unplugged/);
  await assert.rejects(async () => await near.port.recover!(), /does not exist/);
  await far.board.inject("heal");
  await near.port.recover!();
  far.bus.transmit(FRAMES[1]);
  await near.port.flush!();
  assert.deepEqual([near.frames, near.faults], [[TEXTS[1]], []]);
});

Deno.test("a wrong bit rate gives bus errors and no frames", async () => {
  using far = await serve();
  await using near = await open({ ...far.settings, bitrate: 250000 });
  far.bus.transmit(FRAMES[0]);
  await near.port.flush!();
  assert.deepEqual([near.frames, near.errors], [[], ["bus error"]]);
});

Deno.test("refused frames are a fault only while another node is there, and an overrun always is", async () => {
  let flags = "00";
  using far = scripted((line) => ({ V: "V1013\r", F: `F${flags}\r` })[line] ?? (line[0] === "t" ? "\x07" : "\r"));
  await using near = await open({ address: far.address });
  const refuse = async () => (await near.port.send(FRAMES[0]), await near.port.flush!(), await clock.sleep(0.25));
  await refuse();
  await far.say("t0010\r");
  await refuse();
  assert.deepEqual(near.faults.splice(0), []);
  await refuse();
  assert.match(near.faults.pop()!, /refuses to send/);
  await near.port.recover!();
  assert.equal(far.heard.filter((line) => line === "O").length, 2, "reopening empties the adapter's queue");
  flags = "28";
  assert.equal(await near.port.state(), "error-passive");
  assert.match(near.faults.pop()!, /lost frames/);
});
