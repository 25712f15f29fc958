import { check, type Findings, inconclusive, measure, ThinEvidence, worst } from "../../../rig/findings.ts";
import { agreed, between, exactly, within } from "../../../rig/limits.ts";
import { timingFigure } from "../../../rig/timing_figure.ts";
import { median } from "../../quantities.ts";
import { Circuit, CLOCKED } from "../circuit.ts";
import { type Clause, clause, sections, type Trace } from "../clause.ts";
import { none, staircase } from "../findings.ts";
import { fixtureIn } from "../fixture.ts";
import { identified, misplaced } from "../identify.ts";
import { wrap } from "../layout.ts";
import { requireStart, startOf } from "../position.ts";
import type { Profile } from "../profile.ts";
import { readingsIn, recordOf, recordsOf, scans } from "../readings.ts";
import { segmented } from "../waveform.ts";

type Autonomous = Exclude<Profile["autonomous"], false>;

const FEWEST_SAMPLES_A_STEP = 4;

const autonomous = clause({
  id: "SEN-SCAN-06",
  title: "It steps by itself",
  requirement: "The board steps by itself in autonomous mode.",
  method:
    "With no CLK, the divider is sampled for three scans. The waveform is cut into steps, aligned by the reference " +
    "row, and held against the counter's order.",
  source: sections("2.1"),
  notApplicable: ({ autonomous }) => !autonomous && "the profile has autonomous: false",
  needs: ["cell", "autonomous", "lowerVolts", "fixture"],
  async procedure(bench): Promise<void> {
    const { step_seconds, tolerance_percent } = bench.profile.autonomous as Autonomous;
    const seconds = 3 * bench.profile.order.length * step_seconds * (1 + tolerance_percent / 100);
    const circuit = await Circuit.start(bench, { autonomous: true });
    await circuit.record("waveform", null, () => bench.lowerVolts.sample(seconds, step_seconds / 8));
  },
  judge(trace, profile) {
    const { step_seconds, tolerance_percent } = profile.autonomous as Autonomous;
    const samples = readingsIn(recordOf(trace, "waveform"), profile);
    const gaps = samples.slice(1).map(({ t }, index) => ({ value: t - samples[index].t }));
    const figure = timingFigure(trace, "The free-running scan", { lowerVolts: "Lower divider voltage" });
    if (!((median(gaps)?.value ?? Infinity) * FEWEST_SAMPLES_A_STEP <= step_seconds)) {
      return [inconclusive(`the meter is too slow for steps of ${step_seconds} s`), figure];
    }
    const steps = segmented(samples, profile);
    if (!steps) {
      const tooFast = scans(samples, profile)
        ? "the level changes, but not in steps that the meter can follow"
        : undefined;
      return [check("it steps by itself", false, { detail: tooFast }), figure];
    }
    const unused = profile.order.filter(({ kind }) => kind === "unused").length;
    const goesOn = samples.at(-1)!.t - steps.lastChange < (unused + 4) * steps.step.value;
    const limits = agreed(
      within(step_seconds, step_seconds * tolerance_percent / 100, "s"),
      "autonomous.tolerance_percent",
    );
    const found: Findings = [
      check("it steps by itself", goesOn, goesOn ? {} : { at: steps.lastChange, detail: "it stopped" }),
      measure("time at each position", steps.step, limits),
      figure,
    ];
    if (!steps.even) return [found, inconclusive("the steps are too uneven, or too coarsely timed, to be counted")];
    const seen = (step: number): boolean => !steps.missed.has(step);
    const covered = new Set([...steps.readings.keys()].filter(seen).map((step) => step % profile.order.length));
    if (covered.size < profile.order.length) return [found, inconclusive("some positions were never sampled")];
    const fixture = fixtureIn(trace, profile)!;
    return [
      found,
      whenTold(() =>
        none(
          "resistors out of order",
          misplaced(identified(steps.readings, profile, fixture).filter(({ step }) => seen(step))),
        )
      ),
    ];
  },
});

