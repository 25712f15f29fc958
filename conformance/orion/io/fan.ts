import { CannotRun } from "../../../rig/errors.ts";
import type { CurveFigure } from "../../../rig/figures.ts";
import { type Findings, inconclusive, measure, notRun } from "../../../rig/findings.ts";
import { agreed, within } from "../../../rig/limits.ts";
import { manual, unless } from "../clause.ts";
import {
  DIRECTIONS,
  enabledRelays,
  HOTTEST,
  look,
  type Pack,
  packClause,
  provided,
  RELAYS,
  restart,
  type Sight,
  sights,
  temperatureSources,
  temperatureStep,
  thermistorChannel,
} from "../pack/mod.ts";

const source = manual("Thermal Management and Fan Controller");
/** How much warmer or colder the air is made than the pack. */
const AIR_STEP = 6;

interface Point {
  on: boolean;
  detail: string;
}

function readFan(pack: Pack, point: Point): Promise<void> {
  const { bench, settings } = pack;
  return bench.step("fan", point, async () => {
    await look(pack, "look", {}, { signals: ["High_Temperature"] });
    await bench.fanEnable.read();
    if (settings.fan!.pwm && bench.has("fanDuty")) await bench.fanDuty.read();
  });
}

/** Where the fan starts near the resting temperature, makes sure that neither the air nor an idle thermistor decides. */
async function coolSurroundings(pack: Pack): Promise<void> {
  const { fan, test, thermistors } = pack.settings;
  const below = fan!.on_c - temperatureStep(pack.settings);
  if (below >= test.temperature_c) return;
  if (pack.thermistors.length < temperatureSources(pack.settings).length) {
    throw new CannotRun("a thermistor that the bench does not drive would run the fan");
  }
  if (thermistors.intake) await pack.setThermistor(thermistorChannel(thermistors.intake), below - AIR_STEP);
}

function judgeFan(sight: Sight<Point>): Findings {
  const alive = sight.value("High_Temperature") !== undefined;
  return sight.check(
    `the fan is ${sight.data.on ? "on" : "off"} when it should be`,
    alive ? !sight.step.levelAt("fanEnable") : undefined,
    sight.data.on,
  );
}

export const fanSpeed = packClause({
  id: "ORI-IO-03",
  title: "The fan follows the temperature",
  requirement: "The fan starts at its temperature at the lowest speed, speeds up at the set rate, and stops below it.",
  method:
    "One thermistor goes from just below the fan's temperature to past full speed, and back. The duty cycle is held against the highest temperature that the unit reports.",
  source,
  notApplicable: unless(({ fan }) => fan, "fan is null"),
  needs: ["fanEnable"],
  async procedure(pack) {
    const { settings } = pack;
    const { on_c, pwm } = settings.fan!;
    const step = temperatureStep(settings);
    const span = pwm ? (100 - pwm.least_pct) / pwm.pct_per_c : 0;
    const above = [step, span / 3, 2 * span / 3, span + step].map((rise) =>
      Math.min(HOTTEST, Math.round(on_c + Math.max(step, rise)))
    );
    await coolSurroundings(pack);
    await pack.setTemperature(Math.min(settings.test.temperature_c, on_c - step));
    const [source] = pack.thermistors;
    for (const celsius of [on_c - step, ...new Set(above), on_c - step]) {
      await pack.setThermistor(source, celsius);
      await readFan(pack, { on: celsius > on_c, detail: `at ${celsius} C` });
    }
  },
  judge(trace, profile, { fan, tolerances }) {
    const points = sights<Point>(trace, profile, "fan");
    const { on_c, pwm } = fan!;
    if (!pwm) return points.map(judgeFan);
    if (!trace.has("fanDuty")) return [points.map(judgeFan), notRun("the bench lacks fanDuty")];
    const rows = points.map((sight) => {
      const celsius = sight.value("High_Temperature") ?? NaN;
      const expected = sight.data.on ? Math.min(100, pwm.least_pct + pwm.pct_per_c * (celsius - on_c)) : 0;
      return { sight, celsius, expected, duty: sight.step.samples("fanDuty")[0] };
    });
    // The unit may use a finer temperature than the whole degrees that it sends.
    const limits = agreed(within(0, tolerances.fan_duty_pct + pwm.pct_per_c / 2, "%"), "tolerances.fan_duty_pct");
    const shown = rows.filter(({ celsius }) => !Number.isNaN(celsius)).sort((a, b) => a.celsius - b.celsius);
    const figure: CurveFigure = {
      kind: "curve",
      title: "The fan's speed against temperature",
      x: { label: "Highest temperature", unit: "degC" },
      y: { label: "Duty cycle", unit: "%" },
      series: [
        { label: "Expected", role: "expected", points: shown.map(({ celsius, expected }) => [celsius, expected]) },
        { label: "Measured", role: "measured", points: shown.map(({ celsius, duty }) => [celsius, duty.value]) },
      ],
    };
    return [
      points.map(judgeFan),
      rows.map(({ sight, expected, duty }) =>
        measure("duty cycle error", { ...duty, value: duty.value - expected }, limits, sight.where)
      ),
      figure,
    ];
  },
});

