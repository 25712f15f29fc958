import { type Findings, inconclusive, notRun } from "../../../rig/findings.ts";
import { manual } from "../clause.ts";
import { leak, mildFault } from "../failsafes/faults.ts";
import {
  currentStep,
  DIRECTIONS,
  firstSet,
  look,
  measureDelay,
  MULTI_PURPOSE,
  outputsFigure,
  outputsFor,
  packClause,
  patience,
  restart,
  type Sight,
  sights,
  timerLimits,
  waitOutput,
  whenOutput,
} from "../pack/mod.ts";
import { clearCodes, lastCodes } from "../wire/mod.ts";
import { command, withoutOutput } from "./functions.ts";

const source = manual("Multi-Purpose Output / Multi-Purpose Enable");

/** What the unit itself reports of each function's condition. */
const CONDITIONS = {
  error: (sight: Sight): boolean | undefined => {
    const codes = lastCodes(sight.step, sight.profile);
    return codes && codes.length > 0;
  },
  interlock: (sight: Sight): boolean | undefined => (sight.step.valueAt("chargePower")?.value ?? 0) > 0,
  isolation: (sight: Sight): boolean | undefined => sight.hasCode("P0AA6"),
};

export const statusOutputs = packClause({
  id: "ORI-IO-11",
  title: "The error, interlock and isolation outputs follow their conditions",
  requirement: "The error, interlock and isolation outputs follow their conditions.",
  method:
    "The outputs are read at rest, with a fault, after its code is cleared, with READY and CHARGE power together, and with a leak. Each must be on exactly while its own condition holds.",
  source,
  notApplicable: withoutOutput("error", "interlock", "isolation"),
  uses: MULTI_PURPOSE,
  pins: (settings) => outputsFor(settings, "error", "interlock", "isolation"),
  async procedure(pack, bench) {
    const { settings } = pack;
    const see = (detail: string, after = settings.tolerances.response_s): Promise<void> =>
      look(pack, "point", { detail }, { codes: true, after });
    const { fault_s, isolation_fault_s, response_s } = settings.tolerances;
    await see("at rest");
    const fault = mildFault(pack);
    await fault.apply();
    await see(`with ${fault.detail}`, fault_s + response_s);
    await fault.remove();
    await see("with the fault gone", fault_s);
    await clearCodes(bench);
    await see("with the code cleared");
    if (pack.canPower("both")) {
      await pack.power("both");
      await see("with READY and CHARGE", fault_s);
      await pack.power("ready");
      await see("with READY alone again", fault_s);
    }
    if (settings.isolation && outputsFor(settings, "isolation").length > 0 && bench.has("leak")) {
      await leak(pack, settings.isolation.fault_ohm / 4).apply();
      await see("with a leak", isolation_fault_s + response_s);
      await bench.leak.set(Infinity);
    }
  },
  judge: (trace, profile, settings) =>
    (["error", "interlock", "isolation"] as const).map((use) =>
      outputsFor(settings, use).map((output): Findings => {
        const points = sights(trace, profile, "point");
        // Whether the interlock counts as an error is a setting of its own, unless it sets a code.
        // Nor does the manual say what the interlock output does with the interlock disabled.
        const open = (sight: Sight): boolean =>
          use === "error" ? !CONDITIONS.error(sight) : use === "interlock" && settings.interlock === null;
        const judged = points.filter((sight) => !(CONDITIONS.interlock(sight) && open(sight)));
        const possible = use !== "isolation" || settings.isolation !== null;
        return [
          judged.map((sight) =>
            sight.check(
              `the ${use} output follows its condition`,
              CONDITIONS[use](sight) === undefined ? undefined : sight.isOn(output),
              CONDITIONS[use](sight),
            )
          ),
          possible && !points.some(CONDITIONS[use]) &&
          (use === "error" ? inconclusive : notRun)(`the ${use} condition did not come about`),
        ];
      })
    ),
});