/** Keeps what else a judge has found when the evidence for this part is thin. */
function whenTold(find: () => Findings): Findings {
  try {
    return find();
  } catch (thrown) {
    if (thrown instanceof ThinEvidence) return inconclusive(thrown.message);
    throw thrown;
  }
}

/** For how many steps, or steps' worth of time, ENABLE leaves its scanning level. Twice, so that chance cannot pass. */
const INTERRUPTIONS = [5, 12];

function enableFindings(trace: Trace, profile: Profile, starts: number[]): Findings {
  const moved = starts.slice(1).map((start, index) => wrap(start - starts[index], profile.order.length));
  const still = agreed(exactly(0), "enable.function");
  const times = trace.steps("interruption").map(({ end }) => ({ at: end }));
  if (profile.enable.function === "gates_clock") {
    return worst(moved.map((steps, index) => measure("steps while disabled", steps, still, times[index])));
  }
  if (profile.enable.function === "resets_counter") {
    return worst(starts.slice(1).map((start, index) => measure("position after a reset", start, still, times[index])));
  }
  const { step_seconds, tolerance_percent } = profile.autonomous as Autonomous;
  return worst(
    trace.steps("interruption").map((interruption, index) => {
      const [on, off] = interruption.edges("enable");
      const [seconds, slack] = [off.t - on.t, on.timeUncertainty + off.timeUncertainty];
      const fewest = Math.floor((seconds - slack) / step_seconds / (1 + tolerance_percent / 100));
      const most = Math.ceil((seconds + slack) / step_seconds / (1 - tolerance_percent / 100));
      return measure(
        "steps while enabled",
        moved[index],
        agreed(between(fewest, most), "enable.function"),
        times[index],
      );
    }),
  );
}

const enableSignal = clause({
  id: "SEN-SCAN-07",
  title: "ENABLE controls the scan",
  requirement: "The enable signal controls the scan, in the way that the profile gives.",
  method: "ENABLE is changed for a while between whole scans, and the position is recovered before and after.",
  source: sections("2.1"),
  notApplicable: ({ enable }) => enable.function === "none" && "the profile has enable.function: none",
  needs: [...CLOCKED, "enable"],
  async procedure(bench): Promise<void> {
    const { profile, clock, step } = bench;
    const runs = profile.enable.function === "runs_scan";
    const circuit = await Circuit.start(bench);
    await circuit.scan("scan");
    for (const steps of INTERRUPTIONS) {
      await step("interruption", { steps }, async () => {
        await circuit.enable(runs);
        if (runs) await clock.sleep((steps + 0.5) * (profile.autonomous as Autonomous).step_seconds);
        else await clock.sleep(profile.seconds.settle).then(() => circuit.advance(steps));
        await circuit.enable(!runs);
        await clock.sleep(profile.seconds.settle);
      });
      await circuit.scan("scan");
    }
  },
  judge(trace, profile) {
    const all = recordsOf(trace, "scan", INTERRUPTIONS.length + 1).map((record) => readingsIn(record, profile));
    const figure = staircase(
      "Scans before and after ENABLE changed",
      Object.fromEntries(
        all.map((readings, index) => [`Scan ${index + 1}`, readings]),
      ),
    );
    const name = "CLK steps it while ENABLE allows";
    if (!scans(all[0], profile)) return [check(name, false, { detail: `active ${profile.enable.active}` }), figure];
    if (trace.steps("scan").slice(1).some((scan) => scan.steps("waking").length > 0)) {
      return inconclusive("the bench is too slow: the circuit had to be woken, which may step it");
    }
    const fixture = fixtureIn(trace, profile);
    requireStart(all[0], profile, fixture);
    const starts = all.flatMap((readings) => scans(readings, profile) ? startOf(readings, profile, fixture) ?? [] : []);
    const resumed = starts.length === all.length;
    return [check(name, resumed), resumed && enableFindings(trace, profile, starts), figure];
  },
});

export const controlClauses: Clause[] = [autonomous, enableSignal];
