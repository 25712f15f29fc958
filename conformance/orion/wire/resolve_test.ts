import assert from "node:assert/strict";
import { builtInProfile, loadProfile } from "../../../formats/profile.ts";
import { InputError } from "../../../rig/errors.ts";
import { shared, testWith } from "../../../testing/prerequisites.ts";
import { orionSuite } from "../suite.ts";
import { findSource, resolveWire } from "./mod.ts";
import { decoderOf } from "./sources.ts";

const data = ["data/orion"];
const file = (text) => ({ name: "unit.dbc", bytes: new TextEncoder().encode(text) });
const real = (name) => ({ name, bytes: Deno.readFileSync(shared(`data/orion/${name}`)) });
const fromDbc = (dbc) => resolveWire(undefined, { source: "capture", dbc });
const load = (variant, dbc) =>
  loadProfile(orionSuite, builtInProfile(orionSuite, variant), { source: "bench", dbc }).profile;

function decode(wire, id, hex) {
  const { signals } = wire.messages.find((message) => message.id === id);
  const values = signals.map((signal) => [signal.name, decoderOf(signal)(Uint8Array.fromHex(hex))]);
  return Object.fromEntries(values.filter(([, value]) => !Number.isNaN(value)));
}

testWith({ data }, "the export's known faults are mended and noted", () => {
  const wire = fromDbc(real("weev.dbc"));
  assert.deepEqual(decode(wire, 0x6B1, "0066010A12FB0000"), {
    Pack_DCL: 102,
    Pack_CCL: 266,
    High_Temperature: 18,
    Low_Temperature: -5,
  });
  const status = decode(wire, 0x6B0, "FF9C0B8DB5086100");
  assert.deepEqual([status.Pack_Current, status.Discharge_Relay, status.Charge_Relay, status.MultiPurpose_Output_2], [
    -10,
    1,
    0,
    1,
  ]);
  assert.deepEqual(wire.messages.slice(0, 4).map(({ checksum }) => checksum?.start), [0xB8, 0xB9, 0, undefined]);
  assert.deepEqual([wire.messages[0].period, wire.cellBroadcast.period], [1, 0.5]);
  assert.ok(!wire.messages.some(({ id }) => id === 0x357), "0x357 is sent to the unit");
  for (const words of [/byte 2 alone/, /declared unsigned/, /start of the sum/, /too narrow/]) {
    assert.match(wire.notes.join("\n"), words);
  }
});

testWith({ data }, "messages that share an identifier are told apart by their constant", () => {
  const wire = fromDbc(real("ksu-bms-profile.dbc"));
  assert.deepEqual(decode(wire, 0x1806E6F4, "A08C187900000003"), { High_Cell_Voltage: 3.6, Low_Cell_Voltage: 3.1 });
  assert.deepEqual(decode(wire, 0x1806E6F4, "0000320000000001"), { Pack_CCL: 5 });
});

testWith({ data }, "a DBC file gives the layouts, and the profile the modes", () => {
  const profile = load(undefined, real("align-ar23.dbc"));
  assert.equal(profile.wire.messages.find(({ id }) => id === 0x1806E5F4).mode, "charge");
  assert.equal(findSource(profile, "Pack_DCL").id, 0x6B1, "0x202 is faster, but may be on interface 2");
  assert.equal(findSource(profile, "High_Cell_Voltage").id, 0xF033);
  assert.match(profile.wire.notes.at(-1), /lacks 0x6B2, 0x6B3/);
});

Deno.test("in a whole vehicle's DBC file only the unit's messages count", () => {
  const other = 'BO_ 1 Motor: 8 Inverter\n SG_ High_Temperature : 0|8@1+ (1,0) [0|0] "" Dash\n';
  const unit = 'BO_ 2 Limits: 8 Battery\n SG_ Pack_DCL : 0|16@1+ (1,0) [0|0] "" Dash\n';
  assert.deepEqual(fromDbc(file(other + unit)).messages.map(({ id }) => id), [2]);
  assert.throws(() => fromDbc(file("BO_ 1 Motor: 8 Inverter\n")), /unit.dbc: no message in it is an Orion's/);
});

Deno.test("a profile's messages are checked", () => {
  const message = (more) => ({ id: 0x100, period_ms: 8, ...more });
  const refusals = [
    [
      [message({ checksum: "bytes_only", signals: [{ name: "Pack_DCL", byte: 6, bytes: 2 }] })],
      /runs past the 7 data bytes/,
    ],
    [
      [message({ signals: [{ name: "Pack_SOC", byte: 0 }, { name: "Charge_Relay", byte: 0, bit: 3 }] })],
      /overlaps Pack_SOC/,
    ],
    [[message({ signals: [{ name: "Pack_Dcl", byte: 0 }] })], /Pack_DCL/],
    [[message({ id: 0x800, extended: false })], /does not fit in 11 bits/],
    [[message(), message()], /0x100 is listed twice/],
    [Array.from({ length: 16 }, (_, id) => message({ id })), /15/],
  ];
  for (const [messages, words] of refusals) {
    assert.throws(
      () => load({ can: { messages } }),
      (error) => error instanceof InputError && words.test(error.message),
      `${words}`,
    );
  }
});
