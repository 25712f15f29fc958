import assert from "node:assert/strict";
import { sensibatSimulator } from "../../drivers/simulated/sensibat/simulator.ts";
import { Random } from "../../drivers/simulated/random.ts";
import type { AnalogInPort, CellsPort, OpenBench } from "../../rig/ports.ts";
import { idsWith, simulate, type Trial } from "../../testing/simulate.ts";
import { sensibatSuite } from "./suite.ts";

const run = (trial: Trial) => simulate(sensibatSuite, sensibatSimulator, trial);
const one = async (id: string, trial: Trial = {}) =>
  (await run({ ...trial, only: [id] })).clauses.find((clause) => clause.id === id)!;

function keepOnly(...names: string[]) {
  return ({ ports }: OpenBench) => {
    for (const name of Object.keys(ports)) if (!names.includes(name)) delete ports[name];
  };
}

/** A meter with no timer of its own, whose answer comes some time after it measured. */
function slowMeter(name: string, seconds: (random: Random) => number) {
  return ({ ports, clock }: OpenBench) => {
    const [{ info, read }, random] = [ports[name] as AnalogInPort, new Random(7)];
    ports[name] = {
      kind: "analogIn",
      info,
      async read() {
        const value = read();
        await clock.sleep(seconds(random));
        return value;
      },
    };
  };
}

function withFacts(change: (facts: Record<string, number[][]>) => void) {
  return ({ ports }: OpenBench) => {
    const facts = structuredClone(ports.fixture.info.facts) as Record<string, number[][]>;
    change(facts);
    ports.fixture.info.facts = facts;
  };
}

