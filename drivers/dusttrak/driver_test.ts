import assert from "node:assert/strict";
import type { AnalogInPort } from "../../rig/ports.ts";
import { serveBare, sideBySide, suiteWith } from "../../testing/served_bench.ts";
import { openBenchFile } from "../bench_file/open.ts";

const suite = suiteWith({ air: { kind: "analogIn", unit: "ug/m3", description: "" } });

function reads(fraction: string, model: RegExp) {
  return async () => {
    await using lab = await serveBare(
      `instruments: { tsi: { driver: dusttrak, address: 127.0.0.1:15021, pause: 0, accuracy: { percent: 5 } } }
channels: { air: { instrument: tsi, ${fraction} } }`,
      suite,
    );
    const bench = await openBenchFile(lab.file, suite);
    try {
      const air = bench.ports.air as AnalogInPort;
      assert.match(bench.instruments[0].identity!, model);
      assert.ok(bench.simulated);
      lab.readings.air = () => 5003;
      assert.equal(await air.read(), 5003, "it starts the pump, and gives micrograms");
      await lab.control("garble tsi");
      await assert.rejects(async () => await air.read(), /tsi: it answered MSTATUS/);
      assert.equal(await air.read(), 5003);
      lab.readings.air = () => 200_000;
      await assert.rejects(async () => await air.read(), /above its range/);
    } finally {
      await bench.close();
    }
  };
}

Deno.test("the DustTrak", (t) => sideBySide(t, { II: reads("", /8530/), DRX: reads("fraction: pm10", /8533/) }));
