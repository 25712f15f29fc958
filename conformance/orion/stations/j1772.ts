import type { CurveFigure } from "../../../rig/figures.ts";
import { check, type Findings, measure } from "../../../rig/findings.ts";
import { agreed, atMost } from "../../../rig/limits.ts";
import { derive } from "../../../rig/quantity.ts";
import { fallAsleep } from "../can/silence.ts";
import { manual, unless } from "../clause.ts";
import {
  appliedCells,
  look,
  MULTI_PURPOSE,
  outputsFor,
  type Pack,
  packClause,
  provided,
  type Sight,
  sights,
  total,
} from "../pack/mod.ts";
import type { Settings } from "../profile.ts";
import { waitAwake } from "../wire/mod.ts";

const source = manual("J1772 EVSE Interface");
const needs = ["alwaysOnPower", "chargePower", "j1772Pilot", "j1772Proximity", "j1772Request"] as const;
const LATCHED_OHMS = 150;
const [LEAST_AMPS, MOST_AMPS] = [6, 80];
const DUTIES = [96, 90, 85, 50, 30, 24, 20, 16, 13, 10.2];

/** The mains current that a pilot's duty cycle offers. */
function offeredAmps(duty: number): number {
  return duty <= 85 ? 0.6 * duty : 2.5 * (duty - 64);
}

function dutyFor(amps: number): number {
  return amps <= 51 ? amps / 0.6 : Math.max(85.1, amps / 2.5 + 64);
}

function ampleDuty({ j1772 }: Settings): number {
  return dutyFor(Math.min(MOST_AMPS, Math.max(30, 1.2 * (j1772!.charger_needs_a ?? 0))));
}

async function unplugAndSleep(pack: Pack): Promise<void> {
  const { j1772Pilot, j1772Proximity } = pack.bench;
  await j1772Pilot.set(0);
  await j1772Proximity.set(Infinity);
  await fallAsleep(pack);
}

/** Plugs in, and acts as the inlet: CHARGE power comes only once the unit has turned the station on. */
async function plugIn(pack: Pack, duty: number): Promise<void> {
  const { bench, settings: { tolerances } } = pack;
  await bench.step("plugged", { detail: `${offeredAmps(duty).toFixed(1)} A on offer` }, async () => {
    await bench.j1772Proximity.set(LATCHED_OHMS);
    await bench.j1772Pilot.set(duty);
    await waitAwake(bench, tolerances.start_up_s);
    const requested = await bench.j1772Request.waitFor(true, tolerances.start_up_s);
    await look(pack, "unfed");
    if (requested) await pack.power("charge");
    await look(pack, "fed");
  });
}

function requests(sight: Sight): boolean | undefined {
  return sight.step.levelAt("j1772Request");
}

export const plugWakes = packClause({
  id: "ORI-EVSE-01",
  title: "A J1772 plug wakes the unit",
  requirement: "A J1772 plug wakes the unit from always-on power; it turns the station on and, with CHARGE power fed " +
    "from the inlet, shows that on its output.",
  method: "Plugs a station into the sleeping unit, feeds CHARGE power once the station is turned on, and unplugs it.",
  source,
  notApplicable: unless(({ j1772 }) => j1772, "j1772 is null"),
  needs,
  uses: MULTI_PURPOSE,
  pins: (settings) => outputsFor(settings, "j1772_active"),
  async procedure(pack, bench): Promise<void> {
    await unplugAndSleep(pack);
    await bench.step("asleep", null, () => bench.clock.sleep(pack.settings.tolerances.response_s));
    await plugIn(pack, ampleDuty(pack.settings));
    await bench.j1772Pilot.set(0);
    await bench.j1772Proximity.set(Infinity);
    await pack.power("ready");
    await look(pack, "unplugged");
  },
  judge(trace, profile, settings): Findings {
    const [[asleep], [plugged], [unplugged]] = ["asleep", "plugged", "unplugged"].map((name) =>
      sights(trace, profile, name)
    );
    const [unfed, fed] = [plugged.one("unfed")!, plugged.one("fed")!];
    return [
      provided(
        asleep.step.stream("can").frames === 0,
        "the unit did not sleep before it was plugged in",
        () => unfed.check("the plug wakes it", unfed.value("Relay_State") !== undefined),
      ),
      [asleep, unplugged].map((sight) => sight.check("with no plug it asks for nothing", requests(sight), false)),
      fed.check("it turns the station on", requests(fed)),
      outputsFor(settings, "j1772_active").map((output) => [
        fed.check("its output shows that the station is on", fed.isOn(output)),
        [unfed, unplugged].map((sight) =>
          sight.check("its output is off without power from the station", sight.isOn(output), false)
        ),
      ]),
    ];
  },
});

