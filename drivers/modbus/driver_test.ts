import assert from "node:assert/strict";
import { CannotRun } from "../../rig/errors.ts";
import type { AnalogInPort, AnalogOutPort, DigitalInPort, DigitalOutPort, Port } from "../../rig/ports.ts";
import { RealClock } from "../../rig/real_clock.ts";
import { scratchFolder } from "../../testing/packproof.ts";
import { PYTHON, testWith } from "../../testing/prerequisites.ts";
import type { DriverChannel } from "../driver.ts";
import { Switchboard } from "../serving/switchboard.ts";
import { driver } from "./driver.ts";

const clock = new RealClock();
const channels: DriverChannel<object>[] = [
  { name: "relay", kind: "digitalOut", settings: { coil: 2 } },
  { name: "contact", kind: "digitalIn", settings: { discrete_input: 9 } },
  { name: "setpoint", kind: "analogOut", settings: { holding_register: 4, type: "int16" } },
  { name: "flow", kind: "analogOut", settings: { holding_register: 6, type: "float32" } },
  { name: "count", kind: "analogIn", settings: { input_register: 0, type: "int32", word_order: "low-first" } },
  { name: "level", kind: "analogIn", settings: { input_register: 2, type: "uint32" } },
];
type Ports =
  & { relay: DigitalOutPort; contact: DigitalInPort }
  & Record<"setpoint" | "flow", AnalogOutPort>
  & Record<"count" | "level", AnalogInPort>;

function freeAddress() {
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  return `127.0.0.1:${listener.addr.port}`;
}

async function open(settings: object, used = channels) {
  const instrument = await driver.open({ name: "io", settings, channels: used }, { clock, folder: ".", probe: false });
  return { ...instrument.ports as Ports, identity: instrument.identity, [Symbol.dispose]: instrument.close };
}

async function serve(link: "tcp" | "serial", more = {}) {
  const folder = scratchFolder();
  const settings = { address: link === "tcp" ? freeAddress() : `${folder.path}/tty`, ...more };
  const values: Record<string, unknown> = { contact: true, count: -70000, level: 70000 };
  const ports = Object.fromEntries(
    channels.map(({ name, kind }) => [name, {
      kind,
      info: {},
      read: () => values[name],
      set: (value: unknown) => void (values[name] = value),
    } as Port]),
  );
  const board = new Switchboard(assert.fail);
  const listen = board.listen.bind(board);
  await driver.serve!({ name: "io", settings, channels, clock, ports, listen, warn: assert.fail });
  return { settings, values, board, [Symbol.dispose]: () => (board.close(), folder[Symbol.dispose]()) };
}

for (const link of ["tcp", "serial"] as const) {
  testWith({ tools: ["mbpoll"] }, `mbpoll reads and writes the simulated server over ${link}`, async () => {
    using far = await serve(link);
    const [host, port] = far.settings.address.split(":");
    const mode = link === "tcp" ? ["-p", port] : ["-m", "rtu", "-b", "9600", "-P", "none"];
    const mbpoll = async (options: string, ...values: string[]) => {
      const args = [...mode, "-0", "-1", "-o", "10", ...options.split(" "), host, "--", ...values];
      const { stdout, stderr } = await new Deno.Command("mbpoll", { args }).output();
      const text = new TextDecoder().decode(stdout) + new TextDecoder().decode(stderr);
      return [...text.matchAll(/^\[\d+\]:\s+(\S+)|failed: (.*)/gm)].map((match) => match[1] ?? match[2]);
    };
    await mbpoll("-t 0 -r 0", "0", "0", "1");
    await mbpoll("-t 4 -r 4", "65531");
    await mbpoll("-t 4:float -B -r 6", "2.5");
    assert.deepEqual([far.values.relay, far.values.setpoint, far.values.flow], [true, -5, 2.5]);
    assert.deepEqual(await mbpoll("-t 1 -r 8 -c 3"), ["0", "1", "0"]);
    assert.deepEqual(await mbpoll("-t 3:int -r 0"), ["-70000"]);
    assert.deepEqual(await mbpoll("-t 3:int -B -r 2"), ["70000"]);
    assert.deepEqual(await mbpoll("-t 3 -r 50"), ["Illegal data address"]);
  });
}

