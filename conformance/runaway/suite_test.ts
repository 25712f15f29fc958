import assert from "node:assert/strict";
import { runawaySimulator } from "../../drivers/simulated/runaway/simulator.ts";
import { builtInProfile, loadProfile } from "../../formats/profile.ts";
import { frameText } from "../../rig/frame.ts";
import type { CanPort, OpenBench, SupplyPort } from "../../rig/ports.ts";
import { idsWith, simulate, type Trial } from "../../testing/simulate.ts";
import { BUILT_IN_DBC } from "./built_in_dbc.ts";
import type { Profile } from "./profile.ts";
import { around } from "./scenario.ts";
import { runawaySuite } from "./suite.ts";
import { changed, nominalValues } from "./trial.ts";

const run = (trial: Trial) => simulate(runawaySuite, runawaySimulator, trial);
const file = (text: string) => ({ name: "ecu.dbc", bytes: new TextEncoder().encode(text) });
const load = (settings: Record<string, unknown>, dbc?: string) =>
  loadProfile(runawaySuite, builtInProfile(runawaySuite, settings), {
    source: "bench",
    dbc: dbc ? file(dbc) : undefined,
  }).profile as Profile;

function alwaysOn({ ports }: OpenBench) {
  (ports.supply as SupplyPort).on(12);
  delete ports.supply;
}

Deno.test("an ECU whose supply the rig cannot switch passes on CAN alone", async () => {
  assert.equal(idsWith("pass", await run({ alter: alwaysOn })).length, 23);
});

Deno.test("the inputs go out on a fixed grid while the procedure changes them", async () => {
  const sent: { t: number; text: string }[] = [];
  await run({
    only: ["RUN-DET-04"],
    alter({ ports, clock }) {
      const can = ports.can as CanPort;
      const send = can.send.bind(can);
      can.send = (frame) => {
        if (frame.id === 0x101) sent.push({ t: clock.now(), text: frameText(frame) });
        return send(frame);
      };
    },
  });
  assert.equal(new Set(sent.map(({ text }) => text)).size, 22);
  sent.forEach(({ t }, cycle) => assert(Math.abs(t - sent[0].t - 0.1 * cycle) < 1e-6));
});

Deno.test("with every parameter fixed, the rest is judged by power cycles and nothing fails", async () => {
  const fixed_parameters = [
    "pack_map",
    "oscillation_cycles",
    "oscillation_ratio",
    "threshold",
    "unit_disabled",
    "release_detected",
    "release_warning",
  ];
  const outcome = await run({ variant: { fixed_parameters } });
  const left = ["PARM-01", "OSC-02", "LOCK-01", "LOCK-02", "LOCK-03", "MODE-01", "MODE-02"].map((id) => `RUN-${id}`);
  assert.deepEqual(idsWith("not-run", outcome), left);
  assert.equal(idsWith("pass", outcome).length, 16);
});

Deno.test("a controller built without gas sensors is not held to the gas clauses", async () => {
  const outcome = await run({ variant: { parameters: { unit_disabled: true }, fixed_parameters: ["unit_disabled"] } });
  assert.deepEqual(idsWith("not-run", outcome), ["RUN-PARM-01"]);
  assert.deepEqual([idsWith("not-applicable", outcome).length, idsWith("pass", outcome).length], [8, 14]);
});

Deno.test("a latch that cannot be cleared passes no later trial", async () => {
  const outcome = await run({ only: ["RUN-DET-02"], defect: "runaway-latch-stuck", alter: alwaysOn });
  assert.deepEqual(idsWith("inconclusive", outcome), ["RUN-DET-02"]);
});

Deno.test("an ECU that falls silent under test fails", async () => {
  const alter = ({ ports, clock }: OpenBench) => void clock.at(6, () => (ports.supply as SupplyPort).off());
  assert.deepEqual(idsWith("fail", await run({ only: ["RUN-DET-01"], alter })), ["RUN-DET-01"]);
});

Deno.test("a DBC file that lacks a port, or cannot hold a range, fails the interface clauses", async () => {
  const text = BUILT_IN_DBC.replace("BatPkgThermEve_16 ", "Spare ").replace(
    "HvtrdCanCycNoToDetOscn : 16|16",
    "HvtrdCanCycNoToDetOscn : 16|6",
  );
  const outcome = await run({ only: ["RUN-PORT-01", "RUN-PARM-01", "RUN-DET-04", "RUN-DET-05"], dbc: file(text) });
  assert.deepEqual([idsWith("fail", outcome), idsWith("pass", outcome)], [["RUN-PORT-01", "RUN-PARM-01"], [
    "RUN-DET-05",
  ]]);
  assert.match(outcome.clauses[0].reason, /no signal BatPkgThermEve_16/);
  assert.match(outcome.clauses[2].reason, /cannot hold 100/);
});