Deno.test("a failure names the row and column, and its map shows that element alone", async () => {
  const { reason, figures } = await one("SEN-TEMP-01", { defect: "sensibat-element-reads-high" });
  assert.match(reason, /resistance error: 2\.\d+ ± .* \(row 3, column 1, /);
  const map = figures.find((figure) => figure.kind === "heatMap")!;
  assert.deepEqual(map.values.map((row) => row.length), [7, 7, 7, 7, 7]);
  const outside = map.values.flatMap((line, row) =>
    line.flatMap((value, column) => value! > map.high! ? [[row, column]] : [])
  );
  assert.deepEqual(outside, [[3, 1]]);
});

Deno.test("a module's failure names the cell too", async () => {
  assert.match(
    (await one("SEN-MOD-01", { defect: "sensibat-drops-last-column" })).reason,
    /410.*cell 5, row 0, column 6/,
  );
  assert.match((await one("SEN-MOD-01", { defect: "sensibat-crossed-cells" })).reason, /cell 1 came under cell 0/);
});

Deno.test("a missing and a doubled element are named", async () => {
  const { reason } = await one("SEN-SCAN-05", { defect: "sensibat-doubled-resistor" });
  assert.match(reason, /never reached: 1.*row 3, column 2.*more than once: 1.*row 2, column 2/);
});

Deno.test("every limit with a unit is agreed in the profile", async () => {
  const limited = (await run({})).clauses.flatMap(({ measurements }) => measurements).filter(({ unit }) => unit);
  assert.ok(limited.length > 20);
  assert.deepEqual(limited.filter(({ origin }) => origin !== "profile"), []);
});

Deno.test("a fixed supply, two lines, a voltmeter and I2C judge the scan and both matrices", async () => {
  const outcome = await run({
    alter(bench) {
      keepOnly("cell", "clk", "enable", "lowerVolts", "i2c", "fixture")(bench);
      if (bench.ports.cell.kind === "supply") bench.ports.cell.on(3.9);
      bench.ports.cell.info.fixed = 3.9;
    },
  });
  const passed = "SCAN-01 SCAN-02 SCAN-03 SCAN-04 SCAN-05 SCAN-07 TEMP-01 TEMP-04 PRES-01 PRES-02 PRES-03 PRES-05";
  assert.deepEqual(idsWith("pass", outcome), passed.split(" ").map((id) => `SEN-${id}`));
  assert.equal(idsWith("not-run", outcome).length, 18);
});

Deno.test("the free-running scan is followed by a slow meter that now and then stalls", async () => {
  const alter = slowMeter("lowerVolts", (random) => random.next() < 0.01 ? 0.3 : random.between(0.02, 0.05));
  for (const seed of [1, 2, 3]) assert.equal((await one("SEN-SCAN-06", { seed, alter })).verdict, "pass");
  assert.equal((await one("SEN-SCAN-06", { alter, defect: "sensibat-doubled-resistor" })).verdict, "fail");
});

Deno.test("a meter so slow that the circuit sleeps fails nothing", async () => {
  const only = ["SEN-SCAN", "SEN-TEMP", "SEN-PRES", "SEN-VOLT"];
  const outcome = await run({ only, alter: slowMeter("lowerVolts", (random) => random.next() < 0.2 ? 12 : 0.5) });
  assert.equal(idsWith("inconclusive", outcome).length, 18);
});

Deno.test("a circuit that slept while a relay was set by hand is woken", async () => {
  const alter = ({ ports, clock }: OpenBench) => {
    const relay = ports.resistorSwitch;
    if (relay.kind !== "digitalOut") return;
    ports.resistorSwitch = {
      ...relay,
      set: (level: boolean) => level ? clock.sleep(60).then(() => relay.set(level)) : relay.set(level),
    };
  };
  assert.equal((await one("SEN-TEMP-03", { alter })).verdict, "pass");
});

Deno.test("cell voltages are held against the read-back where there is one", async () => {
  const source = (gives: (volts: number) => number, readsBack = true) => ({ ports }: OpenBench) => {
    const cells = ports.cells as CellsPort;
    ports.cells = {
      ...cells,
      set: (volts: readonly number[]) => cells.set(volts.map(gives)),
      voltages: readsBack ? cells.voltages : undefined,
    };
  };
  const verdict = async (alter: Trial["alter"]) => (await one("SEN-MOD-02", { alter })).verdict;
  assert.equal(await verdict(source((volts) => volts - 0.03)), "pass");
  assert.equal(await verdict(source((volts) => volts, false)), "pass");
  assert.equal(await verdict(source(() => 3.7)), "inconclusive");
});

Deno.test("a reversed ammeter does not hide a board that drains its cell", async () => {
  const alter = ({ ports }: OpenBench) => {
    const { info, read } = ports.cellCurrent as AnalogInPort;
    ports.cellCurrent = { kind: "analogIn", info, read: async () => -await read() };
  };
  assert.equal((await one("SEN-PWR-02", { alter, defect: "sensibat-drains-cell" })).verdict, "inconclusive");
});

Deno.test("a coarse voltmeter gives no verdict on resistances", async () => {
  const alter = ({ ports }: OpenBench) => void (ports.lowerVolts.info.accuracy = { absolute: 0.04 });
  const outcome = await run({ only: ["SEN-SCAN-02", "SEN-SCAN-05", "SEN-TEMP-01"], alter });
  assert.equal(idsWith("inconclusive", outcome).length, 3);
});

Deno.test("a fixture that cannot serve says why", async () => {
  const misshapen = await one("SEN-TEMP-01", { alter: withFacts(({ ohms }) => ohms[2].pop()) });
  assert.equal(misshapen.verdict, "not-run");
  assert.match(misshapen.reason, /5 rows of 7 values/);
  const twins = await one("SEN-SCAN-05", { alter: withFacts(({ ohms }) => ohms[0][0] = ohms[1][1]) });
  assert.equal(twins.verdict, "inconclusive");
  assert.match(twins.reason, /4 % apart/);
});

Deno.test("a board that fits the other clock edge is told so", async () => {
  const { verdict, reason } = await one("SEN-SCAN-01", { unitVariant: "falling-edge" });
  assert.equal(verdict, "fail");
  assert.match(reason, /set clock_edge/);
});

Deno.test("a board built otherwise than its profile fails", async () => {
  const cases = {
    "skips-unused": "SEN-SCAN-03",
    "ignores-unused": "SEN-SCAN-02",
    "enable-resets": "SEN-SCAN-07",
    "block-registers": "SEN-I2C-01",
  };
  for (const [unitVariant, id] of Object.entries(cases)) {
    assert.equal((await one(id, { unitVariant })).verdict, "fail", unitVariant);
  }
  for (const variant of ["enable-resets", "enable-runs"]) {
    assert.equal((await one("SEN-SCAN-07", { variant, flaws: { quirk: "ignores-enable" } })).verdict, "fail", variant);
  }
});
