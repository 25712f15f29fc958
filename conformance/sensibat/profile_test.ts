import assert from "node:assert/strict";
import { builtInProfile, loadProfile } from "../../formats/profile.ts";
import { gatewayDbc } from "./gateway_dbc.ts";
import type { Profile } from "./profile.ts";
import { sensibatSuite } from "./suite.ts";

function load(changes: Record<string, unknown>, dbc?: string) {
  const file = dbc === undefined ? undefined : { name: "lab.dbc", bytes: new TextEncoder().encode(dbc) };
  return loadProfile(sensibatSuite, builtInProfile(sensibatSuite, changes), { source: "bench", dbc: file })
    .profile as Profile;
}

Deno.test("a real board needs a profile", () => {
  assert.throws(() => loadProfile(sensibatSuite, undefined, { source: "bench" }), /init profile --device sensibat/);
});

Deno.test("the report says when the values are examples", () => {
  const said = (example: boolean) => sensibatSuite.profile!.notes!(load({ example })).join(" ");
  assert.match(said(true), /are examples/);
  assert.doesNotMatch(said(false), /are examples/);
});

Deno.test("settings that contradict each other are refused", () => {
  const cases: [Record<string, unknown>, RegExp][] = [
    [{ matrix: { rows: 7 } }, /needs 5 values/],
    [{ matrix: { reference_ohms: Array(7).fill(1000) } }, /pattern/],
    [{ i2c: { module_addresses: [40, 40, 41, 42, 43, 44] } }, /its own address/],
    [{ cell_volts: { nominal: 4.5 } }, /between min and max/],
    [{ temperature: { curve: { percent_per_kelvin: 0.39 } } }, /either beta or percent_per_kelvin/],
    [{ sleep: { timeout_seconds: "soon" } }, /timeout_seconds/],
    [{ module: { signals: { row: "ElementReport.Raw" } } }, /module\.signals\.row.*Did you mean "Row"/],
    [{ module: { signals: { row: "CellReport.Cell" } } }, /must be in ElementReport/],
  ];
  for (const [changes, message] of cases) assert.throws(() => load(changes), { name: "InputError", message });
});

Deno.test("a lab's own DBC gives the frames, multiplexed ones too", async () => {
  const dbc = gatewayDbc.replace(
    /BO_ 1280 Switches[^]*?(?=BO_ 1296)/,
    `BO_ 1792 Command: 2 Master
 SG_ Kind M : 0|8@1+ (1,0) [0|0] "" Slave
 SG_ Load m1 : 8|8@1+ (1,0) [0|0] "" Slave
 SG_ Clock m2 : 8|8@1+ (1,0) [0|0] "" Slave
 SG_ Go m3 : 8|8@1+ (1,0) [0|0] "" Slave

`,
  );
  const { link } = load({
    module: { signals: { balance: "Command.Load", spare: "Command.Clock", scan: "Command.Go" } },
  }, dbc);
  const sent: number[][] = [];
  const can = { send: ({ id, data }: { id: number; data: Uint8Array }) => void sent.push([id, ...data]) };
  await link!.setSwitches({ can } as never, { balance: 4, spare: 33 });
  assert.deepEqual(sent, [[0x700, 1, 4], [0x700, 2, 33]]);
  assert.throws(() => load({}, dbc), /lab\.dbc has no message Switches/);
  assert.throws(() => load({}, gatewayDbc.replace("0|6@1+", "0|4@1+")), /module\.signals\.balance.*4 bits/);
});