Deno.test("scaled, big-endian, multiplexed readings go out page by page", async () => {
  const pages = Array.from(
    { length: 16 },
    (_, i) => ` SG_ Gas${String(i).padStart(2, "0")} m${i} : 15|16@0+ (4,0) [0|0] "ppm" X`,
  );
  const dbc = `${BUILT_IN_DBC}\nBO_ 2147484160 Gas: 4 Rig\n SG_ Page M : 0|8@1+ (1,0) [0|15] "" X\n${
    pages.join("\n")
  }\n SG_ Valid : 24|8@1+ (1,0) [0|0] "" X\n`;
  const variant = { ecu: { signals: { readings: "Gas.Gas{00..15}" }, constants: { Valid: 0xA5 } } };
  const profile = load(variant, dbc);
  const frames = profile.signals!.encoder()(changed(nominalValues(profile), { readings: { 15: 2004 } })).filter((
    { extended },
  ) => extended);
  assert.deepEqual([frames.length, frameText(frames[0]), frameText(frames[15])], [
    16,
    "00000200#000019A5",
    "00000200#0F01F5A5",
  ]);
  assert.deepEqual(around(2000, profile.signals!), { under: 1996, at: 2000, over: 2004 });
  assert.deepEqual(around(2003, profile.signals!), { under: 2000, at: 2000, over: 2004 });
  assert.deepEqual(idsWith("not-applicable", await run({ only: ["RUN-FAIL-03"], variant, dbc: file(dbc) })), [
    "RUN-FAIL-03",
  ]);
});

const GUARDED_DBC = BUILT_IN_DBC.replace(
  " SG_ VsmSt ",
  ' SG_ Alive : 48|4@1+ (1,0) [0|15] "" X\n SG_ Check : 63|8@0+ (1,0) [0|255] "" X\n SG_ VsmSt ',
);

Deno.test("an input message carries its alive counter and its check byte in every cycle", async () => {
  const j1850 = (bytes: number[]) => {
    let register = 0xFF;
    for (const byte of bytes) {
      register ^= byte;
      for (let bit = 0; bit < 8; bit++) register = (register << 1 ^ (register >> 7) * 0x1D) & 0xFF;
    }
    return register ^ 0xFF;
  };
  const algorithms = {
    "CRC-8/SAE-J1850": j1850,
    sum: (bytes: number[]) => bytes.reduce((a, b) => a + b) % 256,
    xor: (bytes: number[]) => bytes.reduce((a, b) => a ^ b),
  };
  for (const [algorithm, expected] of Object.entries(algorithms)) {
    const sent: number[][] = [];
    const outcome = await run({
      only: ["RUN-DET-01"],
      dbc: file(GUARDED_DBC),
      variant: { ecu: { counters: { Alive: 14 }, checksums: { Check: { algorithm, prefix: [0xF3, 1] } } } },
      alter({ ports }) {
        const can = ports.can as CanPort;
        const send = can.send.bind(can);
        can.send = (frame) => {
          if (frame.id === 0x100) sent.push([...frame.data]);
          return send(frame);
        };
      },
    });
    assert.deepEqual(idsWith("pass", outcome), ["RUN-DET-01"]);
    assert(sent.length > 100);
    sent.forEach((bytes, cycle) =>
      assert.deepEqual(bytes.slice(6), [cycle % 15, expected([0xF3, 1, ...bytes.slice(0, 7)])])
    );
  }
});

Deno.test("a counter or a check byte that its signal cannot hold is refused", () => {
  const cases = [
    [{ counters: { Alive: 16 } }, /Alive cannot hold 16/],
    [{ counters: { Alife: 15 } }, /no signal Alife/],
    [{ checksums: { Alive: { algorithm: "xor" } } }, /not one whole byte/],
    [{ checksums: { Check: { algorithm: "CRC-8/SAE-J185" } } }, /SAE-J1850/],
  ] as const;
  for (const [ecu, words] of cases) assert.throws(() => load({ ecu }, GUARDED_DBC), words);
});

Deno.test("a profile that cannot be right is refused with the remedy", () => {
  assert.throws(() => loadProfile(runawaySuite, undefined, { source: "bench" }), /init profile --device runaway/);
  const cases = [
    [{ ecu: { signals: { readings: "Gas_{1..16}" } } }, /no signal Gas_1.*--dbc/s],
    [{ ecu: { signals: { bad_system: "DiagcWarn" } } }, /both inputs and outputs/],
    [{ enums: { event_status: { high_risk: 2 } } }, /a value of its own/],
    [{ clean_air: 2000 }, /below parameters.threshold/],
    [{ library: { inputs: { members: { reading: "single[16]" } } } }, /readings/],
  ] as const;
  for (const [settings, words] of cases) assert.throws(() => load(settings), words);
});
