import { type Findings, measure, notRun } from "../../../rig/findings.ts";
import { agreed, atLeast, atMost, exactly } from "../../../rig/limits.ts";
import { watchCellCutoff } from "../captures/mod.ts";
import { manual } from "../clause.ts";
import {
  agreedTime,
  boundsOf,
  cellsChanged,
  cellStep,
  type Direction,
  DIRECTIONS,
  enabledRelays,
  limitByCell,
  look,
  measureDelay,
  opposite,
  OUTPUTS,
  outputsFigure,
  type Pack,
  packClause,
  packVoltsTolerance,
  provided,
  ratedAmps,
  RELAYS,
  restart,
  settle,
  type Sight,
  sights,
} from "../pack/mod.ts";
import { changesOf, read, waitUntil, whenFirst } from "../wire/mod.ts";
import { limitByPack, noPackLimit, packLimited } from "./ohms_law.ts";

const source = manual("How the BMS Calculates Current Limits");
const MOST_STEPS = 5;

/**
 * Takes a voltage out of range at rest, and again under load. At rest Ohm's law gives zero as well; under load the
 * open-circuit voltage stays in range, so that only the backup can end the limit.
 * `approach` moves the voltage to where Ohm's law gives so many amperes, and `volts` is how far past the limit to go.
 */
async function leaveRange(
  pack: Pack,
  direction: Direction,
  approach: (amps: number) => Promise<void>,
  volts: number,
): Promise<void> {
  const { bench, settings } = pack;
  const { cut_off_s } = settings.tolerances;
  const past = volts / pack.ohmsOf(0);
  await bench.step(direction.name, null, async () => {
    await look(pack, "before", {}, { after: 0 });
    const amps = Math.min(
      0.85 * settings[direction.settings].continuous_a,
      0.85 * (await read(bench, direction.limit) ?? 0),
      ratedAmps(settings),
    );
    await approach(-past);
    await look(pack, "at rest", { detail: "at rest" }, { after: cut_off_s });
    await restart(pack);
    if (!pack.canSetCurrent || amps < 2 * past) return;
    await approach(amps + past);
    await settle(pack);
    await pack.setCurrent(direction.sign * amps);
    await look(pack, "inside", { detail: "just inside, under load" });
    await bench.step("outside", { detail: "under load" }, async () => {
      await approach(amps - past);
      await waitUntil(bench, direction.limit, (limit) => limit === 0, 1.5 * cut_off_s);
    });
    await pack.setCurrent(0);
    await restart(pack);
  });
}

function judgeSteps(inside: Sight, outside: Sight, direction: Direction, cause: "cell" | "pack"): Findings {
  const { profile, settings, step } = outside;
  const { voltage_steps } = settings.readings;
  const before = inside.value(direction.limit)!;
  // The fall to what Ohm's law gives is no step of the backup.
  const ohmsLaw = boundsOf(outside, direction)[cause].least;
  const levels = changesOf(step, profile, direction.limit).map(({ value }) => value).filter((amps) =>
    amps < Math.min(ohmsLaw, before)
  );
  const falls = levels.slice(1).flatMap((amps, index) => amps > 0 ? [levels[index] - amps] : []);
  const base = voltage_steps === "present" ? Math.min(ohmsLaw, before) : settings[direction.settings].continuous_a;
  const leastFall = agreed(atLeast(base / MOST_STEPS - settings.tolerances.limit_a, "A"), "readings.voltage_steps");
  const from = cellsChanged(step);
  const zero = whenFirst(step, profile, direction.limit, (amps) => amps === 0);
  const span = { label: "time allowed", from: from.t, to: from.t + settings.tolerances.cut_off_s };
  return [
    measureDelay(
      `time to a zero ${direction.name} limit`,
      step,
      from,
      zero,
      agreedTime(settings, "cut_off_s"),
      outside.where,
    ),
    measure(`steps to a zero ${direction.name} limit`, levels.length, atMost(MOST_STEPS), outside.where),
    voltage_steps !== "either" &&
    falls.map((fall) => measure(`${direction.name} limit step`, fall, leastFall, outside.where)),
    outputsFigure(
      step,
      profile,
      `The ${direction.name} limit as the voltage leaves its range`,
      { [direction.limit]: "limit" },
      [],
      [span],
    ),
  ];
}

function judgeRange(run: Sight, direction: Direction, cause: "cell" | "pack"): Findings {
  const [before, atRest, inside, outside] = ["before", "at rest", "inside", "outside"].map((name) => run.one(name));
  return provided(before!.value(direction.limit), `the ${direction.name} limit was zero before the test`, () => [
    measure(`${direction.name} limit out of range`, atRest!.value(direction.limit), exactly(0, "A"), atRest!.where),
    !inside && run.settings.current_sensor !== null &&
    notRun(`the bench could not load the pack, so the steps of the ${direction.name} limit were not tried`),
    inside && outside && provided(
      inside.value(direction.limit),
      `the ${direction.name} limit was zero with the voltage still in range`,
      () => judgeSteps(inside, outside, direction, cause),
    ),
  ]);
}

/** The other direction goes on, unless the profile reads the manual as stopping both. */
function judgeOtherDirection(run: Sight, direction: Direction): Findings {
  const [before, atRest] = [run.one("before")!, run.one("at rest")!];
  const { output } = opposite(direction);
  if (!enabledRelays(run.settings).includes(output) || !before.isOn(output)) return [];
  const stays = run.settings.readings.cell_out_of_range === "own_direction";
  return atRest.check(
    `${OUTPUTS[output].label} ${stays ? "stays on" : "goes off"} with the ${direction.name} limit at zero`,
    atRest.isOn(output),
    stays,
  );
}

const METHOD =
  "goes just past each limit at rest, and again under a load that keeps the open-circuit voltage in range. Steps that come faster than the limit is sent cannot be counted.";

export const cellOutside = packClause({
  id: "ORI-LIM-07",
  title: "A cell out of range takes the limit to zero",
  requirement: "A cell outside its limits takes the limit to zero, in at most five steps of 20 %.",
  method: `One cell ${METHOD}`,
  source,
  uses: RELAYS.slice(0, 2),
  async procedure(pack) {
    const { settings } = pack;
    for (const direction of DIRECTIONS) {
      await leaveRange(
        pack,
        direction,
        (amps) => limitByCell(pack, direction, amps, settings.cells.count - 1),
        cellStep(settings),
      );
    }
  },
  judge: (trace, profile) =>
    DIRECTIONS.map((direction) =>
      sights(trace, profile, direction.name).map((
        run,
      ) => [judgeRange(run, direction, "cell"), judgeOtherDirection(run, direction)])
    ),
  watch: watchCellCutoff,
});

export const packOutside = packClause({
  id: "ORI-LIM-08",
  title: "A pack voltage out of range takes the limit to zero",
  requirement: "A pack voltage outside its limits takes the limit to zero, in at most five steps of 20 %.",
  method: `The pack ${METHOD}`,
  source,
  notApplicable: noPackLimit,
  async procedure(pack) {
    const { settings } = pack;
    for (const direction of packLimited(settings)) {
      await leaveRange(
        pack,
        direction,
        (amps) => limitByPack(pack, direction, amps),
        2 * packVoltsTolerance(settings) / settings.cells.count,
      );
    }
  },
  judge: (trace, profile, settings) =>
    packLimited(settings).map((direction) =>
      sights(trace, profile, direction.name).map((run) => judgeRange(run, direction, "pack"))
    ),
});
