import assert from "node:assert/strict";
import { basSimulator } from "../../drivers/simulated/bas/simulator.ts";
import { builtInProfile, loadProfile } from "../../formats/profile.ts";
import { drive } from "../../rig/outputs.ts";
import type { AnalogOutPort, OpenBench, OutputValue, SupplyPort } from "../../rig/ports.ts";
import { idsWith, simulate, type Trial } from "../../testing/simulate.ts";
import { basSuite } from "./suite.ts";

const run = (trial: Trial) => simulate(basSuite, basSimulator, trial);
const numbered = (group: string, ...numbers: number[]) =>
  numbers.map((n) => `BAS-${group}-${String(n).padStart(2, "0")}`);
const FRAME_CLAUSES = numbered("CAN", 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12);

/** Leaves a bench with some channels as they are, some fixed, and no others. */
function reducedTo(kept: string[], fixed: Record<string, OutputValue>) {
  return ({ ports }: OpenBench) => {
    for (const [name, port] of Object.entries(ports)) {
      if (name in fixed) {
        drive(port, fixed[name]);
        port.info = { fixed: fixed[name] };
      } else if (!kept.includes(name)) delete ports[name];
    }
  };
}

Deno.test("a run without stress, climate and operator takes six minutes at most", async () => {
  for (const metered of [true, false]) {
    for (let seed = 1; seed <= 10; seed++) {
      const outcome = await run({
        seed,
        only: ["BAS-CAN", "BAS-MODE", "BAS-WAKE", "BAS-MEAS", "BAS-DIAG", ...numbered("ELEC", 1, 2, 3, 4, 5, 6, 7)],
        alter: ({ ports }) =>
          ["operator", "climate", metered ? "" : "supplyCurrent"].forEach((name) => delete ports[name]),
      });
      assert.equal(idsWith("pass", outcome).length, metered ? 36 : 33);
      assert(outcome.duration <= 360, `${outcome.duration} s with seed ${seed}`);
    }
  }
});

Deno.test("CAN, a fixed supply and REQUEST tied high give the frame clauses, and nothing fails", async () => {
  for (const fixed of [{ supply: 12, request: true }, { supply: 13.8, request: true }]) {
    const outcome = await run({ alter: reducedTo(["can"], fixed) });
    assert.deepEqual(idsWith("pass", outcome), FRAME_CLAUSES);
    assert.equal(idsWith("not-run", outcome).length, 31);
    assert(outcome.duration < 30, `${outcome.duration} s`);
  }
});

Deno.test("two logic lines more give the first mode clauses, and catch a late start", async () => {
  const alter = reducedTo(["can", "request", "wake"], { supply: 12, aerosol: 0 });
  const outcome = await run({ alter });
  assert.deepEqual(idsWith("pass", outcome), [...FRAME_CLAUSES, ...numbered("MODE", 1, 2, 3)]);
  assert.equal(idsWith("not-run", outcome).length, 28);
  for (const defect of ["bas-starts-late", "bas-request-only-polled"]) {
    assert.deepEqual(idsWith("fail", await run({ alter, defect })), ["BAS-MODE-01"]);
  }
});

/** Makes the chamber close in on its setting over half a minute, and takes some channels away. */
function slowChamber(...without: string[]) {
  return ({ ports, clock }: OpenBench) => {
    const chamber = ports.aerosol as AnalogOutPort;
    let level = 0;
    const set = async (value: number) => {
      for (let second = 1; second <= 30; second++) {
        await clock.sleep(1);
        chamber.set(level = second < 30 ? level + (value - level) / 6 : value);
      }
    };
    ports.aerosol = { ...chamber, set };
    for (const name of without) delete ports[name];
  };
}

Deno.test("a chamber that takes half a minute to settle fails no sound sensor", async () => {
  assert.equal(idsWith("pass", await run({ alter: slowChamber() })).length, 43);
});

