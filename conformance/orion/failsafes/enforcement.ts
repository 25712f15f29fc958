import { type Findings, inconclusive, notRun } from "../../../rig/findings.ts";
import { agreed, within } from "../../../rig/limits.ts";
import { elapsed, type Moment } from "../../../rig/quantity.ts";
import { manual, unless } from "../clause.ts";
import {
  DIRECTIONS,
  enabledRelays,
  firstSet,
  functionOf,
  look,
  measureDelay,
  type Output,
  OUTPUTS,
  outputsFigure,
  type Pack,
  packClause,
  patience,
  powerDown,
  powerUp,
  provided,
  type Relay,
  relayOf,
  RELAYS,
  restart,
  type Sight,
  sights,
  whenOutput,
  zeroLimit,
} from "../pack/mod.ts";
import { directionOf, hasRelay, longestReturn, modeOf, NO_RELAY, relayModes } from "../relays/trips.ts";
import { clearCodes, observe, whenFirst } from "../wire/mod.ts";
import { defy, ENFORCEMENT_TIME, flowPastTrip, WITH_FAULTS } from "./faults.ts";

const source = manual("Digital On/Off Outputs (Relay Outputs)", "Understanding Failure Modes");
const CODES = { dischargeEnable: "P0A07", chargeEnable: "P0A06", chargerSafety: "P0A08" };
const GUARDED: readonly Output[] = [...RELAYS, "multiPurposeEnable"];

/** Long enough for any relay that merely tripped to return. */
function returnTime({ settings }: Pack): number {
  return patience(settings, longestReturn(settings));
}

/** A unit need not move its pins and its flag in the same instant: they may lie one 30 ms scan apart. */
const PIN_LAG = 0.03;

/** When the failsafe began: by a pin that it turned off, where that agrees with its coarser flag. */
function failsafeBegan(defied: Sight, off: Moment): Moment | undefined {
  const { step, profile } = defied;
  const flagged = whenFirst(step, profile, "Relay_Failsafe", (set) => set === 1);
  const pins = GUARDED.flatMap((output) => whenOutput(step, profile, output, false) ?? []);
  const agreeing = pins.filter((pin) =>
    flagged && pin.t > off.t + off.timeUncertainty + pin.timeUncertainty &&
    Math.abs(pin.t - flagged.t) <= flagged.timeUncertainty + pin.timeUncertainty + PIN_LAG
  );
  return [...agreeing, ...flagged ? [flagged] : []].sort((a, b) => a.timeUncertainty - b.timeUncertainty)[0];
}

function judgeDefiance(run: Sight, relay: Relay): Findings {
  const { profile, settings } = run;
  const [defied, latched] = [run.one("defied")!, run.one("latched")!];
  const { label } = OUTPUTS[relay];
  const off = whenOutput(defied.step, profile, relay, false);
  if (!off) return inconclusive(`${label} did not go from on to off`);
  const limits = agreed(within(ENFORCEMENT_TIME, settings.tolerances.enforcement_s, "s"), "tolerances.enforcement_s");
  const began = failsafeBegan(defied, off);
  const span = { label: "enforcement time", from: off.t, to: off.t + ENFORCEMENT_TIME };
  return [
    measureDelay("enforcement time", defied.step, off, began, limits, run.where),
    began && [
      latched.check(`${CODES[relay]} is set`, latched.hasCode(CODES[relay])),
      GUARDED.map((output) => latched.check(`${OUTPUTS[output].label} is latched off`, latched.stays(output, false))),
      run.all("charging").map((sight) =>
        sight.check("charger safety is latched off", sight.stays("chargerSafety", false))
      ),
    ],
    outputsFigure(
      defied.step,
      profile,
      `Current that outlasts ${label}`,
      { Pack_Current: "current", Relay_Failsafe: "failsafe" },
      GUARDED,
      [span],
    ),
  ];
}

function judgeObedience(run: Sight, relay: Relay): Findings {
  const [tripped, stopped, after] = ["tripped", "stopped", "after"].map((name) => run.one(name)!);
  const off = whenOutput(tripped.step, run.profile, relay, false);
  const flowed = off && elapsed(off, firstSet(stopped.step, "currentLow", "currentHigh"));
  const inTime = flowed &&
    flowed.value + flowed.uncertainty <= ENFORCEMENT_TIME - run.settings.tolerances.enforcement_s;
  // A late stop that the unit forgave still shows that a prompt one is forgiven.
  return provided(
    inTime || (flowed && after.flag("Relay_Failsafe") === false),
    `the bench could not stop the current in time after ${OUTPUTS[relay].label}`,
    () => after.check("current that stops in time sets no failsafe", after.flag("Relay_Failsafe"), false),
  );
}

