import type { CurveFigure } from "../../../rig/figures.ts";
import { type Findings, inconclusive, measure } from "../../../rig/findings.ts";
import { agreed, within } from "../../../rig/limits.ts";
import { manual, unless } from "../clause.ts";
import {
  CHARGE,
  DIRECTIONS,
  limitByCell,
  look,
  moveSoc,
  type Pack,
  packClause,
  restart,
  rowNear,
  type Sight,
  sights,
  zeroCauses,
  zeroLimit,
} from "../pack/mod.ts";
import { resolutionOf, type SignalName, unitOf } from "../wire/mod.ts";

const source = manual("Analog 5v Outputs");
const FULL_VOLTS = 5;
type Meter = "dischargeLimitVolts" | "chargeLimitVolts" | "stateOfChargeVolts";

function readOutput(pack: Pack, meter: Meter): Promise<void> {
  return pack.bench.step(meter, null, async () => {
    await look(pack, "look");
    await pack.bench[meter].read();
  });
}

/** Holds a meter's readings against the value that the unit reported on CAN at each point. */
function judgeOutput(points: Sight[], meter: Meter, signal: SignalName, full: number, label: string): Findings {
  const { settings, profile } = points[0];
  const ideal = (value: number): number => FULL_VOLTS * Math.min(1, value / full);
  const pairs = points.map((sight) => ({
    sight,
    reported: sight.value(signal) ?? NaN,
    volts: sight.step.samples(meter)[0],
  }));
  // The unit may put out a finer value than it sends.
  const limits = agreed(
    within(0, settings.tolerances.analog_v + ideal(resolutionOf(profile, signal)), "V"),
    "tolerances.analog_v",
  );
  const known = pairs.filter(({ reported }) => !Number.isNaN(reported)).sort((a, b) => a.reported - b.reported);
  const figure: CurveFigure = {
    kind: "curve",
    title: `The analog output of the ${label}`,
    x: { label: `The ${label} on CAN`, unit: unitOf(signal) },
    y: { label: "Output", unit: "V" },
    series: [
      { label: "Expected", role: "expected", points: known.map(({ reported }) => [reported, ideal(reported)]) },
      { label: "Measured", role: "measured", points: known.map(({ reported, volts }) => [reported, volts.value]) },
    ],
  };
  return [
    pairs.map(({ sight, reported, volts }) =>
      measure(`${label} output error`, { ...volts, value: volts.value - ideal(reported) }, limits, {
        ...sight.where,
        detail: `at ${reported} ${unitOf(signal)}`,
      })
    ),
    new Set(known.map(({ reported }) => reported)).size < 2 && inconclusive(`the ${label} was seen at one value only`),
    figure,
  ];
}

export const limitOutputs = packClause({
  id: "ORI-IO-01",
  title: "Two analog outputs give the limits",
  requirement: "Two analog outputs give each limit as 0 to 5 V, 5 V being the separately set analog maximum.",
  method: "Each output is read at rest, at two derated limits and at zero, and held against the limit on CAN.",
  source,
  needs: ["dischargeLimitVolts", "chargeLimitVolts"],
  async procedure(pack) {
    for (const direction of DIRECTIONS) {
      const { continuous_a } = pack.settings[direction.settings];
      const [cause] = zeroCauses(pack, direction);
      await restart(pack);
      await readOutput(pack, direction.analog);
      for (const amps of [0.7 * continuous_a, 0.3 * continuous_a]) {
        if (cause === "cell") await limitByCell(pack, direction, amps);
        else {await pack.setTemperature(
            rowNear(pack.settings, direction, amps, continuous_a) ?? pack.settings.test.temperature_c,
          );}
        await readOutput(pack, direction.analog);
      }
      await zeroLimit(pack, direction, cause);
      await readOutput(pack, direction.analog);
    }
  },
  judge: (trace, profile, settings) =>
    DIRECTIONS.map(({ analog, limit, name, settings: key }) =>
      judgeOutput(sights(trace, profile, analog), analog, limit, settings[key].analog_max_a, `${name} limit`)
    ),
});

export const socOutput = packClause({
  id: "ORI-IO-02",
  title: "The third analog output gives the state of charge",
  requirement: "The third analog output maps 0 to 100 % state of charge onto 0 to 5 V.",
  method:
    "The output is read at rest, after a discharge, and after a full cell has ended a charge, and held against the state of charge on CAN.",
  source,
  notApplicable: unless(
    ({ readings }) => readings.third_analog_output === "state_of_charge",
    "readings.third_analog_output is current, for which the manual gives no scale",
  ),
  needs: ["stateOfChargeVolts"],
  async procedure(pack) {
    await readOutput(pack, "stateOfChargeVolts");
    if (pack.canSetCurrent) {
      await moveSoc(pack, 35);
      await readOutput(pack, "stateOfChargeVolts");
    }
    if (!pack.canSetCells || !pack.canPower("charge")) return;
    await pack.power("charge");
    await look(pack, "charging");
    await zeroLimit(pack, CHARGE);
    await readOutput(pack, "stateOfChargeVolts");
  },
  judge: (trace, profile) =>
    judgeOutput(sights(trace, profile, "stateOfChargeVolts"), "stateOfChargeVolts", "Pack_SOC", 100, "state of charge"),
});
