import assert from "node:assert/strict";
import { CannotRun } from "../../../rig/errors.ts";
import { frameText } from "../../../rig/frame.ts";
import { watchBus } from "./can_tools.ts";
import { clock, run, start, until, virtualBus } from "./tools.ts";

const bytes = (length: number) => Uint8Array.from({ length }, (_, index) => 0xf0 - index);
const CLASSIC = [
  { id: 0x3c4, data: bytes(8) },
  { id: 0, data: bytes(0) },
  { id: 0x1fffffff, extended: true, data: bytes(3) },
  { id: 0x3c4, extended: true, data: bytes(1) },
  { id: 0x7ff, remote: true, data: bytes(0) },
];
const FD = [{ id: 0x123, fd: true, data: bytes(64) }, { id: 0x124, fd: true, data: bytes(8) }];
// The kernel adds the flag 4, "FD frame".
const dumped = (log: string) => log.replaceAll("##4", "##0").split("\n").map((line) => line.split(" ")[2]);

function controllersUp() {
  for (const name of ["can0", "can1"]) {
    run(`ip link set ${name} down`);
    run(`ip link set ${name} up type can bitrate 500000`);
  }
}

/** Holds can0's frames back, as a controller does when nobody acknowledges. */
function unacknowledged() {
  run("tc qdisc add dev can0 root plug limit 160");
  return {
    release: () => run("tc qdisc change dev can0 root plug release_indefinite"),
    [Symbol.dispose]: () => void run("tc qdisc delete dev can0 root"),
  };
}

Deno.test("cansend's frames arrive and candump sees ours: classic, extended, remote and FD", async () => {
  using _ = virtualBus("vcan0");
  await using bus = await watchBus({ interface: "vcan0" });
  const texts = [...CLASSIC, ...FD].map(frameText);
  for (const text of texts) run(`cansend vcan0 ${text}`);
  await until(() => bus.frames.length === texts.length);
  await using candump = await start(`candump -L -n ${texts.length} vcan0`);
  for (const frame of [...CLASSIC, ...FD]) await bus.port.send(frame);
  assert.deepEqual(dumped(await candump.output), texts);
  await bus.port.flush!();
  assert.deepEqual(bus.frames, texts, "our own frames must not come back");
  assert.deepEqual(bus.faults, []);
});

Deno.test("libsocketcan sets a controller's rate and starts it, and a burst crosses the bus in order", async () => {
  controllersUp();
  run("ip link set can0 down");
  await using bus = await watchBus({ interface: "can0", bitrate: 250000 });
  assert.match(run("ip -details link show can0"), /state UP[^]*bitrate 250000/);
  assert.equal(await bus.port.state(), "error-active");
  assert.equal(bus.identity, "SocketCAN kvaser_pci");
  await using other = await watchBus({ interface: "can1" });
  assert.equal(other.port.info.bitrate, 500000);
  const burst = [...CLASSIC, ...Array.from({ length: 200 }, (_, id) => ({ id, data: bytes(2) }))];
  await using candump = await start(`candump -L -n ${burst.length} can1`);
  for (const frame of burst) await bus.port.send(frame);
  assert.deepEqual(dumped(await candump.output), burst.map(frameText));
  assert.throws(() => bus.port.send(FD[0]), CannotRun);
  assert.throws(() => bus.port.send({ id: 0x800, data: bytes(0) }), /no 11-bit identifier/);
  assert.deepEqual([bus.faults, bus.errors], [[], []]);
});

Deno.test("a frame has the time of its arrival, however late it is read", async () => {
  using _ = virtualBus("vcan0");
  await using bus = await watchBus({ interface: "vcan0" });
  await using candump = await start("candump -L -n 2 vcan0");
  const before = clock.now();
  run("cansend vcan0 001#");
  const after = clock.now();
  run("sleep 1");
  run("cansend vcan0 002#");
  await bus.port.flush!();
  assert.ok(before < bus.times[0] && bus.times[0] < after, `${before} < ${bus.times[0]} < ${after}`);
  const [first, second] = (await candump.output).match(/\d+\.\d+/g)!.map(Number);
  assert.ok(Math.abs(bus.times[1] - bus.times[0] - (second - first)) < 0.0002);
});

Deno.test("a step of the date is a fault, and later stamps are right again", async () => {
  using _ = virtualBus("vcan0");
  await using bus = await watchBus({ interface: "vcan0" });
  run("cansend vcan0 001#");
  run(`date -s @${Math.round(Date.now() / 1000) + 100}`);
  await until(() => bus.faults.length > 0);
  assert.match(bus.faults[0], /date was stepped by (99|100)\./);
  await bus.port.recover!();
  const before = clock.now();
  run("cansend vcan0 002#");
  await bus.port.flush!();
  assert.deepEqual(bus.frames, ["002#"]);
  assert.ok(before < bus.times[0] && bus.times[0] < clock.now());
});