Deno.test("a slow chamber does not hide a late WAKE", async () => {
  const late = (...without: string[]) =>
    run({ only: ["BAS-WAKE-01"], defect: "bas-late-wake", alter: slowChamber(...without) });
  assert.deepEqual(idsWith("fail", await late()), ["BAS-WAKE-01"]);
  for (const without of [["target"], ["supplyCurrent"], ["target", "supplyCurrent"]]) {
    assert.deepEqual(idsWith("inconclusive", await late(...without)), ["BAS-WAKE-01"]);
  }
});

Deno.test("a sensor that stops sending with REQUEST tied high fails the period", async () => {
  const outcome = await run({
    alter(bench) {
      const supply = bench.ports.supply as SupplyPort;
      reducedTo(["can"], { supply: 12, request: true })(bench);
      bench.clock.after(9, () => supply.off());
    },
  });
  assert.deepEqual(idsWith("fail", outcome), ["BAS-CAN-04"]);
});

Deno.test("a WAKE line that is not connected passes no wake-up clause", async () => {
  const alter = ({ ports }: OpenBench) =>
    void (ports.wake = { kind: "digitalIn", info: {}, read: () => false, onEdge: () => () => {} });
  assert.deepEqual(idsWith("pass", await run({ only: ["BAS-WAKE"], alter })), []);
});

Deno.test("a sensor built to the other reading fails, and is told the setting", async () => {
  const cases: [setting: string, usual: unknown, other: unknown, clauses: string[]][] = [
    ["identifier", 0x3C4, 0x667, ["CAN-02"]],
    ["byte_order", "high_first", "low_first", ["CAN-05", "CAN-06"]],
    ["counter_byte", 6, 5, ["CAN-09", "CAN-10"]],
    ["byte_7", "crc", "eeprom_fault", ["CAN-11"]],
    ["can_with_request_low", "alarm_or_fault", "never", ["WAKE-02", "DIAG-04"]],
    ["wake_current", "table_4", "table_7", ["ELEC-06"]],
  ];
  for (const [setting, usual, other, names] of cases) {
    for (const [agreed, built] of [[usual, other], [other, usual]]) {
      const only = names.map((name) => `BAS-${name}`);
      const { clauses } = await run({ only, variant: { [setting]: agreed }, unitVariant: { [setting]: built } });
      for (const { id, verdict, reason } of clauses.filter(({ id }) => only.includes(id))) {
        assert.equal(verdict, "fail", `${id} with ${setting} ${built}`);
        assert.match(reason, new RegExp(`set ${setting}: ${setting === "identifier" ? "0x" : built}`));
      }
    }
  }
});

Deno.test("a sensor that leaves an alarm in the other way fails, and is told the setting", async () => {
  for (const [agreed, built, id] of [["self", "bms", "BAS-WAKE-05"], ["bms", "self", "BAS-WAKE-04"]]) {
    const trial = { variant: { alarm_release: agreed }, unitVariant: { alarm_release: built } };
    const outcome = await run({ only: ["BAS-WAKE"], ...trial });
    assert.deepEqual(idsWith("fail", outcome), [id]);
    assert.match(outcome.clauses.find((clause) => clause.id === id)!.reason, new RegExp(`alarm_release: ${built}`));
  }
});

Deno.test("the built-in profile holds the defaults", () => {
  const load = (file?: ReturnType<typeof builtInProfile>) => loadProfile(basSuite, file, { source: "bench" }).profile;
  assert.deepEqual(load(builtInProfile(basSuite)), load());
});

Deno.test("a profile that contradicts itself is refused", () => {
  const cases = [
    [{ crc: "CRC-8/AUTOSARR" }, /AUTOSAR/],
    [{ crc: { polynomial: 1 } }, /plain XOR/],
    [{ crc: "smbus", byte_7: "eeprom_fault" }, /no CRC/],
    [{ accuracy: "between_units" }, /reference_units_reading/],
    [{ test_volts: { over: 15 } }, /over/],
  ] as const;
  for (const [settings, words] of cases) {
    assert.throws(() => loadProfile(basSuite, builtInProfile(basSuite, settings), { source: "bench" }), words);
  }
});
