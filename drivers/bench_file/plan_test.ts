import assert from "node:assert/strict";
import { suiteWith } from "../../testing/served_bench.ts";
import { parseBench } from "./bench_file.ts";
import { planBench } from "./plan.ts";

const suite = suiteWith({
  supply: { kind: "supply", description: "" },
  other: { kind: "supply", description: "" },
  request: { kind: "digitalOut", description: "" },
  can: { kind: "can", description: "" },
  amps: { kind: "analogIn", unit: "A", description: "" },
  heat: { kind: "analogOut", unit: "degC", safe: 23, description: "" },
  cells: { kind: "cells", description: "" },
});

const EXACT = "accuracy: { absolute: 0.1 }";
const PSU = `driver: scpi, model: rs-hmp, address: 127.0.0.1, ${EXACT}`;
const SUPPLY = "instrument: psu, output: 1, current_limit: 1";
const text = (channel: string, psu = PSU, more = "") =>
  `instruments:\n  psu: { ${psu} }\nchannels:\n  ${channel}\n${more}`;
const ownSupply = (commands: string) =>
  PSU.replace("model: rs-hmp", `dialect: { functions: { f: { kind: supply, ${commands} } } }`);
const plan = async (content: string | Uint8Array) =>
  await planBench(
    parseBench(typeof content === "string" ? new TextEncoder().encode(content) : content, "b.yaml"),
    suite,
  );

Deno.test("a mistake is named with its line and a remedy", async () => {
  const good = `supply: { ${SUPPLY} }`;
  const mistakes: [string, RegExp][] = [
    [text(`suply: { ${SUPPLY} }`), /line 4: .*Did you mean "supply"/],
    [text(good, PSU.replace("scpi", "spci")), /line 2: .*Did you mean "scpi"/],
    [text(good, PSU.replace("rs-hmp", "rs-hpm")), /line 2: .*Did you mean "rs-hmp"/],
    [text(good, PSU.replace("address", "adress")), /line 2: .*Did you mean "address"/],
    [text(good, PSU.replace("127.0.0.1", "a b")), /line 2: .*HOST:PORT/],
    [text(good, `${PSU}, calibration_due: 31.1.2030`), /line 2: .*YYYY-MM-DD/],
    [text(good, PSU.replace(EXACT, "")), /line 4: .*uncertainty is unknown/],
    [text(good, PSU.replace("0.1 }", "0 }")), /line 2: .*no instrument is exact/],
    [text(good.replace("psu", "pus")), /line 4: .*Did you mean "psu"/],
    [text(good.replace("instrument", "instrumnet")), /line 4: .*Did you mean "instrument"/],
    [text(good.replace("output: 1", "output: 5")), /line 4: .*has 1 to 4/],
    [text(good.replace("output: 1,", "")), /line 4: .*say which one/],
    [text(good.replace(", current_limit: 1", "")), /line 4: .*current_limit: this setting is missing/],
    [text(`supply: { ${SUPPLY}, maks: 3 }`), /line 4: .*Did you mean "max"/],
    [text(`supply: { ${SUPPLY}, max: 16 V }`), /line 4: .*without unit/],
    [text(`supply: { ${SUPPLY}, max: 16, safe: 20 }`), /line 4: .*safe value cannot be set.*16 V/],
    [text(`${good}\n  other: { ${SUPPLY} }`), /line 5: .*supply already uses/],
    [text(`${good}\n  request: { ${SUPPLY}, volts: 12 }`), /line 5: .*supply already uses/],
    [text("supply: { fixed: 12 }"), /line 4: .*uncertainty is unknown/],
    [text(`supply: { fixed: 12, manual: true, ${EXACT} }`), /line 4: .*choose one/],
    [text(`supply: { fixed: 12, safe: "off", ${EXACT} }`), /line 4: .*add a "switch"/],
    [text("request: { fixed: 1 }"), /line 4: .*true or false/],
    [text("can: { manual: true }"), /line 4: .*one of: instrument/],
    [text("can: { instrument: psu }"), /line 4: .*gives only supply/],
    [text("amps: { instrument: psu }"), /line 4: .*gives no analogIn/],
    [text(`heat: { manual: true, min: 30, ${EXACT} }`), /line 4: .*safe value cannot be set/],
    [text(`cells: { fixed: 3.3, ${EXACT} }`), /line 4: .*how many cells/],
    [text(good, PSU, "safe_order: [suply]"), /line 5: .*Did you mean "supply"/],
    [text(good, PSU, "device: orion"), /line 5: .*wired for orion/],
    [text(good, PSU, "version: 2"), /line 5: .*newer Packproof/],
    [text(good, PSU, "emergency_stop: { coil: 1 }"), /line 5: .*instrument: this setting is missing/],
    [text(good, PSU.replace("127.0.0.1", "COM3")), /line 2: .*full path/],
    [text(good, PSU.replace(EXACT, "accuracy: 0.1")), /line 2: .*write it as \{ absolute/],
    [text(good, ownSupply('set: ["V {valeu}"]')), /line 2: .*Did you mean "value"/],
    [text(good, ownSupply('set: ["V\\n*RST"]')), /line 2: .*one line/],
    [text(good, ownSupply("set: [V]")), /line 2: .*needs "off"/],
    [text(good, ownSupply("set: [V 12], off: [OFF]")), /line 2: .*needs \{value\} in "set"/],
    [text(good, ownSupply('set: ["V {value}"], off: []')), /line 2: .*list a command/],
    [text(good, ownSupply('set: ["V {value};V?"], off: [OFF]')), /line 2: .*leave the query out/],
    [text(good, ownSupply('set: ["V {value}"], off: ["V {value}"]')), /line 2: .*has no value here/],
    [text(good, ownSupply('is_on: "A?;B?"')), /line 2: .*one query only/],
    [
      text(
        "heat: { instrument: psu }",
        ownSupply('unit: degF, set: ["T {value}"]').replace("supply", "analogOut"),
      ),
      /line 4: .*works in degF and the channel in degC/,
    ],
    ["", /line 1: .*has no channel/],
  ];
  for (const [content, message] of mistakes) {
    await assert.rejects(plan(content), { name: "InputError", message }, content);
  }
});

Deno.test("a bench file saved on Windows means the same", async () => {
  const clean = text(`supply: { ${SUPPLY}, max: 16 }`);
  const utf16 = new Uint8Array(
    Uint16Array.from(`\ufeff${clean.replaceAll("\n", "\r\n")}`, (c) => c.charCodeAt(0)).buffer,
  );
  assert.deepEqual((await plan(utf16)).channels[0].info, (await plan(clean)).channels[0].info);
});

Deno.test("an instrument's accuracy is carried through scale and offset", async () => {
  const meter = "driver: scpi, model: keysight-34461a, address: 127.0.0.1, accuracy: { absolute: 0.001, percent: 1 }";
  const { channels } = await plan(
    text("amps: { instrument: psu, function: volts, range: 10, scale: -100, offset: 250 }", meter),
  );
  // At 0 A the meter reads 2.5 V, give or take 0.026 V.
  assert.deepEqual(channels[0].info.accuracy, { absolute: 2.6, relative: 0.01 });
});
