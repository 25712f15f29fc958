import { check, type Findings, inconclusive, measure } from "../../../rig/findings.ts";
import { agreed, exactly, within } from "../../../rig/limits.ts";
import { elapsed } from "../../../rig/quantity.ts";
import { manual, type Trace } from "../clause.ts";
import { type Pack, packClause, provided, ratedAmps, sensorVolts } from "../pack/mod.ts";
import type { Profile, Settings } from "../profile.ts";
import { chargeMoved, secondsPerPercent } from "../state_of_charge/moves.ts";
import { findSource, observe, read, valuesOf } from "../wire/mod.ts";
import type { CounterName } from "../wire/names.ts";
import {
  accepted,
  around,
  counterReadings,
  cyclePower,
  download,
  growth,
  numbersOf,
  type Reading,
  resetRecords,
  upload,
} from "./utility.ts";

export const source = manual("Lifetime Parameter Tracking");
const LIFELONG = ["run_time_min", "power_ups", "profile_updates"] as const;
/** A count of whole minutes must have moved by two or three: neither a stopped nor a doubled one does. */
const RUN_SECONDS = 125;
const POWER_CYCLES = 2;

export const lifelongCounters = packClause({
  id: "ORI-STAT-01",
  title: "Run time, power-ups and updates",
  requirement: "Run time, power-ups and profile updates count up and cannot be reset.",
  method:
    "Reads each counter around two minutes of running, two power cycles and an upload, and all of them around a " +
    "reset of the collected data.",
  source: manual("Collected Statistics (Cell Warranty Data)", "Lifetime Parameter Tracking"),
  // It erases records.
  stress: true,
  needs: ["operator"],
  async procedure(pack, { clock }): Promise<void> {
    await around(pack, "running", {}, ["run_time_min"], () => clock.sleep(RUN_SECONDS));
    await around(pack, "cycled", {}, LIFELONG, async () => {
      for (let cycle = 0; cycle < POWER_CYCLES; cycle++) await cyclePower(pack);
    });
    await around(pack, "uploaded", {}, ["profile_updates"], () => upload(pack));
    await around(pack, "reset", {}, LIFELONG, () => resetRecords(pack));
  },
  judge(trace, profile): Findings {
    const [running, cycled, uploaded, reset] = ["running", "cycled", "uploaded", "reset"].map((name) =>
      trace.steps(name)[0]
    );
    const grown = (step: Trace, counter: CounterName): number | undefined =>
      growth(counterReadings(step, profile, counter));
    const [first, last] = counterReadings(running, profile, "run_time_min");
    const ran = last && elapsed(first, last);
    const counted = grown(running, "run_time_min");
    const kept = (step: Trace, statement: string): Findings =>
      LIFELONG.map((counter) => {
        const change = grown(step, counter);
        return check(statement, change === undefined ? change : change >= 0, { at: step.end, detail: counter });
      });
    return [
      check("run time follows the clock", ran && Math.abs(counted! - ran.value / 60) < 1 + ran.uncertainty / 60, {
        detail: ran && `${counted} min in ${ran.value.toFixed(0)} s`,
      }),
      measure("power-ups counted", grown(cycled, "power_ups"), exactly(POWER_CYCLES)),
      provided(
        accepted(uploaded, "upload-profile"),
        "the unit refused the upload",
        () => measure("profile updates counted", grown(uploaded, "profile_updates"), exactly(1)),
      ),
      kept(cycled, "power loss lowers none of them"),
      provided(
        accepted(reset, "reset-records"),
        "the unit refused the reset",
        () => kept(reset, "a reset lowers none of them"),
      ),
    ];
  },
});

/** Percent moved each way in turn, so that the state of charge stays in the middle. */
const LEG = 12;
/** The first count may take a whole cycle, and the second another. */
const MOST_CYCLES = 2.4;

function percentPerCycle({ readings }: Settings): number {
  return readings.pack_cycles === "example" ? 200 : 100;
}

function isOnWire(profile: Profile): boolean {
  return findSource(profile, "Total_Pack_Cycles") !== undefined;
}

async function readCycles(pack: Pack): Promise<number | undefined> {
  const { bench } = pack;
  if (isOnWire(bench.profile)) return await read(bench, "Total_Pack_Cycles");
  const text = "Read the total pack cycles in the utility.";
  return await bench.operator.askNumber("read-counter", text, "", { counter: "cycles" });
}

