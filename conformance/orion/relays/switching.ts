import { type Findings, inconclusive } from "../../../rig/findings.ts";
import { watchChargeEnable, watchChargerSafetyMode, watchDischargeEnable } from "../captures/mod.ts";
import { manual, type Trace, unless } from "../clause.ts";
import {
  agreedTime,
  cellOutOfRange,
  CHARGE,
  DIRECTIONS,
  enabledRelays,
  limitByCell,
  look,
  measureDelay,
  OUTPUTS,
  outputsFigure,
  type Pack,
  packClause,
  powerDown,
  powerUp,
  provided,
  type Relay,
  RELAYS,
  restart,
  type RunningMode,
  sights,
  waitOutput,
  whenOutput,
  zeroCauses,
  zeroLimit,
} from "../pack/mod.ts";
import type { Profile } from "../profile.ts";
import { observe, whenFirst } from "../wire/mod.ts";
import { directionOf, hasRelay, modeOf, NO_RELAY } from "./trips.ts";

const source = manual("Digital On/Off Outputs (Relay Outputs)");

export const polarity = packClause({
  id: "ORI-RLY-01",
  title: "Outputs pull low when on, and agree with CAN",
  requirement: "The three outputs pull low when on, float when off or unpowered, and agree with their state on CAN.",
  method: "The pins are read in each mode, with a cell too high and too low, and after all power has been taken away.",
  source: [...source, ...manual("Failure Mitigation")],
  notApplicable: unless(hasRelay, NO_RELAY),
  needs: [...RELAYS, "chargePower"],
  async procedure(pack, bench) {
    const readPins = async (): Promise<void> => {
      for (const relay of RELAYS) await bench[relay].read();
    };
    const see = (detail: string, restingIn?: RunningMode): Promise<void> =>
      bench.step("powered", { detail, restingIn }, async () => {
        await look(pack, "look", {}, { after: pack.settings.tolerances.cut_off_s });
        await readPins();
      });
    for (const mode of ["ready", "charge"] as const) {
      await restart(pack, mode);
      await see(`in ${mode} mode`, mode);
      await powerDown(pack);
      await bench.step("unpowered", { detail: `after ${mode} mode` }, readPins);
      await powerUp(pack, mode);
      for (const direction of DIRECTIONS) {
        await cellOutOfRange(pack, direction);
        await see(`in ${mode} mode, with no ${direction.name} allowed`);
      }
    }
  },
  judge(trace, profile, settings) {
    const powered = sights<{ restingIn?: RunningMode }>(trace, profile, "powered");
    return enabledRelays(settings).map((relay) => {
      const { label, flag } = OUTPUTS[relay];
      const states = new Set(powered.map((sight) => sight.flag(flag)));
      const allowed = powered.filter((sight) =>
        sight.data.restingIn === modeOf(relay) && sight.value(directionOf(relay).limit)
      );
      return [
        allowed.map((sight) =>
          sight.check(`${label} pulls low with the pack at rest`, sight.step.levelAt(relay), false)
        ),
        powered.map((sight) =>
          sight.check(`${label} is low exactly when CAN says it is on`, sight.flag(flag), !sight.step.levelAt(relay))
        ),
        sights(trace, profile, "unpowered").map((sight) =>
          sight.check(`${label} floats when unpowered`, sight.step.levelAt(relay))
        ),
        !(states.has(true) && states.has(false)) && inconclusive(`${label} was not seen both on and off`),
      ];
    });
  },
});

/** For each cause in turn: a small limit first, then none. */
async function endLimit(pack: Pack, relay: Relay): Promise<void> {
  const { bench, settings } = pack;
  const direction = directionOf(relay);
  for (const cause of zeroCauses(pack, direction)) {
    await restart(pack, modeOf(relay));
    await bench.step(relay, { detail: `by ${cause}` }, async () => {
      await look(pack, "rest", {}, { after: 0 });
      if (cause === "cell") {
        const least = 3 * settings.tolerances.cell_v / pack.ohmsOf(0);
        await limitByCell(pack, direction, Math.max(least, settings[direction.settings].continuous_a / 10));
        await look(pack, "small");
      }
      await bench.step("zero", null, async () => {
        if (!await zeroLimit(pack, direction, cause)) return;
        await waitOutput(bench, relay, false, 2 * settings.tolerances.response_s);
        await observe(bench, [direction.limit, "Relay_State"]);
      });
      await look(pack, "held", {}, { during: settings.tolerances.response_s });
    });
  }
}

function judgeEnd(trace: Trace, profile: Profile, relay: Relay): Findings {
  const { label } = OUTPUTS[relay];
  const { limit, name } = directionOf(relay);
  return sights(trace, profile, relay).map((run, index) => {
    const [rest, small, zero, held] = [run.one("rest")!, run.one("small"), run.one("zero")!, run.one("held")!];
    const from = whenFirst(zero.step, profile, limit, (amps) => amps === 0);
    const limits = agreedTime(run.settings, "response_s");
    if (!rest.value(limit)) return inconclusive(`the ${name} limit was zero at rest`);
    return [
      provided(rest.isOn(relay), `${label} was off at rest`, () => [
        small && !!small.value(limit) && small.check(`${label} stays on at a small limit`, small.isOn(relay)),
        provided(from && held.value(limit) === 0, `the ${name} limit did not go to zero`, () => [
          (small ?? rest).isOn(relay) &&
          measureDelay(
            `${label} off after a zero limit`,
            zero.step,
            from!,
            whenOutput(zero.step, profile, relay, false),
            limits,
            run.where,
          ),
          held.check(`${label} stays off at a zero limit`, held.stays(relay, false)),
        ]),
      ]),
      index === 0 && outputsFigure(run.step, profile, `The ${name} limit and ${label}`, { [limit]: "limit" }, [relay]),
    ];
  });
}

