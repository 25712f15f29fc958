import { check, inconclusive, notRun } from "../../../rig/findings.ts";
import { manual, type Trace } from "../clause.ts";
import { functionOf, inputFor, MULTI_PURPOSE, OUTPUTS, packClause, powerDown, powerUp, RELAYS } from "../pack/mod.ts";
import type { Settings } from "../profile.ts";
import { lastCodes, readCodes } from "../wire/mod.ts";

const PINS = [...RELAYS, ...MULTI_PURPOSE];

/** What the bench would need to show that each function of the profile is disabled. */
function unseen(trace: Trace, settings: Settings): string[] {
  const keepAwake = inputFor(settings, "keep_awake");
  return [
    ...MULTI_PURPOSE.filter((pin) => functionOf(settings, pin) !== "disabled" && !trace.has(pin)),
    ...keepAwake && trace.steps("kept awake").length === 0
      ? [`${keepAwake} or a way to leave alwaysOnPower alone on`]
      : [],
  ];
}

export const memoryFailure = packClause({
  id: "ORI-SAFE-11",
  title: "A memory failure disables all inputs and outputs",
  requirement: "A memory failure loads the factory profile, with all inputs and outputs disabled, and sets a code.",
  method:
    "The operator fits a unit prepared with a damaged profile memory. Its pins are read in both modes and its codes over OBD2, which must be on the profile's identifiers and bit rate. A keep-awake input must not hold it awake.",
  source: manual("Understanding Failure Modes"),
  needs: ["operator", ...RELAYS],
  uses: MULTI_PURPOSE,
  async procedure(pack, bench) {
    const { tolerances } = pack.settings;
    await powerDown(pack);
    await bench.operator.instruct("damage-memory", "Fit the unit that was prepared with a damaged profile memory.");
    for (const mode of (["ready", "charge"] as const).filter((mode) => pack.canPower(mode))) {
      await bench.step("damaged", { mode }, async () => {
        await pack.power(mode);
        await bench.clock.sleep(tolerances.start_up_s + tolerances.fault_s);
        for (const pin of PINS) if (bench.has(pin)) await bench[pin].read();
        await readCodes(bench);
      });
    }
    const keepAwake = inputFor(pack.settings, "keep_awake");
    if (keepAwake && bench.has(keepAwake) && pack.canPower("sleep")) {
      await bench[keepAwake].set(true);
      await pack.power("sleep");
      await bench.clock.sleep(3 * tolerances.sleep_s);
      await bench.step("kept awake", null, () => readCodes(bench));
      await bench[keepAwake].set(false);
    }
    await powerDown(pack);
    await bench.operator.instruct("restore-memory", "Put the unit under test back.");
    await powerUp(pack);
  },
  judge: (trace, profile, settings) => [
    unseen(trace, settings).map((what) => notRun(`the bench lacks ${what}`)),
    trace.steps<{ mode: string }>("damaged").map((step) => {
      const codes = lastCodes(step, profile);
      const where = { at: step.end, detail: `in ${step.data.mode} mode` };
      const on = PINS.filter((pin) => step.levelAt(pin) === false || step.edges(pin, false).length > 0);
      return [
        codes
          ? check("a code is set", codes.length > 0, where)
          : inconclusive("the prepared unit did not answer over OBD2"),
        check("every output stays off", on.length === 0, {
          ...where,
          detail: [where.detail, ...on.map((pin) => OUTPUTS[pin].label)].join(", "),
        }),
      ];
    }),
    trace.steps("kept awake").map((step) =>
      check("the keep-awake input is disabled", lastCodes(step, profile) === undefined, { at: step.end })
    ),
  ],
});