export const packCycles = packClause({
  id: "ORI-STAT-02",
  title: "Pack cycles follow the charge",
  requirement: "Pack cycles follow the charge moved.",
  method:
    "Signals nearly the sensor's rated current each way in turn, whatever the limits say, and counts the charge " +
    "from one count of the counter to the next.",
  source,
  current: true,
  async procedure(pack, bench): Promise<void> {
    const { settings } = pack;
    const sensor = settings.current_sensor!;
    const amps = 0.95 * ratedAmps(settings);
    const signals = isOnWire(bench.profile)
      ? ["Pack_Current", "Total_Pack_Cycles"] as const
      : ["Pack_Current"] as const;
    const start = await readCycles(pack);
    let first: number | undefined;
    for (let leg = 0; start !== undefined && leg * LEG < MOST_CYCLES * percentPerCycle(settings); leg++) {
      await pack.setSensorVolts(sensorVolts(sensor, (leg % 2 === 0 ? amps : -amps) / sensor.count));
      await observe(bench, signals, LEG * secondsPerPercent(settings, amps));
      if (!isOnWire(bench.profile)) await pack.setCurrent(0);
      const now = await readCycles(pack) ?? start;
      if (now !== start) first ??= now;
      if (first !== undefined && now >= first + 1) break;
    }
  },
  judge(trace, profile, settings): Findings {
    const readings: Reading[] = isOnWire(profile)
      ? valuesOf(trace, profile, "Total_Pack_Cycles")
      : numbersOf(trace, "read-counter", { counter: "cycles" });
    const cycleAh = settings.state_of_charge.capacity_ah * percentPerCycle(settings) / 100;
    const cycles = (from: Reading, to: Reading): number => {
      const { into, out } = chargeMoved(trace.between(from.t, to.t), profile);
      return (into + out) / cycleAh;
    };
    if (readings.length < 2) return inconclusive("the unit gave no count of cycles");
    const first = readings.findIndex(({ value }) => value !== readings[0].value);
    const last = first < 0 ? -1 : readings.findIndex(({ value }) => value >= readings[first].value + 1);
    if (last < 0) {
      const moved = cycles(readings[0], readings.at(-1)!);
      return provided(
        moved > 2.2,
        "the unit saw too little charge move",
        () =>
          check("the counter counts", false, { detail: `${growth(readings)} counted in ${moved.toFixed(1)} cycles` }),
      );
    }
    const moved = cycles(readings[first], readings[last]);
    const error = ((readings[last].value - readings[first].value) / moved - 1) * 100;
    // Each count came somewhere between two readings.
    const blind = 100 * Math.max(...[first, last].map((index) => {
      const [before, at] = [readings[index - 1], readings[index]];
      return isOnWire(profile) ? (at.t - before.t) * ratedAmps(settings) / 3600 / cycleAh : cycles(before, at);
    })) / moved;
    // An operator reads too seldom for the agreed tolerance, so it is widened by what they cannot see.
    const [slack, uncertainty] = isOnWire(profile) ? [0, blind] : [blind, 0];
    const limits = agreed(within(0, settings.tolerances.current_pct + slack, "%"), "tolerances.current_pct");
    return measure("error of the cycle count", { value: error, uncertainty }, limits, { at: readings[last].t });
  },
});

export const profileTransfer = packClause({
  id: "ORI-STAT-07",
  title: "Profiles upload, and lock",
  requirement:
    "A profile uploaded on either interface reads back the same; a password keeps it from being read or changed.",
  method: "The operator uploads and downloads the profile on each interface, and tries both without the password.",
  source: manual("Changing and Uploading Settings", "CANBUS Communication"),
  needs: ["operator"],
  async procedure(pack, bench): Promise<void> {
    const locked = pack.settings.password;
    for (const number of [1, 2] as const) {
      for (const password of locked ? [true, false] : [false]) {
        await bench.step("transfer", { number, allowed: password || !locked }, async () => {
          await upload(pack, number, password);
          await download(pack, number, password);
        });
      }
    }
  },
  judge: (trace) =>
    trace.steps<{ number: number; allowed: boolean }>("transfer").map((step) => {
      const [uploaded, same] = [accepted(step, "upload-profile"), accepted(step, "download-profile")];
      const where = { at: step.end, detail: `interface ${step.data.number}` };
      return step.data.allowed
        ? [check("the upload is accepted", uploaded, where), check("it reads back the same", same, where)]
        : [
          check("it cannot be changed without the password", uploaded === false, where),
          check("it cannot be read without the password", same === false, where),
        ];
    }),
});