export const dischargeEnable = packClause({
  id: "ORI-RLY-02",
  title: "Discharge enable is off at a zero limit",
  requirement: "Discharge enable is off when the discharge limit is zero.",
  method: "A cell, and then the temperature, takes the limit to zero. A small limit must leave the output on.",
  source,
  notApplicable: unless(({ relays }) => relays.discharge.enabled, "relays.discharge.enabled is false"),
  uses: ["dischargeEnable"],
  procedure: (pack) => endLimit(pack, "dischargeEnable"),
  judge: (trace, profile) => judgeEnd(trace, profile, "dischargeEnable"),
  watch: watchDischargeEnable,
});

const chargeRelays = (settings: Pack["settings"]): Relay[] =>
  enabledRelays(settings).filter((relay) => directionOf(relay) === CHARGE);

export const chargeEnable = packClause({
  id: "ORI-RLY-03",
  title: "Charge enable and charger safety are off at a zero limit",
  requirement: "Charge enable and charger safety are off when the charge limit is zero.",
  method:
    "A cell, and then the temperature, takes the limit to zero, in ready mode and in charge mode. A small limit must leave the outputs on.",
  source,
  notApplicable: unless(
    (settings) => chargeRelays(settings).length > 0,
    "relays.charge.enabled and relays.charger_safety.enabled are false",
  ),
  uses: ["chargeEnable", "chargerSafety"],
  async procedure(pack) {
    for (const relay of chargeRelays(pack.settings)) await endLimit(pack, relay);
  },
  judge: (trace, profile, settings) => chargeRelays(settings).map((relay) => judgeEnd(trace, profile, relay)),
  watch: watchChargeEnable,
});

async function visit(pack: Pack, modes: readonly RunningMode[]): Promise<void> {
  for (const [index, mode] of modes.entries()) {
    await pack.power(mode);
    const detail = index === 0
      ? `with ${SUPPLIES[mode]}`
      : `with ${SUPPLIES[mode]}, after ${SUPPLIES[modes[index - 1]]}`;
    await look(pack, mode, { detail });
  }
}

const SUPPLIES = { ready: "READY alone", charge: "CHARGE alone", both: "READY and CHARGE" };

export const chargerSafetyMode = packClause({
  id: "ORI-RLY-07",
  title: "Charger safety is on only in charge mode",
  requirement: "Charger safety is on only in charge mode.",
  method: "The output is read with READY power, with CHARGE power, and with READY power again.",
  source,
  notApplicable: unless(({ relays }) => relays.charger_safety.enabled, "relays.charger_safety.enabled is false"),
  needs: ["chargePower"],
  uses: ["chargerSafety"],
  procedure: (pack) => visit(pack, ["ready", "charge", "ready"]),
  judge: (trace, profile) => [
    sights(trace, profile, "ready").map((sight) =>
      sight.check("charger safety is off outside charge mode", sight.isOn("chargerSafety"), false)
    ),
    sights(trace, profile, "charge").map((sight) =>
      provided(
        sight.value(CHARGE.limit),
        "the charge limit was zero in charge mode",
        () => sight.check("charger safety is on in charge mode", sight.isOn("chargerSafety")),
      )
    ),
    outputsFigure(trace, profile, "Charger safety and the mode", { Charge_Power_Signal: "CHARGE power" }, [
      "chargerSafety",
    ]),
  ],
  watch: watchChargerSafetyMode,
});

export const needsReady = packClause({
  id: "ORI-RLY-10",
  title: "Discharge enable needs READY power",
  requirement: "Discharge enable needs READY power, where so set.",
  method:
    "The output is read with READY power alone, after that has given way to CHARGE power, and after a start on CHARGE power alone.",
  source,
  notApplicable: unless(
    ({ relays }) => relays.discharge.enabled && relays.discharge.needs_ready,
    "relays.discharge.needs_ready is false",
  ),
  needs: ["chargePower"],
  uses: ["dischargeEnable"],
  pins: () => ["dischargeEnable"],
  async procedure(pack) {
    await visit(pack, ["ready", "charge"]);
    await restart(pack, "charge");
    await look(pack, "charge", { detail: "after a start on CHARGE alone" });
  },
  judge(trace, profile) {
    const [ready] = sights(trace, profile, "ready");
    return provided(
      ready.isOn("dischargeEnable"),
      "discharge enable was off with READY power too",
      () =>
        sights(trace, profile, "charge").map((sight) =>
          sight.check("discharge enable is off without READY power", sight.isOn("dischargeEnable"), false)
        ),
    );
  },
});