export const canControlled = packClause({
  id: "ORI-IO-13",
  title: "The CAN-controlled output follows its message",
  requirement: "The CAN-controlled output follows its message; a disabled output stays off.",
  method:
    "The message carries 1 and 0 in its byte, and 1 in another byte; another identifier carries 1 in that byte. Disabled outputs are watched all the while, and through a fault.",
  source,
  notApplicable: withoutOutput("can_controlled", "disabled"),
  uses: MULTI_PURPOSE,
  pins: (settings) => outputsFor(settings, "can_controlled", "disabled"),
  async procedure(pack) {
    const { outputs, tolerances } = pack.settings;
    const see = async (detail: string, on: boolean, byte?: number, idOffset?: number): Promise<void> => {
      const stop = command(pack, byte, idOffset);
      await look(pack, "point", { detail, on });
      stop();
    };
    if (outputsFor(pack.settings, "can_controlled").length > 0) {
      const { byte } = outputs.can_controlled!;
      await see("1 in its byte", true, byte);
      await see("0 in its byte", false);
      await see("1 in another byte", false, (byte + 1) % 8);
      await see("1 under another identifier", false, byte, 1);
      await see("1 in its byte again", true, byte);
      await see("0 in its byte again", false);
    }
    if (outputsFor(pack.settings, "disabled").length === 0) return;
    const fault = mildFault(pack);
    await fault.apply();
    await look(pack, "fault", {}, { during: tolerances.fault_s });
    await fault.remove();
  },
  judge: (trace, profile, settings) => [
    sights<{ on: boolean }>(trace, profile, "point").map((sight) =>
      outputsFor(settings, "can_controlled").map((output) =>
        sight.check("the output follows its message", sight.isOn(output), sight.data.on)
      )
    ),
    [...sights(trace, profile, "point"), ...sights(trace, profile, "fault")].map((sight) =>
      outputsFor(settings, "disabled").map((output) =>
        sight.check("a disabled output stays off", sight.stays(output, false))
      )
    ),
  ],
});

export const idle = packClause({
  id: "ORI-IO-15",
  title: "The idle output goes off after its time",
  requirement: "The idle output goes off after the set time below the set current.",
  method: "A current just above the threshold flows each way for longer than the set time. Then it falls just below.",
  source,
  notApplicable: withoutOutput("idle"),
  current: true,
  uses: MULTI_PURPOSE,
  pins: (settings) => outputsFor(settings, "idle"),
  async procedure(pack, bench) {
    const { settings } = pack;
    const { below_a, after_s } = settings.outputs.idle!;
    const step = currentStep(settings, below_a);
    for (const { sign, name } of DIRECTIONS) {
      await restart(pack);
      await pack.setCurrent(sign * (below_a + step));
      await look(pack, "starting");
      await look(pack, "active", { detail: `under a ${name} current` }, { during: patience(settings, after_s) });
    }
    await bench.step("idle", null, async () => {
      await pack.setCurrent(Math.max(0, below_a - step));
      await Promise.all(
        outputsFor(settings, "idle").map((output) => waitOutput(bench, output, false, patience(settings, after_s))),
      );
    });
  },
  judge(trace, profile, settings) {
    const [active, [{ step }]] = [sights(trace, profile, "active"), sights(trace, profile, "idle")];
    const from = firstSet(step, "currentLow", "currentHigh");
    const { after_s } = settings.outputs.idle!;
    return outputsFor(settings, "idle").map((output) => [
      active.map((sight) => sight.check("the output stays on while current flows", sight.stays(output, true))),
      active.at(-1)!.isOn(output) &&
      measureDelay("idle time", step, from, whenOutput(step, profile, output, false), timerLimits(settings, after_s)),
      outputsFigure(step, profile, "The idle output", { Pack_Current: "current" }, [output], [{
        label: "idle time",
        from: from.t,
        to: from.t + after_s,
      }]),
    ]);
  },
});
