import assert from "node:assert/strict";
import type { ChannelSpecs } from "../../rig/channels.ts";
import { serveBare, sideBySide, suiteWith } from "../../testing/served_bench.ts";
import { openBenchFile } from "../bench_file/open.ts";
import { LineInstrument } from "../line_instrument.ts";
import { linkOf } from "../link.ts";

const RULES = { terminator: "\n", identify: "*IDN?", pause: 0, timeout: 10 };

async function bench(text: string, kinds: Record<string, string>) {
  const specs = Object.entries(kinds).map(([name, spec]) => {
    const [kind, unit] = spec.split(" ");
    return [name, { kind, unit, description: name }];
  });
  const lab = await serveBare(text, suiteWith(Object.fromEntries(specs) as ChannelSpecs));
  const open = await openBenchFile(lab.file, lab.suite);
  const close = async () => {
    await open.close();
    await lab[Symbol.asyncDispose]();
  };
  return { ...lab, ports: open.ports, [Symbol.asyncDispose]: close };
}

const scpi = (settings: string, address = "127.0.0.1:15011") =>
  `{ driver: scpi, address: ${address}, accuracy: { absolute: 0.01 }, timeout: 10, ${settings} }`;

function supply(model: string, address?: string) {
  return async () => {
    await using lab = await bench(
      `instruments: { psu: ${scpi(`model: ${model}`, address)} }
channels:
  a: { instrument: psu, output: 1, current_limit: 1 }
  b: { instrument: psu, output: 2, current_limit: 0.1, volts: 12 }`,
      { a: "supply", b: "digitalOut" },
    );
    assert.deepEqual(lab.outputs, { a: "off", b: false }, "opening energises nothing");
    await Promise.all([lab.ports.a.on(5), lab.ports.b.set(true)]);
    assert.deepEqual(lab.outputs, { a: 5, b: true });
    await lab.ports.a.off();
    assert.deepEqual(lab.outputs, { a: "off", b: true });
    await assert.rejects(lab.ports.a.on(70), /psu: it reports .*-222/);
    assert.equal(lab.outputs.a, "off", "a refused voltage must not switch on at the old one");
    await lab.ports.a.on(4);
    assert.equal(lab.outputs.a, 4);
  };
}