Deno.test("filters pass only their frames", async () => {
  using _ = virtualBus("vcan0");
  const filters = [{ id: 0x3c4 }, { id: 0x18ff0000, mask: 0x1fff0000, extended: true }];
  await using bus = await watchBus({ interface: "vcan0", filters });
  for (const text of ["3C5#", "3C4#", "000003C4#", "18FF1234#", "18FE1234#"]) run(`cansend vcan0 ${text}`);
  await bus.port.flush!();
  assert.deepEqual(bus.frames, ["3C4#", "18FF1234#"]);
});

Deno.test("error frames are reported; an overflow or bus-off is a fault", async () => {
  using _ = virtualBus("vcan0");
  await using bus = await watchBus({ interface: "vcan0" });
  const errors = ["20000088#0000040000000000", "20000004#0020000000000000", "20000002#0000000000000000"];
  for (const text of errors) run(`cansend vcan0 ${text}`);
  await bus.port.flush!();
  assert.deepEqual([bus.errors, bus.frames, bus.faults], [["protocol violation", "error-passive"], [], []]);
  for (const text of ["20000004#0001000000000000", "20000040#0000000000000000"]) run(`cansend vcan0 ${text}`);
  await bus.port.flush!();
  assert.match(bus.faults.join("\n"), /overflowed\n.*bus-off/);
});

Deno.test("an interface that goes down is a fault, and the next clause brings it back", async () => {
  controllersUp();
  await using bus = await watchBus({ interface: "can0" });
  run("ip link set can0 down");
  await until(() => bus.faults.length > 0);
  assert.deepEqual(bus.faults, ["can0 went down"]);
  assert.equal(await bus.port.state(), "stopped");
  assert.throws(() => bus.port.send(CLASSIC[0]), /went down/);
  assert.throws(() => bus.port.flush!(), /went down/);
  await bus.port.recover!();
  run("cansend can1 001#");
  await until(() => bus.frames.length === 1);
});

Deno.test("an unplugged adapter is a fault until it is back", async () => {
  run("ip link add vcan0 up type vcan");
  await using bus = await watchBus({ interface: "vcan0" });
  run("ip link delete vcan0");
  await until(() => bus.faults.length > 0);
  await assert.rejects(async () => await bus.port.recover!(), /no CAN interface vcan0. This computer has can0, can1/);
  using _ = virtualBus("vcan0");
  await bus.port.recover!();
  run("cansend vcan0 001#");
  await until(() => bus.frames.length === 1);
});

Deno.test("frames that the kernel drops are counted and are a fault", async () => {
  using _ = virtualBus("vcan0");
  await using bus = await watchBus({ interface: "vcan0" });
  run("cangen vcan0 -g 0 -I 1 -L 0 -n 40000");
  await bus.port.flush!();
  const [, lost] = /lost (\d+) frames: the kernel dropped/.exec(bus.faults[0])!;
  assert.equal(bus.frames.length + Number(lost), 40000);
  assert.equal(bus.faults.length, 1);
});

Deno.test("frames for an unpowered device are no fault, and do not reach the next clause", async () => {
  controllersUp();
  await using bus = await watchBus({ interface: "can0" });
  await using device = await watchBus({ interface: "can1" });
  using held = unacknowledged();
  const stop = clock.every(0.02, () => bus.port.send({ id: 1, data: bytes(1) }));
  await clock.sleep(2);
  stop();
  await bus.port.flush!();
  await bus.port.recover!();
  held.release();
  await bus.port.send({ id: 2, data: bytes(0) });
  await until(() => device.frames.length > 0);
  await bus.port.flush!();
  assert.deepEqual([device.frames, bus.faults], [["002#"], []]);
});

Deno.test("a queue that stands still on a live bus is a fault", async () => {
  controllersUp();
  await using bus = await watchBus({ interface: "can0" });
  using _held = unacknowledged();
  await using _device = await start("cangen can1 -g 50");
  for (let id = 0; id < 30; id++) await bus.port.send({ id, data: bytes(0) });
  await until(() => bus.faults.length > 0);
  assert.match(bus.faults[0], /cannot send, though another node is active/);
});

Deno.test("without privileges an interface that is up works, and the rest has its remedy", async () => {
  controllersUp();
  run("ip link set can1 down");
  const script = new URL("unprivileged_can.ts", import.meta.url).pathname;
  using held = unacknowledged();
  await using child = await start(`setpriv --bounding-set -all ${Deno.execPath()} run -A ${script}`);
  await using candump = await start("candump -L -n 1 can0");
  await until(() => /backlog 16b/.test(run("tc -s qdisc show dev can0")));
  await clock.sleep(2);
  held.release();
  assert.deepEqual(dumped(await candump.output), ["001#"]);
  const [down, otherRate, stale] = (await child.output).split("\n");
  assert.match(down, /can1 is down. Run "sudo ip link set can1 down; sudo ip link set can1 up type can bitrate 125000/);
  assert.match(otherRate, /can0 runs at 500000 bit\/s, not 125000/);
  assert.match(stale, /left unacknowledged in an earlier clause/);
});

Deno.test("an interface in listen-only mode is refused", async () => {
  run("ip link set can0 down");
  run("ip link set can0 up type can bitrate 500000 listen-only on");
  await assert.rejects(watchBus({ interface: "can0" }), /listen-only off/);
  run("ip link set can0 down");
  run("ip link set can0 type can listen-only off");
});
