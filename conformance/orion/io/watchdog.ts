import { note, notRun } from "../../../rig/findings.ts";
import { manual, unless } from "../clause.ts";
import { defy, leak, WITH_FAULTS } from "../failsafes/faults.ts";
import {
  currentStep,
  enabledRelays,
  functionOf,
  look,
  MULTI_PURPOSE,
  type OutputFunction,
  OUTPUTS,
  outputsFor,
  type Pack,
  packClause,
  provided,
  RELAYS,
  restart,
  sights,
  waitOutput,
} from "../pack/mod.ts";
import type { Settings } from "../profile.ts";
import { directionOf, hasRelay, modeOf, NO_RELAY } from "../relays/trips.ts";
import { command } from "./functions.ts";
import { passThreshold } from "./threshold_outputs.ts";

/** Functions whose condition an enforcement fault, or the cell that provokes it, changes. */
const AFFECTED: OutputFunction[] = ["contactor", "low_discharge_limit", "low_charge_limit", "high_cell", "low_cell"];

const GENERAL = MULTI_PURPOSE.filter((output) => output !== "multiPurposeEnable");

function keepsIdleOn(settings: Settings): boolean {
  const { below_a } = settings.outputs.idle!;
  return settings.test.enforcement_a >= below_a + currentStep(settings, below_a);
}

/** Brings about the condition of the multi-purpose enable, where that takes more than a message or a current. */
async function turnEnableOn(pack: Pack): Promise<void> {
  const { settings, bench } = pack;
  const use = functionOf(settings, "multiPurposeEnable");
  if (use !== "isolation" || !settings.isolation) return await passThreshold(pack, use);
  await leak(pack, settings.isolation.fault_ohm / 4).apply();
  await waitOutput(bench, "multiPurposeEnable", true, settings.tolerances.isolation_fault_s);
}

export const watchdog = packClause({
  id: "ORI-IO-16",
  title: "An enforcement fault turns off the multi-purpose enable alone",
  requirement:
    "An enforcement fault turns the multi-purpose enable off and leaves the four other outputs to their functions.",
  method:
    "The multi-purpose enable is turned on, with the outputs that a message or a current turns on. Then an enforcement fault is provoked.",
  source: manual("Multi-Purpose Output / Multi-Purpose Enable", "Digital On/Off Outputs (Relay Outputs)"),
  notApplicable: unless(hasRelay, NO_RELAY),
  current: true,
  uses: [...MULTI_PURPOSE, ...RELAYS],
  pins: (settings) => MULTI_PURPOSE.filter((output) => functionOf(settings, output) !== "disabled"),
  async procedure(pack) {
    const { settings } = pack;
    const [relay] = enabledRelays(settings);
    if (modeOf(relay) !== "ready") await restart(pack, modeOf(relay));
    await turnEnableOn(pack);
    const other = GENERAL.map((output) => functionOf(settings, output));
    if (!other.some((use) => use === "error" || use === "can_controlled")) {
      const threshold = other.find((use) => use === "low_soc" || use === "low_temperature");
      if (threshold) await passThreshold(pack, threshold);
    }
    if (outputsFor(settings, "can_controlled").length > 0) command(pack, settings.outputs.can_controlled!.byte);
    await pack.setCurrent(directionOf(relay).sign * settings.test.enforcement_a);
    await look(pack, "before", {}, WITH_FAULTS);
    await defy(pack, relay);
    await look(pack, "after", {}, WITH_FAULTS);
  },
  judge(trace, profile, settings) {
    const [[before], [after]] = ["before", "after"].map((name) => sights(trace, profile, name));
    const enable = functionOf(settings, "multiPurposeEnable");
    return provided(after.flag("Relay_Failsafe"), "no enforcement fault came about", () => [
      after.check("the multi-purpose enable is off", after.isOn("multiPurposeEnable"), false),
      // An error output would be turned on by the fault itself.
      !before.isOn("multiPurposeEnable") && enable !== "error" && enable !== "disabled" &&
      notRun(`the rig could not first turn the multi-purpose enable on as ${enable}`),
      !GENERAL.some((output) => before.isOn(output) || after.isOn(output)) &&
      note("None of the four other outputs was on, so only their staying off was seen"),
      GENERAL.map((output) => {
        const use = functionOf(settings, output);
        const judged = !AFFECTED.includes(use) && (use !== "idle" || keepsIdleOn(settings));
        return judged &&
          after.check(
            `${OUTPUTS[output].label} keeps to its function`,
            after.isOn(output),
            use === "error" || before.isOn(output),
          );
      }),
    ]);
  },
});