export const intakeAir = packClause({
  id: "ORI-IO-04",
  title: "The fan heeds the intake air",
  requirement:
    "With an intake thermistor the fan stays off when the air is hotter than the pack, and warms a cold pack where so set.",
  method: "A hot pack and a cold pack each meet warmer and colder air. A pack that is neither meets warmer air.",
  source,
  notApplicable: unless(({ fan, thermistors }) => fan && thermistors.intake, "fan or thermistors.intake is null"),
  needs: ["fanEnable"],
  async procedure(pack) {
    const { settings } = pack;
    const { on_c, warm_below_c } = settings.fan!;
    const step = temperatureStep(settings);
    const cold = (warm_below_c ?? 0) - step;
    const points: [celsius: number, air: number, on: boolean][] = [
      [on_c + step, -AIR_STEP, true],
      [on_c + step, AIR_STEP, false],
      [cold, AIR_STEP, warm_below_c !== null],
      [cold, -AIR_STEP, false],
    ];
    if (warm_below_c !== null && warm_below_c + 2 * step <= on_c) points.push([warm_below_c + step, AIR_STEP, false]);
    await coolSurroundings(pack);
    for (const [celsius, air, on] of points) {
      await pack.setTemperature(celsius);
      await pack.setThermistor(thermistorChannel(settings.thermistors.intake!), celsius + air);
      await readFan(pack, { on, detail: `the pack at ${celsius} C and the air at ${celsius + air} C` });
    }
  },
  judge(trace, profile) {
    const [cooling, ...others] = sights<Point>(trace, profile, "fan");
    return provided(
      cooling.step.levelAt("fanEnable") === false,
      "the fan did not run for a hot pack in cooler air",
      () => others.map(judgeFan),
    );
  },
});

export const fanMonitor = packClause({
  id: "ORI-IO-05",
  title: "Wrong fan feedback sets a code",
  requirement: "Wrong fan feedback sets a code, for information only.",
  method:
    "With the fan running, its feedback is sound, then too low, then too high. The limits and relays must not change.",
  source,
  notApplicable: unless(({ fan }) => fan?.monitor, "fan.monitor is null"),
  needs: ["fanFeedback"],
  uses: [...RELAYS, "fanEnable"],
  async procedure(pack, bench) {
    const { fan, tolerances } = pack.settings;
    const { min_v, max_v } = fan!.monitor!;
    const step = Math.min(4 * tolerances.analog_v, (max_v - min_v) / 2);
    const options = { codes: true, after: tolerances.fault_s };
    for (const [edge, side] of [[min_v, -1], [max_v, 1]].filter(([edge, side]) => edge + side * step >= 0)) {
      await restart(pack);
      await coolSurroundings(pack);
      await pack.setTemperature(fan!.on_c + 3 * temperatureStep(pack.settings));
      await bench.step("trial", { detail: `around ${edge} V` }, async () => {
        await bench.fanFeedback.set(edge - side * step);
        await look(pack, "sound", {}, options);
        await bench.fanFeedback.set(edge + side * step);
        await look(pack, "wrong", {}, options);
      });
    }
  },
  judge: (trace, profile, settings) =>
    sights(trace, profile, "trial").map((trial) => {
      const [sound, wrong] = [trial.one("sound")!, trial.one("wrong")!];
      const sameLimits = DIRECTIONS.every(({ limit }) =>
        Math.abs(wrong.value(limit)! - sound.value(limit)!) <= settings.tolerances.limit_a
      );
      if (wrong.step.levelAt("fanEnable")) return inconclusive("the fan did not run");
      return [
        sound.check("sound feedback sets no code", sound.hasCode("P0A81"), false),
        wrong.check("wrong feedback sets P0A81", wrong.hasCode("P0A81")),
        wrong.check(
          "limits and relays do not change",
          sameLimits && enabledRelays(settings).every((relay) => wrong.isOn(relay) === sound.isOn(relay)),
        ),
      ];
    }),
});
