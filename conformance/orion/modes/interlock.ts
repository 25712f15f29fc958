import type { Findings } from "../../../rig/findings.ts";
import { look, type Pack, patience, provided, type Sight } from "../pack/mod.ts";
import { longestReturn } from "../relays/trips.ts";

const WITH_INTERLOCK = { signals: ["Charge_Interlock"], codes: true } as const;

/** As the step `interlock`: brings its cause about with READY power on, and takes it away again. */
export function tryInterlock(pack: Pack, detail: string, set: (present: boolean) => Promise<void>): Promise<void> {
  const { settings } = pack;
  return pack.bench.step("interlock", { detail }, async () => {
    await look(pack, "before", {}, { ...WITH_INTERLOCK, after: 0 });
    await set(true);
    await look(pack, "during", {}, { ...WITH_INTERLOCK, after: settings.tolerances.fault_s });
    await set(false);
    await look(pack, "after", {}, {
      ...WITH_INTERLOCK,
      after: Math.max(settings.tolerances.fault_s, patience(settings, longestReturn(settings))),
    });
  });
}

/** Judges such a step by the profile's `interlock`. */
export function judgeInterlock(trial: Sight): Findings {
  const { interlock, relays } = trial.settings;
  const [before, during, after] = ["before", "during", "after"].map((name) => trial.one(name)!);
  const stops = interlock?.stops_discharge ?? false;
  return [
    interlock !== null && during.check("the interlock is reported", during.flag("Charge_Interlock")),
    during.check(
      interlock?.sets_code ? "P0ACA is set" : "P0ACA is not set",
      during.hasCode("P0ACA"),
      interlock?.sets_code ?? false,
    ),
    [before, after].map((sight) => [
      sight.check("no interlock is reported without its cause", sight.flag("Charge_Interlock"), false),
      sight.check("P0ACA does not outlast its cause", sight.hasCode("P0ACA"), false),
    ]),
    relays.discharge.enabled &&
    provided(before.isOn("dischargeEnable"), "discharge enable was off before the interlock", () => [
      during.check(
        `discharge enable ${stops ? "is off" : "stays on"} meanwhile`,
        during.isOn("dischargeEnable"),
        !stops,
      ),
      relays.discharge.returns !== null &&
      after.check("discharge enable is on afterwards", after.isOn("dischargeEnable")),
    ]),
  ];
}
