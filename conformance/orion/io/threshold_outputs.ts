import { CannotRun } from "../../../rig/errors.ts";
import { type Findings, inconclusive } from "../../../rig/findings.ts";
import { manual } from "../clause.ts";
import {
  cellStep,
  CHARGE,
  type Direction,
  DISCHARGE,
  limitByCell,
  limitStep,
  look,
  moveSoc,
  MULTI_PURPOSE,
  type MultiPurpose,
  type OutputFunction,
  outputsFigure,
  outputsFor,
  type Pack,
  packClause,
  restart,
  type Sight,
  sights,
  temperatureStep,
} from "../pack/mod.ts";
import type { Settings } from "../profile.ts";
import { resolutionOf, type SignalName, unitOf } from "../wire/mod.ts";
import { withoutOutput } from "./functions.ts";

/** An output that switches on a quantity. */
interface Threshold {
  signal: SignalName;
  /** Where it turns on, and where off. */
  levels(settings: Settings): [on: number, off: number];
  /** How far to either side of those the test points lie. */
  step(settings: Settings): number;
  move(pack: Pack, value: number): Promise<unknown>;
}

function lowLimit(direction: Direction): Threshold {
  return {
    signal: direction.limit,
    levels({ outputs }) {
      const { on_a, off_a } = outputs[`low_${direction.name}_limit`]!;
      return [on_a, off_a];
    },
    step: limitStep,
    // The unit may round a limit down.
    move: (pack, amps) => limitByCell(pack, direction, amps + 0.4),
  };
}

const THRESHOLDS = {
  low_soc: {
    signal: "Pack_SOC",
    levels: ({ outputs }) => [outputs.low_soc!.on_pct, outputs.low_soc!.off_pct],
    step: () => 1.5,
    move(pack, soc) {
      if (!pack.canSetCurrent) throw new CannotRun("the low state-of-charge output needs a current");
      return moveSoc(pack, soc);
    },
  },
  low_temperature: {
    signal: "Low_Temperature",
    levels: ({ outputs }) => [outputs.low_temperature!.on_c, outputs.low_temperature!.off_c],
    step: temperatureStep,
    async move(pack, celsius) {
      await pack.setTemperature(Math.max(celsius, pack.settings.test.temperature_c));
      await pack.setThermistor(pack.thermistors.at(-1)!, celsius, Math.max(celsius, pack.settings.test.temperature_c));
    },
  },
  high_cell: {
    signal: "High_Cell_Voltage",
    levels: ({ outputs }) => [outputs.high_cell!.on_v, outputs.high_cell!.off_v],
    step: cellStep,
    move: (pack, volts) => pack.setCells(oneCellAt(pack, volts, Math.min)),
  },
  low_cell: {
    signal: "Low_Cell_Voltage",
    levels: ({ outputs }) => [outputs.low_cell!.on_v, outputs.low_cell!.off_v],
    step: cellStep,
    move: (pack, volts) => pack.setCells(oneCellAt(pack, volts, Math.max)),
  },
  low_discharge_limit: lowLimit(DISCHARGE),
  low_charge_limit: lowLimit(CHARGE),
} satisfies Record<string, Threshold>;

type Use = keyof typeof THRESHOLDS;
const USES = Object.keys(THRESHOLDS) as Use[];

/** The last cell at `volts`, and the others at rest unless that would make them the extreme ones. */
function oneCellAt({ settings }: Pack, volts: number, keep: (a: number, b: number) => number): number[] {
  return Array<number>(settings.cells.count).fill(keep(volts, settings.test.cell_v)).with(-1, volts);
}

function inUse(settings: Settings): Use[] {
  return USES.filter((use) => outputsFor(settings, use).length > 0);
}

/** Turns on the outputs of a function, if it is one with a threshold. */
export async function passThreshold(pack: Pack, use: OutputFunction): Promise<void> {
  if (!(use in THRESHOLDS)) return;
  const { levels, step, move } = THRESHOLDS[use as Use] as Threshold;
  const [on, off] = levels(pack.settings);
  await move(pack, on - Math.sign(off - on) * step(pack.settings));
}

/** Follows the output through the points by the values that the unit itself reported. */
function judgeHysteresis(run: Sight, use: Use, output: MultiPurpose): Findings {
  const { signal, levels } = THRESHOLDS[use] as Threshold;
  const [on, off] = levels(run.settings);
  const side = Math.sign(off - on);
  const name = use.replaceAll("_", " ").replace("soc", "state of charge");
  const seen = new Set<boolean | undefined>();
  const held = new Set<boolean | undefined>();
  let expected: boolean | undefined;
  const checks = run.all("point").map((sight) => {
    const value = sight.value(signal);
    if (value === undefined) return expected = undefined;
    // At a threshold itself the output may switch, or not yet.
    if (value === on || value === off) return void (expected = expected === (value === on) ? expected : undefined);
    if (side * (value - on) < 0) expected = true;
    if (side * (value - off) > 0) expected = false;
    seen.add(expected);
    if (side * (value - on) > 0 && side * (value - off) < 0) held.add(expected);
    const detail = `at ${+value.toFixed(4)} ${unitOf(signal)}`;
    return expected !== undefined &&
      { ...sight.check(`the ${name} output switches with its hysteresis`, sight.isOn(output), expected), detail };
  });
  return [
    checks,
    !(seen.has(true) && seen.has(false)) && inconclusive(`both thresholds of the ${name} output could not be passed`),
    Math.abs(off - on) > 1.5 * resolutionOf(run.profile, signal) && !(held.has(true) && held.has(false)) &&
    inconclusive(`the ${name} could not be held between the output's thresholds`),
    outputsFigure(run.step, run.profile, `The ${name} output`, { [signal]: name }, [output]),
  ];
}

export const thresholdOutputs = packClause({
  id: "ORI-IO-12",
  title: "Threshold outputs switch with their hysteresis",
  requirement:
    "The threshold outputs (low state of charge, low temperature, high cell, low cell, low discharge limit, low charge limit) switch with their hysteresis.",
  method:
    "Each quantity goes from the off side to just short of the on threshold and past it, then back to just short of the off threshold and past that. The output is held against the value that the unit reports.",
  source: manual("Multi-Purpose Output / Multi-Purpose Enable"),
  notApplicable: withoutOutput(...USES),
  uses: MULTI_PURPOSE,
  pins: (settings) => outputsFor(settings, ...USES),
  async procedure(pack, bench) {
    for (const use of inUse(pack.settings)) {
      const { signal, levels, step, move } = THRESHOLDS[use] as Threshold;
      const [on, off] = levels(pack.settings);
      const offward = Math.sign(off - on) * step(pack.settings);
      await restart(pack);
      await bench.step(use, null, async () => {
        const inward = Math.sign(offward) * Math.min(Math.abs(offward), Math.abs(off - on) / 2);
        for (const value of [off + offward, on + inward, on - offward, off - inward, off + offward]) {
          await move(pack, value);
          await look(pack, "point", {}, { signals: [signal] });
        }
      });
    }
  },
  judge: (trace, profile, settings) =>
    inUse(settings).map((use) =>
      sights(trace, profile, use).map((run) =>
        outputsFor(settings, use).map((output) => judgeHysteresis(run, use, output))
      )
    ),
});