export const followsPilot = packClause({
  id: "ORI-EVSE-02",
  title: "The charge limit follows the pilot",
  requirement: "The charge limit keeps the mains current inside what the pilot's duty cycle offers.",
  method:
    "Lowers the duty cycle from 96 % to 10 %, and converts each offer with the profile's mains voltage and efficiency.",
  source,
  notApplicable: unless(({ j1772 }) => j1772?.mode === "limit", "j1772 is null, or its mode is not limit"),
  needs,
  async procedure(pack, { j1772Pilot }): Promise<void> {
    await unplugAndSleep(pack);
    await plugIn(pack, DUTIES[0]);
    for (const duty of DUTIES) {
      await j1772Pilot.set(duty);
      await look(pack, "offer", { detail: `at ${duty} % duty` });
    }
  },
  judge(trace, profile, settings): Findings {
    const { mains_v, efficiency_pct } = settings.j1772!;
    const points = sights(trace, profile, "offer").map((sight) => {
      const [duty, volts] = [sight.step.valueAt("j1772Pilot")!, total(appliedCells(sight.step, settings))];
      const allowed = derive(
        [duty, volts],
        (duty, volts) => offeredAmps(duty) * mains_v * efficiency_pct / 100 / volts,
      );
      return { sight, duty: duty.value, allowed, limit: sight.value("Pack_CCL") ?? NaN };
    });
    const most = points[0].limit;
    const figure: CurveFigure = {
      kind: "curve",
      title: "Charge limit by duty cycle",
      x: { label: "duty cycle", unit: "%" },
      y: { label: "charge limit", unit: "A" },
      series: [
        {
          label: "reported",
          role: "measured",
          points: points.flatMap(({ duty, limit }) => limit >= 0 ? [[duty, limit]] : []),
        },
        {
          label: "what the station offers",
          role: "limit",
          points: points.map(({ duty, allowed }) => [duty, allowed.value]),
        },
      ],
    };
    const limits = agreed(atMost(settings.tolerances.limit_a, "A"), "tolerances.limit_a");
    return provided(!Number.isNaN(most), "the unit did not wake when it was plugged in", () => [
      points.map(({ sight, allowed, limit }) => [
        measure("charge limit above the offer", { ...allowed, value: limit - allowed.value }, limits, sight.where),
        check(
          "it charges on what is offered",
          most > 0 && limit >= Math.floor(Math.min(allowed.value, most) / 2),
          sight.where,
        ),
      ]),
      figure,
    ]);
  },
});

export const refusesWeakStation = packClause({
  id: "ORI-EVSE-03",
  title: "A weak station is refused",
  requirement: "In on/off mode, a station that offers less than the charger needs is refused.",
  method: "Plugs in a station that offers 1 A less than the charger needs, and then one that offers 1 A more.",
  source,
  notApplicable: unless(
    ({ j1772 }) => j1772?.mode === "on_off" && (j1772.charger_needs_a ?? 0) >= LEAST_AMPS + 1,
    "j1772 is null, its mode is not on_off, or every station offers charger_needs_a",
  ),
  needs,
  async procedure(pack): Promise<void> {
    for (const more of [-1, 1]) {
      await unplugAndSleep(pack);
      await plugIn(pack, dutyFor(Math.min(MOST_AMPS, pack.settings.j1772!.charger_needs_a! + more)));
    }
  },
  judge(trace, profile): Findings {
    const [weak, ample] = sights(trace, profile, "plugged").map((sight) => sight.one("fed")!);
    const charges = (sight: Sight): boolean | undefined => {
      const limit = sight.value("Pack_CCL");
      return limit === undefined ? limit : requests(sight) && limit > 0;
    };
    return [
      weak.check("a weak station is refused", charges(weak), false),
      ample.check("a station that offers enough is used", charges(ample)),
    ];
  },
});
