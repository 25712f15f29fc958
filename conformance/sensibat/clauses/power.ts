import type { Series } from "../../../rig/figures.ts";
import { check, type Findings, inconclusive, measure, required, worst } from "../../../rig/findings.ts";
import { agreed, atMost, between, exactly, within } from "../../../rig/limits.ts";
import { elapsed, mean } from "../../../rig/quantity.ts";
import { timingFigure } from "../../../rig/timing_figure.ts";
import { scaled } from "../../quantities.ts";
import { Circuit, CLOCKED } from "../circuit.ts";
import { type Clause, clause, sections, type Trace } from "../clause.ts";
import { staircase } from "../findings.ts";
import type { Profile } from "../profile.ts";
import { bodyOf, differences, readingsIn, recordOf, requireScan, scans } from "../readings.ts";
import { frequenciesIn, readTimer } from "../timer.ts";

type Sleep = Exclude<Profile["sleep"], false>;

const CURRENT = ["cellCurrent", "externalCurrent"] as const;

/** The meter in the line that feeds the 5 V rail. */
function railMeter({ power }: Profile): typeof CURRENT[number] {
  return power === "external" ? "externalCurrent" : "cellCurrent";
}

function noSleep({ sleep }: Profile): string | false {
  return !sleep && "the profile has sleep: false";
}

/** Well past the latest that the controller may fall asleep. */
function surelyAsleep({ timeout_seconds, tolerance_percent }: Sleep): number {
  return timeout_seconds * (1.25 + 2 * tolerance_percent / 100);
}

/** Whether a scan, and its timer where the bench reads it, are as they were in the scan `before`, if there is one. */
function stillWorks(record: Trace, before: Trace | undefined, profile: Profile): Findings {
  const readings = readingsIn(record, profile);
  const earlier = before && readingsIn(before, profile);
  if (earlier) requireScan(earlier, profile);
  const runs = (scan: Trace): boolean => frequenciesIn(bodyOf(scan), profile).every((hertz) => hertz);
  const timed = (record.has("frequency") || record.has("i2c")) && (!before || runs(before));
  return [
    check("it scans", scans(readings, profile)),
    earlier &&
    measure("positions that read otherwise than before", differences(earlier, readings, profile), exactly(0)),
    timed && check("the timer runs", runs(record)),
    staircase("The scan", { ...earlier && { Before: earlier }, After: readings }),
  ];
}

const rail = clause({
  id: "SEN-PWR-01",
  title: "The 5 V rail holds",
  requirement: "The 5 V rail holds over the cell's voltage range.",
  method: "The rail is read, with the circuit awake, at five cell voltages from the lowest to the highest.",
  source: sections("2.2.4"),
  notApplicable: ({ power }) => power === "external" && "the profile has power: external",
  needs: ["cell", "rail"],
  async procedure(bench): Promise<void> {
    const { min, nominal, max } = bench.profile.cell_volts;
    const circuit = await Circuit.start(bench);
    for (const volts of [max, (nominal + max) / 2, nominal, (min + nominal) / 2, min]) {
      await bench.step("point", null, async () => {
        await bench.cell.on(+volts.toFixed(3));
        await bench.clock.sleep(bench.profile.seconds.start_up);
        if (bench.has("clk")) await circuit.wake();
        await bench.rail.read();
      });
    }
  },
  judge(trace, { limits: { rail_volts: { min, max } } }) {
    const limits = agreed(between(min, max, "V"), "limits.rail_volts");
    const points = trace.steps("point").map((step) => ({
      cell: step.valueAt("cell")!.value,
      rail: step.samples("rail")[0],
    }));
    const level = (label: string, volts: number): Series => ({
      label,
      role: "limit",
      points: points.map(({ cell }) => [cell, volts]),
    });
    return [
      worst(
        points.map(({ cell, rail }) =>
          measure("rail", rail, limits, { at: rail.t, detail: `with the cell at ${cell} V` })
        ),
      ),
      {
        kind: "curve",
        title: "The rail against the cell voltage",
        x: { label: "Cell", unit: "V" },
        y: { label: "Rail", unit: "V" },
        series: [
          { label: "Rail", role: "measured", points: points.map(({ cell, rail }) => [cell, rail.value]) },
          level("Lowest allowed", min),
          level("Highest allowed", max),
        ],
      },
    ];
  },
});

const externalSupply = clause({
  id: "SEN-PWR-02",
  title: "It runs on external 5 V",
  requirement: "On external 5 V the board works, and the cell feeds only the divider.",
  method: "A whole scan is read on external power, with the cell's current at each position. A board that has both " +
    "supplies must read as it does on the cell.",
  source: sections("2.1", "2.2.4"),
  notApplicable: ({ power }) => power === "cell" && "the profile has power: cell",
  needs: [...CLOCKED, "external", "cellCurrent"],
  async procedure(bench): Promise<void> {
    if (bench.profile.power === "selectable" && bench.cell.canSet("off")) {
      const circuit = await Circuit.start(bench);
      await circuit.scan("before", { also: () => readTimer(bench) });
      await circuit.stop();
    }
    const circuit = await Circuit.start(bench, { external: true });
    await circuit.scan("external", { also: () => bench.cellCurrent.read().then(() => readTimer(bench)) });
  },
  judge(trace, profile) {
    const record = recordOf(trace, "external");
    const limits = agreed(atMost(profile.limits.divider_milliamps, "mA"), "limits.divider_milliamps");
    const currents = record.samples("cellCurrent");
    return [
      worst(currents.map((one) => measure("cell current", scaled(one, 1000), limits, { at: one.t }))),
      !currents.some(({ value, uncertainty }) => value > uncertainty) &&
      inconclusive("cellCurrent shows not even the divider's current: check the meter's place and polarity"),
      stillWorks(record, trace.steps("before")[0], profile),
    ];
  },
});