export const enforcement = packClause({
  id: "ORI-SAFE-06",
  title: "Current that outlasts its output latches everything off",
  requirement:
    "Current that flows 500 ms after its output went off sets P0A06 (charge), P0A07 (discharge) or P0A08 (charger safety) and latches all three outputs and the multi-purpose enable off; current that stops sooner does not.",
  method:
    "For each enabled relay a cell leaves its range while a current flows. Once the current goes on, and the outputs are watched with the pack back at rest and then in charge mode; once it stops in time.",
  source,
  notApplicable: unless(hasRelay, NO_RELAY),
  current: true,
  uses: GUARDED,
  pins: (
    settings,
  ) => [
    ...enabledRelays(settings),
    ...functionOf(settings, "multiPurposeEnable") === "disabled" ? [] : ["multiPurposeEnable" as const],
  ],
  async procedure(pack, bench) {
    const { enforcement_s } = pack.settings.tolerances;
    for (const relay of enabledRelays(pack.settings)) {
      await bench.step(relay, { detail: `after ${OUTPUTS[relay].label}` }, async () => {
        await restart(pack, modeOf(relay));
        await bench.step("defied", null, async () => {
          await defy(pack, relay);
          await observe(bench, ["Relay_State"], enforcement_s);
        });
        await pack.rest();
        await look(pack, "latched", {}, { ...WITH_FAULTS, during: returnTime(pack) });
        // In charge mode its own trip would hold charger safety off, and hide whether the failsafe does.
        if (modeOf(relay) === "ready" && relayModes(pack).includes("charge")) {
          await pack.power("charge");
          await look(pack, "charging", {}, { during: 2 * pack.settings.tolerances.response_s });
        }
        await restart(pack, modeOf(relay));
        await bench.step("tripped", null, () => flowPastTrip(pack, relay));
        await bench.clock.sleep(0.7 * (ENFORCEMENT_TIME - enforcement_s));
        await bench.step("stopped", null, () => pack.setCurrent(0));
        await look(pack, "after", {}, { ...WITH_FAULTS, after: 2 * ENFORCEMENT_TIME });
      });
    }
  },
  judge: (trace, profile, settings) =>
    enabledRelays(settings).map((relay) =>
      sights(trace, profile, relay).map((run) => [judgeDefiance(run, relay), judgeObedience(run, relay)])
    ),
});

/** Lets a current flow that a disabled relay would have forbidden. */
async function flowPastDisabled(pack: Pack, relay: Relay): Promise<void> {
  const direction = directionOf(relay);
  const sibling = relay === "chargerSafety" && pack.settings.relays.charge.enabled;
  await restart(pack, modeOf(relay));
  await pack.setCurrent(direction.sign * pack.settings.test.enforcement_a);
  if (!sibling) await zeroLimit(pack, direction);
  await look(pack, "disabled", { detail: OUTPUTS[relay].label }, { ...WITH_FAULTS, after: 4 * ENFORCEMENT_TIME });
}

export const unlatching = packClause({
  id: "ORI-SAFE-07",
  title: "The enforcement latch ends with a cleared code or a power cycle",
  requirement: "The enforcement latch ends with a cleared code or a power cycle; a disabled relay never causes it.",
  method:
    "An enforcement fault is provoked twice, and ended once each way. For each disabled relay a current flows that it would have forbidden.",
  source,
  current: true,
  uses: RELAYS,
  pins: enabledRelays,
  async procedure(pack, bench) {
    const [relay] = enabledRelays(pack.settings);
    const endings = {
      "clearing the code": () => clearCodes(bench),
      "a power cycle": () => powerDown(pack).then(() => powerUp(pack, modeOf(relay))),
    };
    for (const [ending, end] of relay ? Object.entries(endings) : []) {
      await restart(pack, modeOf(relay));
      await bench.step("ending", { detail: `after ${ending}` }, async () => {
        await look(pack, "before", {}, { after: 0 });
        await defy(pack, relay);
        await pack.rest();
        await look(pack, "latched", {}, WITH_FAULTS);
        await end();
        await look(pack, "ended", {}, { ...WITH_FAULTS, after: returnTime(pack) });
      });
    }
    for (const disabled of RELAYS.filter((relay) => !relayOf(pack.settings, relay).enabled)) {
      if (pack.canPower(modeOf(disabled))) await flowPastDisabled(pack, disabled);
    }
  },
  judge: (trace, profile, settings) => [
    sights(trace, profile, "ending").map((run, index) => {
      const [before, latched, ended] = ["before", "latched", "ended"].map((name) => run.one(name)!);
      const [tripped, ...others] = enabledRelays(settings);
      // The relay that tripped follows its own rule of return, which a power cycle ends.
      const returns = DIRECTIONS.some(({ name, output }) => output === tripped && settings.relays[name].returns);
      const expected = [...index > 0 || returns ? [tripped] : [], ...others].filter((relay) => before.isOn(relay));
      return provided(latched.flag("Relay_Failsafe"), "no enforcement fault came about", () => [
        ended.check("the relay failsafe ends", ended.flag("Relay_Failsafe"), false),
        expected.map((relay) => ended.check(`${OUTPUTS[relay].label} is on again`, ended.isOn(relay))),
      ]);
    }),
    trace.steps("disabled").length < RELAYS.length - enabledRelays(settings).length &&
    notRun("the bench cannot give charge mode, for the disabled charger safety"),
    sights(trace, profile, "disabled").map((sight) =>
      sight.check("a disabled relay sets no failsafe", sight.flag("Relay_Failsafe"), false)
    ),
  ],
});
