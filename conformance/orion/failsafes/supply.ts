import { inconclusive, measure } from "../../../rig/findings.ts";
import { exactly } from "../../../rig/limits.ts";
import { manual } from "../clause.ts";
import {
  DIRECTIONS,
  enabledRelays,
  firstSet,
  look,
  measureDelay,
  OUTPUTS,
  outputsFigure,
  packClause,
  packWindow,
  patience,
  provided,
  RELAYS,
  restart,
  sights,
  timerLimits,
} from "../pack/mod.ts";
import { longestReturn, relayModes, relaysUntried } from "../relays/trips.ts";
import { changesOf, waitUntil, whenFirst } from "../wire/mod.ts";
import { WITH_FAULTS } from "./faults.ts";

const source = manual("Understanding Failure Modes");
const LEAST_VOLTS = 8;
const LOW_TIME = 8;
/** How far from 8 V the supply is set, since the manual gives no accuracy. */
const VOLTS_STEP = 0.3;
const SAG = { volts: 4.5, seconds: 4.8 };
const SUPPLIES = ["alwaysOnPower", "readyPower", "chargePower"] as const;

const lowSupply = packWindow({
  uses: RELAYS,
  async procedure(pack, bench) {
    const { settings } = pack;
    await pack.power("ready", LEAST_VOLTS + VOLTS_STEP);
    await look(pack, "enough", { detail: `at ${LEAST_VOLTS + VOLTS_STEP} V` }, {
      ...WITH_FAULTS,
      after: patience(settings, LOW_TIME),
    });
    for (const mode of relayModes(pack)) {
      await restart(pack, mode);
      await bench.step("run", { detail: `in ${mode} mode` }, async () => {
        await look(pack, "before", {}, { ...WITH_FAULTS, after: 0 });
        await bench.step("low", null, async () => {
          await pack.power(mode, LEAST_VOLTS - VOLTS_STEP);
          await waitUntil(bench, "Supply_Failsafe", (set) => set === 1, patience(settings, LOW_TIME));
        });
        await look(pack, "failsafe", {}, WITH_FAULTS);
        await pack.power(mode);
        await look(pack, "restored", {}, {
          ...WITH_FAULTS,
          after: Math.max(settings.tolerances.start_up_s, patience(settings, longestReturn(settings))),
        });
      });
    }
  },
});

export const undervoltage = packClause({
  id: "ORI-SAFE-08",
  title: "A low supply turns the outputs off",
  requirement: "Supply under 8 V for more than 8 s turns the outputs off and the limits to zero at once.",
  method: `Every supply that is on goes to ${
    LEAST_VOLTS + VOLTS_STEP
  } V, and then, in ready mode and in charge mode, to ${LEAST_VOLTS - VOLTS_STEP} V.`,
  source,
  pins: enabledRelays,
  window: lowSupply,
  judge: (trace, profile, settings) => [
    relaysUntried(sights(trace, profile, "before"), settings),
    sights(trace, profile, "enough").map((sight) =>
      sight.check("a supply above 8 V sets no failsafe", sight.flag("Supply_Failsafe"), false)
    ),
    sights(trace, profile, "run").map((run) => {
      const [low, failsafe] = [run.one("low")!, run.one("failsafe")!];
      const from = firstSet(low.step, ...SUPPLIES);
      const began = whenFirst(low.step, profile, "Supply_Failsafe", (set) => set === 1);
      const signals = { Supply_Failsafe: "failsafe", Pack_DCL: "discharge limit", Pack_CCL: "charge limit" };
      return [
        measureDelay("time to the supply failsafe", low.step, from, began, timerLimits(settings, LOW_TIME), run.where),
        began && [
          DIRECTIONS.map(({ name, limit }) =>
            measure(`${name} limit in the failsafe`, failsafe.value(limit), exactly(0, "A"), failsafe.where)
          ),
          RELAYS.map((relay) =>
            failsafe.check(`${OUTPUTS[relay].label} is off in the failsafe`, failsafe.isOn(relay), false)
          ),
        ],
        outputsFigure(run.step, profile, `A low supply ${run.where.detail}`, signals, RELAYS, [{
          label: "8 s",
          from: from.t,
          to: from.t + LOW_TIME,
        }]),
      ];
    }),
  ],
});

export const recovery = packClause({
  id: "ORI-SAFE-09",
  title: "Operation resumes with the supply",
  requirement: "Operation resumes when the supply does; the code stays.",
  method: "After the supply failsafe the supply returns to normal, and the unit is given its start-up time.",
  source,
  pins: enabledRelays,
  window: lowSupply,
  judge: (trace, profile, settings) =>
    sights(trace, profile, "run").map((run) => {
      const [before, failsafe, restored] = ["before", "failsafe", "restored"].map((name) => run.one(name)!);
      return provided(failsafe.flag("Supply_Failsafe"), "the supply failsafe did not begin", () => [
        restored.check("the supply failsafe ends", restored.flag("Supply_Failsafe"), false),
        DIRECTIONS.map(({ name, limit }) =>
          !!before.value(limit) &&
          restored.check(`the ${name} limit is back`, Math.sign(restored.value(limit) ?? NaN), 1)
        ),
        enabledRelays(settings).map((relay) =>
          before.isOn(relay) && restored.check(`${OUTPUTS[relay].label} is on again`, restored.isOn(relay))
        ),
        restored.check("P0A05 stays", restored.hasCode("P0A05")),
      ]);
    }),
});

export const cranking = packClause({
  id: "ORI-SAFE-10",
  title: "A short sag sets no failsafe",
  requirement: "A sag to 4.5 V for under 5 s sets no failsafe.",
  method:
    `The supplies sag to ${SAG.volts} V for ${SAG.seconds} s, twice, so that a timer that does not start afresh shows.`,
  source,
  uses: RELAYS,
  async procedure(pack, bench) {
    await look(pack, "before", {}, { ...WITH_FAULTS, after: 0 });
    await bench.step("sags", null, async () => {
      for (let count = 0; count < 2; count++) {
        const end = bench.clock.now() + SAG.seconds;
        await bench.step("sag", null, async () => {
          await pack.power("ready", SAG.volts);
          await Promise.all([
            waitUntil(bench, "Supply_Failsafe", (set) => set === 1, end - bench.clock.now() - 0.5),
            bench.clock.sleepUntil(end),
          ]);
          await pack.power("ready");
        });
        await look(pack, "between", {}, { ...WITH_FAULTS, during: 1 });
      }
    });
  },
  judge(trace, profile, settings) {
    const [[before], [sags]] = ["before", "sags"].map((name) => sights(trace, profile, name));
    if (sags.all("sag").some(({ step }) => step.end - step.start >= 5)) {
      return inconclusive("the bench made a sag last 5 s or more");
    }
    const flags = changesOf(sags.step, profile, "Supply_Failsafe");
    return [
      sags.check(
        "no supply failsafe is set",
        flags.length === 0 ? undefined : flags.some(({ value }) => value === 1),
        false,
      ),
      sags.all("between").map((sight) => sight.check("P0A05 is not set", sight.hasCode("P0A05"), false)),
      enabledRelays(settings).map((relay) =>
        before.isOn(relay) && sags.check(`${OUTPUTS[relay].label} stays on`, sags.stays(relay, true))
      ),
      outputsFigure(sags.step, profile, "Two sags of the supply", {
        Supply_Failsafe: "failsafe",
        Pack_DCL: "discharge limit",
      }, RELAYS),
    ];
  },
});
