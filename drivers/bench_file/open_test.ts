import assert from "node:assert/strict";
import { drive, refusal } from "../../rig/outputs.ts";
import type { AnalogInPort, CellsPort, OperatorPort } from "../../rig/ports.ts";
import { serveBare, suiteWith } from "../../testing/served_bench.ts";
import { parseBench } from "./bench_file.ts";
import { openBenchFile } from "./open.ts";

const suite = suiteWith({
  supply: { kind: "supply", description: "Pin 6" },
  leak: { kind: "analogOut", unit: "ohm", safe: Infinity, description: "A leak" },
  meter: { kind: "analogIn", unit: "V", description: "Pin 4" },
  cells: { kind: "cells", description: "The taps" },
});
const EXACT = "accuracy: { percent: 1 }";
const RELAYS = `instruments: { io: { driver: modbus, address: 127.0.0.1:15031, timeout: 5 } }
emergency_stop: { instrument: io, discrete_input: 0 }
channels:
  supply: { fixed: 12, ${EXACT}, switch: { instrument: io, coil: 0, active_low: true } }
  leak: { fixed: 100000, ${EXACT}, switch: { instrument: io, coil: 1 } }
  cells: { fixed: 3.3, count: 2, ${EXACT} }`;

Deno.test("relays switch a fixed supply and a fixed resistor", async () => {
  await using lab = await serveBare(RELAYS, suite, 2);
  const bench = await openBenchFile(lab.file, suite);
  assert.deepEqual(lab.outputs, { supply: "off", leak: Infinity, cells: [3.3, 3.3] });
  await drive(bench.ports.supply, 12);
  await drive(bench.ports.leak, 100_000);
  assert.deepEqual([lab.outputs.supply, lab.outputs.leak], [12, 100_000]);
  await drive(bench.ports.supply, "off");
  await drive(bench.ports.leak, Infinity);
  assert.deepEqual([lab.outputs.supply, lab.outputs.leak], ["off", Infinity]);
  assert.match(refusal(suite.channels.leak, bench.ports.leak.info, 5)!, /limit/);
  assert.match(refusal(suite.channels.supply, bench.ports.supply.info, 9)!, /fixed/);
  await bench.close();
});

Deno.test("relays open the wires of a cell simulator that cannot", async () => {
  const text = `instruments:
  io: { driver: modbus, address: 127.0.0.1:15031, timeout: 5 }
  ngi: { driver: scpi, model: ngi-n83624, address: 127.0.0.1:15032, pause: 0, ${EXACT} }
channels:
  cells:
    { instrument: ngi, last: 2, current_limit: 1,
      wires: [{ instrument: io, coil: 0, active_low: true }, { instrument: io, coil: 1, active_low: true }] }`;
  await using lab = await serveBare(text, suite, 2);
  const bench = await openBenchFile(lab.file, suite);
  const cells = bench.ports.cells as CellsPort;
  assert.ok(cells.info.opens);
  await cells.set([3, 3]);
  await cells.openWire!(1, true);
  assert.deepEqual(lab.outputs, { cells: [3, 3], "cells.open": [2] });
  await cells.off();
  assert.deepEqual(lab.outputs, { cells: "off", "cells.open": [] });
  await bench.close();
  const tooFew = parseBench(new TextEncoder().encode(text.replace("last: 2", "last: 3")), "b.yaml");
  await assert.rejects(openBenchFile(tooFew, suite), /line 7: .*each of 3 cells/);
});

Deno.test("an emergency stop that is pressed at the start, or cannot be read, stops the run", async () => {
  await using lab = await serveBare(RELAYS, suite, 2);
  await lab.control("press");
  const pressed = await openBenchFile(lab.file, suite);
  await pressed.close();
  assert.match(pressed.emergencyStop!.reason, /pressed/);

  await lab.control("release");
  const bench = await openBenchFile(lab.file, suite);
  assert.ok(!bench.emergencyStop!.aborted);
  const stopped = new Promise((resolve) => bench.emergencyStop!.addEventListener("abort", resolve));
  await lab.control("unplug io");
  await stopped;
  await bench.close();
  assert.match(bench.emergencyStop!.reason, /cannot be read/);
});

Deno.test("another instrument at the address is refused", async () => {
  const text = `instruments: { psu: { driver: scpi, model: rs-hmp, address: 127.0.0.1:15032, ${EXACT} } }
channels: { supply: { instrument: psu, output: 1, current_limit: 1 } }`;
  await using lab = await serveBare(text, suite);
  const wrong = new TextDecoder().decode(lab.file.bytes).replace("rs-hmp", "rigol-dp800");
  await assert.rejects(
    openBenchFile(parseBench(new TextEncoder().encode(wrong), lab.file.name), suite),
    /HMP4040.*DP8/,
  );
});

Deno.test("two instruments at one address are refused", async () => {
  const text = RELAYS.replace("{ io: {", "{ other: { driver: modbus, address: localhost:15031 }, io: {");
  await assert.rejects(
    openBenchFile(parseBench(new TextEncoder().encode(text), "b.yaml"), suite),
    /other has this address/,
  );
});

Deno.test("manual channels are put to the operator, and are unavailable without one", async () => {
  const text = `channels:
  supply: { manual: true, ${EXACT} }
  meter: { manual: true, ${EXACT} }
  cells: { manual: true, count: 3, ${EXACT} }`;
  const file = parseBench(new TextEncoder().encode(text), `${crypto.randomUUID()}.yaml`);
  const asked: string[] = [];
  const operator: OperatorPort = { kind: "operator", info: {}, ask: ({ text }) => ({ value: asked.push(text) }) };
  const bench = await openBenchFile(file, suite, { operator });
  await drive(bench.ports.supply, 8);
  await drive(bench.ports.cells, [3.3, 3.3, 2.5]);
  assert.equal(await (bench.ports.meter as AnalogInPort).read(), 3);
  assert.deepEqual(asked, [
    "Set supply to 8 V, and on.\n(Pin 6)",
    "Set cells: cells 1-2 to 3.3 V, cell 3 to 2.5 V.\n(The taps)",
    "Type the reading of meter.\n(Pin 4)",
  ]);
  await assert.rejects(openBenchFile(file, suite), /bench is in use/);
  await bench.close();

  const unattended = await openBenchFile(file, suite);
  await unattended.close();
  assert.deepEqual([unattended.ports, Object.keys(unattended.unavailable!)], [{}, ["supply", "meter", "cells"]]);
});