const sleeps = clause({
  id: "SEN-PWR-03",
  title: "It sleeps when CLK stops",
  requirement: "With no CLK edge for the time-out, the controller sleeps.",
  method: "CLK steps once, and again before the time-out, which must then start anew. The supply current is sampled " +
    "from there on; sleep begins when it falls below half.",
  source: sections("2.3"),
  notApplicable: noSleep,
  needs: ["cell", "clk", CURRENT],
  async procedure(bench): Promise<void> {
    const sleep = bench.profile.sleep as Sleep;
    const meter = bench[railMeter(bench.profile)];
    const circuit = await Circuit.start(bench);
    await bench.step("awake", null, () => meter.read());
    await bench.clock.sleep(sleep.timeout_seconds * 0.4);
    await circuit.wake();
    const interval = sleep.timeout_seconds * sleep.tolerance_percent / 100 / 20;
    await bench.step("idle", null, () => meter.sample(surelyAsleep(sleep), interval));
  },
  judge(trace, profile) {
    const { timeout_seconds, tolerance_percent, max_milliamps } = profile.sleep as Sleep;
    const meter = railMeter(profile);
    const [awake] = recordOf(trace, "awake").samples(meter);
    required(awake.value * 1000 > max_milliamps || undefined, "it draws no more when clocked than it may asleep");
    const samples = recordOf(trace, "idle").samples(meter);
    const edges = trace.edges("clk");
    const last = required(edges.at(-1), "CLK never moved");
    const limits = agreed(
      within(timeout_seconds, timeout_seconds * tolerance_percent / 100, "s"),
      "sleep.timeout_seconds",
    );
    const figure = timingFigure(trace, "Falling asleep", { clk: "CLK", [meter]: "Supply current" }, [
      { label: "Sleep is due", from: last.t + limits.low!, to: last.t + limits.high! },
    ]);
    const first = samples.findIndex(({ value }) => value < awake.value / 2);
    if (first < 0) {
      return [check("it sleeps", false, { detail: `awake for ${Math.round(trace.end - last.t)} s` }), figure];
    }
    const [before, after] = [samples[first - 1] ?? last, samples[first]];
    const fell = { t: (before.t + after.t) / 2, timeUncertainty: (after.t - before.t) / 2 + after.timeUncertainty };
    const asleep = samples.slice(first + 1);
    const current = agreed(atMost(max_milliamps, "mA"), "sleep.max_milliamps");
    return [
      measure("time-out", elapsed(last, fell), limits, { at: fell.t }),
      measure("current asleep", asleep.length > 0 ? scaled(mean(asleep), 1000) : undefined, current),
      figure,
    ];
  },
});

const wakes = clause({
  id: "SEN-PWR-04",
  title: "A CLK edge wakes it",
  requirement: "A CLK edge wakes the controller, and scanning works again.",
  method:
    "Once the supply current shows sleep, one active edge must bring it back, and a whole scan must read as before.",
  source: sections("2.3"),
  notApplicable: noSleep,
  needs: [...CLOCKED, CURRENT],
  async procedure(bench): Promise<void> {
    const { profile, clock, step } = bench;
    const meter = bench[railMeter(profile)];
    const circuit = await Circuit.start(bench);
    await circuit.scan("before", { also: () => readTimer(bench) });
    if (profile.clock_edge === "falling") await circuit.toggle();
    await step("awake", null, () => meter.read());
    await clock.sleep(surelyAsleep(profile.sleep as Sleep));
    await step("asleep", null, () => meter.read());
    await circuit.toggle(profile.seconds.wake);
    await step("woken", null, () => meter.read());
    if (profile.clock_edge === "rising") await circuit.toggle();
    await circuit.scan("after", { also: () => readTimer(bench) });
  },
  judge(trace, profile) {
    const [awake, asleep, woken] = ["awake", "asleep", "woken"].map((name) =>
      recordOf(trace, name).samples(railMeter(profile))[0]
    );
    if (!(asleep.value + asleep.uncertainty < awake.value / 2)) {
      return inconclusive("it never slept, so it could not be woken");
    }
    return [
      check("the edge wakes it in time", woken.value > awake.value / 2, { at: woken.t }),
      stillWorks(recordOf(trace, "after"), recordOf(trace, "before"), profile),
    ];
  },
});

export const powerClauses: Clause[] = [rail, externalSupply, sleeps, wakes];