const PYMODBUS = `import asyncio, sys
from pymodbus.datastore import ModbusSequentialDataBlock as Block, ModbusServerContext, ModbusSlaveContext
from pymodbus.server.async_io import ModbusTcpServer
from pymodbus.transaction import ModbusRtuFramer, ModbusSocketFramer
class Told(Block):
    def setValues(self, address, values):
        print(address, *map(int, values), flush=True)
        super().setValues(address, values)
unit = ModbusSlaveContext(zero_mode=True, co=Told(0, [0] * 3), di=Block(0, [0] * 9 + [1] + [0] * 6),
    hr=Told(0, [0] * 8), ir=Block(0, [0xEE90, 0xFFFE, 0x0001, 0x1170]))
async def main():
    framer = ModbusRtuFramer if sys.argv[1] == "rtu" else ModbusSocketFramer
    server = ModbusTcpServer(ModbusServerContext(unit), framer, address=("127.0.0.1", 0))
    task = asyncio.create_task(server.serve_forever())
    await server.serving
    print(server.server.sockets[0].getsockname()[1], flush=True)
    await asyncio.get_running_loop().run_in_executor(None, sys.stdin.read)
asyncio.run(main())`;

for (const framing of ["tcp", "rtu"]) {
  testWith(
    { python: ["pymodbus", "serial_asyncio"] },
    `the driver works pymodbus with ${framing} framing`,
    async () => {
      const args = ["-c", PYMODBUS, framing];
      await using server = new Deno.Command(PYTHON, { args, stdin: "piped", stdout: "piped", stderr: "null" }).spawn();
      const lines = server.stdout.pipeThrough(new TextDecoderStream()).getReader();
      let printed = "";
      const nextLine = async () => {
        while (!printed.includes("\n")) printed += (await lines.read()).value ?? assert.fail("pymodbus ended");
        const [line] = printed.split("\n");
        printed = printed.slice(line.length + 1);
        return line;
      };
      const settings = { address: `127.0.0.1:${await nextLine()}`, framing, timeout: 10 };
      using io = await open(settings);
      assert.deepEqual([await io.contact.read(), await io.count.read(), await io.level.read()], [true, -70000, 70000]);
      await Promise.all([io.relay.set(true), io.setpoint.set(-5.2), io.flow.set(2.5)]);
      assert.deepEqual([await nextLine(), await nextLine(), await nextLine()], ["2 1", "4 65531", "6 16416 0"]);
      await io.relay.flush!();
      await assert.rejects(async () => await io.setpoint.set(40000), CannotRun);
      await assert.rejects(open(settings, [{ ...channels[0], settings: { coil: 3 } }]), /coil 3 .* no such address/);
      await server.stdin.close();
      await lines.cancel();
    },
  );
}

for (const [link, framing] of [["tcp", "tcp"], ["tcp", "rtu"], ["serial", "rtu"]] as const) {
  Deno.test(`${framing} over ${link}: a late, garbled or lost reply is an error, never the next answer`, async () => {
    using far = await serve(link, { framing, timeout: 1 });
    using io = await open(far.settings);
    assert.match(io.identity!, /simulated/);
    await far.board.inject("delay", 1.3);
    await assert.rejects(async () => await io.count.read(), /no reply in 1 s/);
    assert.equal(await io.level.read(), 70000);
    await far.board.inject("garble");
    await assert.rejects(async () => await io.level.read(), /garbled/);
    assert.equal(await io.count.read(), -70000);
    const fault = new Promise<Error>((resolve) => io.relay.onFault!(resolve));
    await far.board.inject("drop");
    assert.match((await fault).message, /dropped/);
    await io.relay.set(true);
    assert.equal(far.values.relay, true);
  });
}

Deno.test("a relay that drops out during a clause is found as the clause ends", async () => {
  using far = await serve("tcp");
  using io = await open(far.settings);
  using other = await open(far.settings);
  await io.relay.set(true);
  await io.relay.flush!();
  await other.relay.set(false);
  await assert.rejects(async () => await io.relay.flush!(), /went off by itself/);
});

Deno.test("opening changes no output, and a wrong unit gets its remedy", async () => {
  using far = await serve("serial");
  await assert.rejects(open({ ...far.settings, unit_id: 2, timeout: 0.2 }), /unit 2 gave no reply.*unit_id, baud/);
  using _ = await open(far.settings);
  assert.deepEqual(Object.keys(far.values), ["contact", "count", "level"]);
});

Deno.test("outputs and digital inputs may not share an address, and an input names one table", () => {
  const check = (more: DriverChannel<object>) =>
    driver.check!({ name: "io", settings: { address: "/dev/ttyUSB0" }, channels: [...channels, more] })?.problem;
  assert.match(check({ name: "x", kind: "analogOut", settings: { holding_register: 7 } })!, /flow has this address/);
  assert.match(check({ name: "x", kind: "digitalIn", settings: { discrete_input: 9 } })!, /contact has this/);
  assert.match(check({ name: "x", kind: "digitalIn", settings: {} })!, /either discrete_input or coil/);
  assert.match(check({ name: "x", kind: "digitalOut", settings: { coil: 2, unit_id: 0 } })!, /every unit/);
  assert.equal(check({ name: "x", kind: "digitalOut", settings: { coil: 2, unit_id: 2 } }), undefined);
});
