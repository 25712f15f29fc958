import type { Cancel } from "../../../rig/clock.ts";
import { type Findings, inconclusive, notRun } from "../../../rig/findings.ts";
import { manual, unless } from "../clause.ts";
import { defy, leak, mildFault, WITH_FAULTS } from "../failsafes/faults.ts";
import {
  currentStep,
  DIRECTIONS,
  enabledRelays,
  firstSet,
  functionOf,
  look,
  measureDelay,
  MULTI_PURPOSE,
  type OutputFunction,
  OUTPUTS,
  outputsFigure,
  outputsFor,
  type Pack,
  packClause,
  patience,
  provided,
  restart,
  type Sight,
  sights,
  timerLimits,
  waitOutput,
  whenOutput,
} from "../pack/mod.ts";
import type { Profile } from "../profile.ts";
import { hasRelay, modeOf } from "../relays/trips.ts";
import { clearCodes, lastCodes } from "../wire/mod.ts";

const source = manual("Multi-Purpose Output / Multi-Purpose Enable");

/** A clause's `notApplicable`, unless an output has one of these functions. */
export function withoutOutput(...functions: OutputFunction[]): (profile: Profile) => string | false {
  return unless(
    (settings) => outputsFor(settings, ...functions).length > 0,
    `no output under outputs is ${functions.join(" or ")}`,
  );
}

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
        const judged = points.filter((sight) =>
          use !== "error" || CONDITIONS.error(sight) || !CONDITIONS.interlock(sight)
        );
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

/** Sends the message that controls an output until cancelled, with 1 in one byte and 0 in the others. */
function command({ bench, settings }: Pack, byte: number | undefined, idOffset = 0): Cancel {
  const id = settings.outputs.can_controlled!.id ^ idOffset;
  const data = new Uint8Array(8).map((_, index) => +(index === byte));
  return bench.can.sendEvery(0.1, () => ({ id, extended: id > 0x7FF, data }));
}

export const canControlled = packClause({
  id: "ORI-IO-13",
  title: "The CAN-controlled output follows its message",
  requirement: "The CAN-controlled output follows its message; a disabled output stays off.",
  method:
    "The message carries 1 and 0 in its byte, and 1 in another byte; another identifier carries 1 in that byte. Disabled outputs are watched all the while, and through a fault.",
  source,
  notApplicable: withoutOutput("can_controlled", "disabled"),
  uses: MULTI_PURPOSE,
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

/** Functions whose condition an enforcement fault, or the cell that provokes it, changes. */
const AFFECTED: OutputFunction[] = [
  "error",
  "contactor",
  "low_discharge_limit",
  "low_charge_limit",
  "high_cell",
  "low_cell",
];

export const watchdog = packClause({
  id: "ORI-IO-16",
  title: "An enforcement fault turns off the multi-purpose enable alone",
  requirement:
    "An enforcement fault turns the multi-purpose enable off and leaves the four other outputs to their functions.",
  method: "With the outputs on that a message or a current can turn on, an enforcement fault is provoked.",
  source: [...source, ...manual("Digital On/Off Outputs (Relay Outputs)")],
  notApplicable: unless(hasRelay, "no relay under relays is enabled"),
  current: true,
  uses: [...MULTI_PURPOSE, "dischargeEnable", "chargeEnable", "chargerSafety"],
  async procedure(pack) {
    const { settings } = pack;
    const [relay] = enabledRelays(settings);
    if (modeOf(relay) !== "ready") await restart(pack, modeOf(relay));
    const stop = outputsFor(settings, "can_controlled").length > 0
      ? command(pack, settings.outputs.can_controlled!.byte)
      : undefined;
    await pack.setCurrent((relay === "dischargeEnable" ? 1 : -1) * settings.test.enforcement_a);
    await look(pack, "before", {}, WITH_FAULTS);
    await defy(pack, relay);
    await look(pack, "after", {}, WITH_FAULTS);
    stop?.();
  },
  judge(trace, profile, settings) {
    const [[before], [after]] = ["before", "after"].map((name) => sights(trace, profile, name));
    const drawsEnough = settings.test.enforcement_a > 1.2 * (settings.outputs.idle?.below_a ?? 0);
    return provided(after.flag("Relay_Failsafe"), "no enforcement fault came about", () => [
      after.check("the multi-purpose enable is off", after.isOn("multiPurposeEnable"), false),
      MULTI_PURPOSE.filter((output) => output !== "multiPurposeEnable").map((output) => {
        const use = functionOf(settings, output);
        const statement = `${OUTPUTS[output].label} keeps to its function`;
        if (use === "error") return after.check(statement, after.isOn(output));
        return !AFFECTED.includes(use) && (use !== "idle" || drawsEnough) &&
          after.check(statement, after.isOn(output), before.isOn(output));
      }),
    ]);
  },
});
