// The example benches in real time: `run` through the drivers, against `simulate` in another process.
import assert from "node:assert/strict";
import { join } from "node:path";
import { builtInProfile } from "../formats/profile.ts";
import { packproof, scratchFolder } from "../testing/packproof.ts";
import { sideBySide } from "../testing/served_bench.ts";
import { exampleBench, SimulatedLab } from "../testing/simulated_lab.ts";
import { Devices } from "./devices.ts";

const devices = await Devices.load();

interface Trial {
  edit?(bench: string): string;
  /** Settings that differ from the built-in profile. */
  settings?: Record<string, unknown>;
  defect?: string;
}

function runs(example: string, only: string[], { edit = (bench) => bench, settings, defect }: Trial = {}) {
  return async () => {
    using folder = scratchFolder();
    const profile = ["--profile", join(folder.path, "profile.yaml")];
    Deno.writeFileSync(profile[1], builtInProfile(await devices.suite(example.split("-")[0]), settings).bytes);
    await using lab = await SimulatedLab.start(
      edit(exampleBench(example)),
      ...profile,
      ...defect ? ["--defect", defect] : [],
    );
    const atRest = lab.outputs;
    const flags = ["--bench", lab.bench, ...profile, "--out", folder.path, ...only.flatMap((id) => ["--only", id])];
    const { code, stdout, stderr } = await packproof(["run", ...flags, "--stress", "--no-site", "--json"]);
    assert.ok(stdout, stderr);
    const [{ source, clauses }] = JSON.parse(stdout).runs;
    const verdicts = only.map((id) => clauses.find((each: { id: string }) => each.id === id).verdict);
    assert.deepEqual(verdicts, only.map(() => defect ? "fail" : "pass"), stderr);
    assert.deepEqual([source, code], ["simulated", defect ? 1 : 0], stderr);
    await lab.control("heal " + /^ {2}(\w+):/m.exec(exampleBench(example))![1]);
    for (const [name, value] of Object.entries(atRest)) {
      const now = lab.outputs[name];
      assert.ok(
        typeof value === "number" ? now === value || Math.abs(Number(now) - value) < 1e-6 : `${now}` === `${value}`,
        name,
      );
    }
  };
}

const orion = (group: string, ...numbers: number[]) => numbers.map((n) => `ORI-${group}-${`${n}`.padStart(2, "0")}`);
// A small pack is charged and discharged sooner.
const SMALL = { settings: { state_of_charge: { capacity_ah: 1 } } };

/** The Bloomy's cells end at 5 V. */
function withNgiCells(bench: string) {
  const ngi =
    "  ngi: { driver: scpi, model: ngi-n83624, address: 127.0.0.1:15420, pause: 0, accuracy: { absolute: 0.001 } }";
  return bench.replace(/^instruments:\n/m, `$&${ngi}\n`)
    .replace(/^ {2}cells:\n( {4}.*\n)+/m, "  cells: { instrument: ngi, last: 12, current_limit: 0.5 }\n");
}

// The longest come first, so that all end at about the same time.
Deno.test("the example benches", (t) =>
  sideBySide(t, {
    "orion-full: limits by state of charge": runs("orion-full", orion("LIM", 4, 1), SMALL),
    "orion-full: the lowest limit wins": runs("orion-full", orion("LIM", 9, 12), SMALL),
    "orion-full: limits by voltage": runs("orion-full", orion("LIM", 5, 7, 8)),
    "orion-full: limits by temperature": runs("orion-full", orion("LIM", 2, 3, 6)),
    "orion-full: pulses, and the voltage failsafe": runs("orion-full", [...orion("LIM", 10, 11), "ORI-SAFE-03"]),
    "bas-full": runs("bas-full", ["BAS-DIAG-02", "BAS-MEAS-01"]),
    "orion-full, with other cells: implausible voltages": runs("orion-full", orion("SAFE", 2), { edit: withNgiCells }),
    "orion-minimal": runs("orion-minimal", ["ORI-LIM-03", "ORI-CAN-08"]),
    "bas-minimal": runs("bas-minimal", ["BAS-CAN-02", "BAS-CAN-10", "BAS-CAN-11"]),
    "bas-full, with a defect": runs("bas-full", ["BAS-MODE-01"], { defect: "bas-starts-late" }),
    "sensibat-minimal": runs("sensibat-minimal", ["SEN-TEMP-01"]),
    // Its I2C buses are tested under QEMU.
    "sensibat-full": runs("sensibat-full", ["SEN-PWR-01", "SEN-MOD-02"], {
      edit: (text) => text.replace(/.*i2c_.*\n/g, ""),
    }),
    "runaway-minimal": runs("runaway-minimal", ["RUN-DET-01"]),
    "runaway-full": runs("runaway-full", ["RUN-LOCK-01"]),
  }, 8));
