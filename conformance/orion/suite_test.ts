import assert from "node:assert/strict";
import { orionSimulator } from "../../drivers/simulated/orion/simulator.ts";
import type { OpenBench } from "../../rig/ports.ts";
import type { ClauseResult } from "../../rig/result.ts";
import { packproof, scratchFolder } from "../../testing/packproof.ts";
import { idsWith, simulate, type Trial } from "../../testing/simulate.ts";
import { VARIANTS } from "./profile_variants.ts";
import { orionSuite } from "./suite.ts";

const run = (trial: Trial) => simulate(orionSuite, orionSimulator, trial);
const PROTECTION = ["ORI-MODE", "ORI-LIM", "ORI-RLY", "ORI-SAFE", "ORI-IO"];

/** The clauses with any other verdict than these, with their reasons. */
function others({ clauses }: { clauses: ClauseResult[] }, ...allowed: string[]) {
  return clauses.filter(({ verdict, reason }) => !allowed.includes(verdict) && reason !== "not selected")
    .map(({ id, verdict, reason }) => `${id} ${verdict}: ${reason}`);
}

/** Takes channels off the bench. The unit keeps what a pack at rest would give it there. */
function remove({ ports }: OpenBench, gone: (name: string, kind: string) => boolean) {
  for (const [name, port] of Object.entries(ports).filter(([name, { kind }]) => gone(name, kind))) {
    const resting = orionSuite.channels[name].safe;
    if (port.kind === "analogOut" && typeof resting === "number") port.set(resting);
    delete ports[name];
  }
}

Deno.test("the command line judges all 102 clauses, and the simulated unit passes", async () => {
  using out = scratchFolder();
  const { code, stdout, stderr } = await packproof([
    "run",
    "--device",
    "orion",
    "--json",
    "--no-site",
    "--out",
    out.path,
  ]);
  assert.equal(code, 0, stderr);
  const [result] = JSON.parse(stdout).runs;
  assert.equal(result.clauses.length, 102);
  assert.deepEqual(others(result, "pass", "not-applicable"), []);
  assert.ok(idsWith("not-applicable", result).length <= 10);
});

for (const variant of Object.keys(VARIANTS)) {
  Deno.test(`a sound unit passes under the variant ${variant}`, async () => {
    assert.deepEqual(others(await run({ variant, seed: 7 }), "pass", "not-applicable"), []);
  });
}

Deno.test("a sound unit passes where its settings get in the way of the usual test points", async () => {
  const cases: [string[], Record<string, unknown>][] = [
    [["ORI-LIM-01", "ORI-LIM-10"], { discharge_limit: { by_soc: { threshold_pct: 60 } } }],
    [["ORI-RLY-08"], { charge_limit: { by_soc: { threshold_pct: 90, a_per_pct: 10 } } }],
    [["ORI-IO-03", "ORI-IO-05"], { fan: { on_c: 20 } }],
    [["ORI-IO-12"], { outputs: { output2: "low_soc", low_soc: { on_pct: 44, off_pct: 46 } } }],
    [["ORI-MODE-03"], { charge_limit: { while_charging_a: 3 }, test: { enforcement_a: 3 } }],
  ];
  for (const [only, variant] of cases) assert.deepEqual(idsWith("pass", await run({ variant, only })), only);
});

Deno.test("a unit of another chemistry, with 96 cells and other messages, fails under the wrong profile", async () => {
  const result = await run({ unitVariant: "nmc-96", only: ["ORI-CAN-01", "ORI-LIM-01", "ORI-LIM-02", "ORI-LIM-07"] });
  assert.deepEqual(idsWith("pass", result), []);
  assert.deepEqual(idsWith("error", result), []);
  assert.ok(idsWith("fail", result).length > 0);
});

Deno.test("one setting that differs from the profile fails the clause about it", async () => {
  const cases: [string, Record<string, unknown>][] = [
    ["ORI-LIM-01", { discharge_limit: { continuous_a: 102 } }],
    ["ORI-LIM-04", { discharge_limit: { by_soc: { a_per_pct: 4 } } }],
    ["ORI-LIM-05", { cells: { min_v: 2.48 } }],
    ["ORI-LIM-06", { pack: { max_v: 43.5 } }],
    ["ORI-LIM-10", { charge_limit: { pulse: { time_s: 3 } } }],
    ["ORI-RLY-04", { discharge_limit: { over_current_margin_a: 15 } }],
    ["ORI-RLY-05", { relays: { discharge: { returns: { soc_pct: 35 } } } }],
    ["ORI-RLY-06", { relays: { most_returns_per_minute: 4 } }],
    ["ORI-RLY-09", { relays: { charger_safety: { returns: "always" } } }],
    ["ORI-SAFE-03", { failsafe: { voltage_ramp_s: 5 } }],
    ["ORI-SAFE-13", { isolation: { fault_ohm: 150_000 } }],
    ["ORI-MODE-03", { cells: { max_while_charging_v: 3.7 } }],
    ["ORI-MODE-04", { interlock: { stops_discharge: false } }],
    ["ORI-IO-01", { charge_limit: { analog_max_a: 130 } }],
    ["ORI-IO-12", { outputs: { low_temperature: { off_c: 7 } } }],
    ["ORI-IO-14", { outputs: { contactor: { max_c: null } } }],
  ];
  for (const [id, unitVariant] of cases) {
    assert.deepEqual(idsWith("fail", await run({ unitVariant, only: [id] })), [id]);
  }
});