Deno.test("SCPI instruments", (t) =>
  sideBySide(t, {
    "Rigol DP800": supply("rigol-dp800"),
    "Keysight E36300": supply("keysight-e36300"),
    "Siglent SPD3303X": supply("siglent-spd3303x"),
    "R&S HMP, on a serial port": supply("rs-hmp", "$FOLDER/tty"),

    "Keysight 34461A": async () => {
      await using lab = await bench(
        `instruments: { dmm: ${scpi("model: keysight-34461a")} }
channels:
  amps: { instrument: dmm, range: 0.1 }
  ohms: { instrument: dmm, range: 1000 }
  hertz: { instrument: dmm }
  shunt: { instrument: dmm, function: volts, range: 1, scale: 100, offset: 1 }`,
        { amps: "analogIn A", ohms: "analogIn ohm", hertz: "analogIn Hz", shunt: "analogIn A" },
      );
      const truth = { amps: 0.015, ohms: 120, hertz: 5000, shunt: 26 };
      for (const [name, value] of Object.entries(truth)) lab.readings[name] = () => value;
      const read = await Promise.all(Object.keys(truth).map((name) => lab.ports[name].read()));
      assert.deepEqual(read, Object.values(truth));
      assert.equal(lab.ports.shunt.info.accuracy.absolute, 1);

      const { values, interval } = await lab.ports.amps.sample(0.6, 0.01);
      assert.ok(values.length > 1 && values.every((value: number) => value === 0.015));
      assert.ok(values.length * interval >= 0.599);
      lab.readings.amps = () => 0.2;
      await assert.rejects(lab.ports.amps.read(), /overload/);
      await assert.rejects(lab.ports.amps.sample(0.3, 0.01), /overload/);
      assert.equal(await lab.ports.ohms.read(), 120);
    },

    "a Bloomy ABS and an NGI N83624 as one stack": async () => {
      await using lab = await bench(
        `instruments:
  abs: ${scpi("model: bloomy-abs, unit_id: 3", "$FOLDER/tty")}
  ngi: ${scpi("model: ngi-n83624, pause: 0")}
channels:
  cells:
    units: [{ instrument: abs, current_limit: 0.5 }, { instrument: ngi, first: 3, last: 6, current_limit: 0.5 }]
    current_accuracy: { absolute: 0.001 }`,
        { cells: "cells" },
      );
      const { cells } = lab.ports;
      assert.deepEqual([cells.info.count, cells.info.max, cells.info.opens], [12, 5, false]);
      const volts = Array.from({ length: 12 }, (_, cell) => 3 + cell / 16);
      await cells.set(volts);
      assert.deepEqual(lab.outputs.cells, volts);
      assert.deepEqual(await cells.voltages(), volts);
      lab.readings.cells = () => 0.01;
      assert.deepEqual(
        (await cells.currents()).map((amps: number) => Math.round(amps * 100)),
        volts.map((_, n) => n + 1),
      );
      await lab.control("unplug ngi");
      await assert.rejects(cells.off(), /ngi/);
      assert.deepEqual(lab.outputs.cells, volts.map((value, cell) => cell < 8 ? 0 : value), "the live unit goes off");
    },

    "open wires, and the auxiliary lines of a Bloomy ABS": async () => {
      await using lab = await bench(
        `instruments: { a: ${scpi("model: bloomy-abs")}, b: ${scpi("model: bloomy-abs", "127.0.0.1:15012")} }
channels:
  cells: { units: [{ instrument: a, current_limit: 1 }, { instrument: b, last: 4, current_limit: 1 }] }
  out: { instrument: a, output: 8 }
  relay: { instrument: b, output: 1, active_low: true }
  input: { instrument: b, output: 4 }`,
        { cells: "cells", out: "analogOut V", relay: "digitalOut", input: "digitalIn" },
      );
      await lab.ports.cells.set(Array(12).fill(3.3));
      await lab.ports.cells.openWire(9, true);
      await lab.ports.out.set(2.5);
      await lab.ports.relay.set(true);
      lab.lines.input.drive(true);
      assert.deepEqual([lab.outputs["cells.open"], lab.outputs.out, lab.outputs.relay], [[10], 2.5, true]);
      assert.equal(await lab.ports.input.read(), true);
      assert.throws(() => lab.ports.cells.currents(), { name: "CannotRun", message: /current_accuracy/ });
      await lab.ports.cells.off();
      assert.deepEqual([lab.outputs.cells, lab.outputs["cells.open"]], ["off", []]);
    },

    "an IET PRS-200, whose range comes from its identity": async () => {
      await using lab = await bench(
        `instruments: { box: ${scpi("model: iet-prs-200")} }\nchannels: { r: { instrument: box } }`,
        { r: "analogOut ohm" },
      );
      assert.deepEqual([lab.ports.r.info.max, lab.ports.r.info.opens], [9_999_999.9, true]);
      assert.ok(Math.abs(lab.ports.r.info.accuracy.absolute - 0.06) < 1e-9, "half a step is added");
      for (const ohms of [600_567.94, Infinity, 10_000]) await lab.ports.r.set(ohms);
      assert.deepEqual(lab.changes.slice(1), ["r 600567.9", "r Infinity", "r 10000"]);
    },

    "a dialect from the bench file": async () => {
      const dialect = `dialect: { terminator: cr, errors: "ERR?", functions: {
    rail: { kind: supply, outputs: 2, select: ["SEL {n}"], set: ["MV {value*1000:5}"], on: [ON], off: [OFF] },
    air: { kind: analogOut, unit: degC, set: ["T {value}"], until: { ask: "T?", within: 0.5, wait: 5 } } } }`;
      await using lab = await bench(
        `instruments:\n  box: ${scpi(dialect)}
channels: { a: { instrument: box, output: 1 }, b: { instrument: box, output: 2 }, air: { instrument: box } }`,
        { a: "supply", b: "supply", air: "analogOut degC" },
      );
      await Promise.all([lab.ports.a.on(3.3), lab.ports.b.on(12), lab.ports.air.set(-40)]);
      await lab.ports.a.off();
      assert.deepEqual(lab.outputs, { a: "off", b: 12, air: -40 });
    },

    "a logic level that has tripped": async () => {
      await using lab = await bench(
        `instruments: { psu: ${scpi("model: keysight-e36300")} }
channels: { line: { instrument: psu, output: 2, current_limit: 0.1, volts: 12 } }`,
        { line: "digitalOut" },
      );
      await lab.ports.line.set(true);
      await lab.ports.line.flush();
      const { address } = lab.file.settings.instruments.psu;
      const panel = new LineInstrument(linkOf({ address }, { port: 0, baud: 0 }), RULES);
      await panel.turn((turn) => turn.send("OUTP 0,(@2)"));
      await lab.until(() => lab.outputs.line === false);
      await assert.rejects(lab.ports.line.flush(), /output 2 gives 0 instead of 12/);
      panel.close();
    },

    "a source that does not give its value": async () => {
      await using lab = await bench(
        `instruments: { ngi: ${scpi("model: ngi-n83624, pause: 0")} }
channels: { cells: { instrument: ngi, last: 2, current_limit: 0.001 } }`,
        { cells: "cells" },
      );
      await assert.rejects(lab.ports.cells.set([3, 3]), /output 1 gives 0 instead of 3/);
      lab.ports.cells.hurry(true);
      await lab.ports.cells.set([3, 3]);
    },
  }, 10));
