import assert from "node:assert/strict";
import { packproof } from "../testing/packproof.ts";
import { exampleBench, SimulatedLab } from "../testing/simulated_lab.ts";

type Clause = { id: string; outlook: string; reason?: string };

Deno.test("doctor names the instruments and what can run, and changes no output", async () => {
  const bench = exampleBench("bas-full").replace("2030-01-31", "2001-01-31").replace("max: 24 }", "max: 16 }")
    .replace(/^ {2}target:.*\n/m, "");
  await using lab = await SimulatedLab.start(bench);
  const before = lab.events.length;
  const { code, stdout } = await packproof(["doctor", "--bench", lab.bench, "--json"]);
  assert.equal(code, 0);
  const { instruments, clauses, warnings, seconds } = JSON.parse(stdout);
  assert.match(instruments[1].identity, /E36313A/);
  assert.match(warnings[0], /psu: its calibration is overdue/);
  const of = (id: string) => {
    const { outlook, reason } = clauses.find((clause: Clause) => clause.id === id);
    return `${outlook}: ${reason}`;
  };
  assert.match(of("BAS-MODE-01"), /^runs/);
  assert.match(of("BAS-MEAS-03"), /^not-run: the bench lacks target/);
  assert.match(of("BAS-DIAG-02"), /^not-run: .*the bench limit is 16 V/);
  assert.match(of("BAS-ELEC-08"), /^not-run: .*--stress/);
  assert.ok(seconds > 60);

  await lab.control("unplug psu");
  await lab.control("press");
  const broken = await packproof(["doctor", "--bench", lab.bench]);
  assert.equal(broken.code, 3);
  assert.match(broken.stdout, /psu +scpi: NOT REACHED[^]*line 9: instruments.psu: cannot connect[^]*stop is pressed/);
  await lab.control("release");
  assert.deepEqual(lab.events.slice(before).filter(({ event }) => event === "output"), []);
});