Deno.test("a temperature table that never reaches zero is reported and does not pass, though the unit follows it", async () => {
  const variant = { charge_limit: { by_temperature_a: [[15, 30], [20, 100], [25, 100], [30, 100], [35, 0]] } };
  const result = await run({ variant, only: ["ORI-LIM-02", "ORI-LIM-03"] });
  assert.deepEqual([idsWith("pass", result), idsWith("inconclusive", result)], [["ORI-LIM-02"], ["ORI-LIM-03"]]);
  assert.match(others(result, "pass").join(), /charge_limit\.by_temperature_a never reaches zero when cold/);
});

Deno.test("with cells and power fixed, the played module gives the whole temperature curve", async () => {
  const { clauses } = await run({
    only: ["ORI-LIM-02", "ORI-CAN-08", "ORI-RLY-02"],
    alter(bench) {
      const { readyPower, cells } = bench.ports;
      assert.ok(readyPower.kind === "supply" && cells.kind === "cells");
      remove(bench, (name) => !["can", "readyPower", "cells"].includes(name));
      cells.set(Array(12).fill(3.3));
      readyPower.on(12);
      cells.info = { fixed: 3.3, count: 12 };
      readyPower.info = { fixed: 12 };
    },
  });
  const [diagnostics, table, relay] = clauses.filter(({ reason }) => reason !== "not selected");
  assert.deepEqual([diagnostics.verdict, table.verdict, relay.verdict], ["pass", "pass", "not-run"]);
  const [curve] = table.figures.filter((figure) => figure.kind === "curve");
  const [expected, measured] = curve.series.map(({ points }) => points);
  assert.deepEqual(measured, expected);
  assert.deepEqual(measured.filter(([celsius]) => celsius > 45 && celsius < 50), [[47, 110], [48, 70]]);
});

Deno.test("with no pins, resistors or operator, only what a capture could show passes on CAN", async () => {
  const result = await run({
    only: PROTECTION,
    alter: (bench) =>
      remove(bench, (name, kind) => ["digitalIn", "operator"].includes(kind) || /^thermistor/.test(name)),
  });
  assert.deepEqual(others(result, "pass", "not-run", "not-applicable"), []);
  const relay = result.clauses.find(({ id }) => id === "ORI-RLY-02")!;
  assert.equal(relay.verdict, "pass");
  assert.match(relay.notes.join(), /state on CAN, not on their pins/);
  const unseen = ["RLY-01", "RLY-04", "SAFE-01", "SAFE-06", "SAFE-12", "IO-14"].map((id) => `ORI-${id}`);
  assert.deepEqual(unseen.filter((id) => !idsWith("not-run", result).includes(id)), []);
});

Deno.test("an output whose pin is not watched still fails by its state on CAN", async () => {
  const result = await run({
    only: ["ORI-RLY-10"],
    defect: "orion-discharge-without-ready",
    alter: (bench) => remove(bench, (_, kind) => kind === "digitalIn"),
  });
  assert.deepEqual(idsWith("fail", result), ["ORI-RLY-10"]);
});

Deno.test("no cell goes above 5 V unless stress is allowed, whatever the current", async () => {
  let highest = 0;
  const result = await run({
    only: ["ORI-SAFE-02", "ORI-MEAS-05", "ORI-LIM-06"],
    variant: { cells: { resistance_mohm: [[25, 30]] } },
    stress: false,
    alter({ ports: { cells } }) {
      assert.ok(cells.kind === "cells");
      const set = cells.set.bind(cells);
      cells.set = (volts) => (highest = Math.max(highest, ...volts), set(volts));
    },
  });
  assert.ok(highest > 4.5 && highest <= 5, `${highest} V`);
  assert.match(others(result, "pass").join(), /ORI-SAFE-02 not-run: it is a stress test/);
});

Deno.test("a sound unit passes on a bench with slow, coarse instruments and polled inputs", async () => {
  const result = await run({
    only: PROTECTION,
    alter({ ports, clock }) {
      const slow = <A extends unknown[]>(call: (...values: A) => unknown) => async (...values: A) => {
        await clock.sleep(0.02);
        call(...values);
        await clock.sleep(0.02);
      };
      for (const port of Object.values(ports)) {
        if (port.kind === "digitalIn") port.onEdge = undefined;
        if (port.kind === "supply") Object.assign(port, { on: slow(port.on), off: slow(port.off) });
        if (port.kind === "analogOut") port.set = slow(port.set);
        if (port.kind === "cells") {
          Object.assign(port, { set: slow(port.set), info: { ...port.info, accuracy: { absolute: 0.001 } } });
        }
      }
    },
  });
  assert.deepEqual(others(result, "pass", "not-applicable"), []);
});

Deno.test("a unit that falls silent during a clause passes none and breaks no judge", async () => {
  const result = await run({
    only: PROTECTION,
    alter({ ports: { can }, clock }) {
      assert.ok(can.kind === "can");
      const listen = can.listen.bind(can);
      can.listen = (listener) => {
        const end = clock.now() + 1.6;
        return listen({ ...listener, frame: (frame) => clock.now() < end ? listener.frame(frame) : undefined });
      };
    },
  });
  assert.deepEqual([idsWith("pass", result), idsWith("error", result)], [[], []]);
});
