import { check, type Findings, measure, notRun } from "../../../rig/findings.ts";
import { between, exactly } from "../../../rig/limits.ts";
import { type Step, unless } from "../clause.ts";
import {
  cellStep,
  CHARGE,
  type Direction,
  DIRECTIONS,
  enabledRelays,
  look,
  type Pack,
  packClause,
  provided,
  restart,
  sensorVolts,
  sights,
  temperatureSources,
  temperatureStep,
  zeroCauses,
  zeroLimit,
} from "../pack/mod.ts";
import type { Profile, Settings } from "../profile.ts";
import type { CounterName } from "../wire/names.ts";
import { source } from "./lifetime.ts";
import { around, counterReadings, growth } from "./utility.ts";

/** Seconds: too short to count, just long enough, and long enough to time. */
const [BRIEF, ENOUGH, LONG] = [0.7, 1.4, 6];
const BRIEF_TIMES = 3;

interface Threshold {
  time: CounterName;
  events?: CounterName;
  /** Goes just past it with 1, just short of it with -1. */
  go(side: 1 | -1): Promise<void>;
}

function thresholds(pack: Pack): Threshold[] {
  const { settings } = pack;
  const hot = (time: CounterName, celsius: number, sign: number): Threshold => (
    { time, go: (side) => pack.setTemperature(celsius + sign * side * temperatureStep(settings)) }
  );
  const cell = (volts: number, sign: number): Threshold["go"] => (side) =>
    pack.setCell(settings.cells.count - 1, volts + sign * side * cellStep(settings));
  return [
    hot("above_45c_s", 45, 1),
    hot("above_60c_s", 60, 1),
    hot("below_minus_20c_s", -20, -1),
    { time: "over_voltage_s", events: "over_voltage_events", go: cell(settings.cells.max_v, 1) },
    { time: "under_voltage_s", events: "under_voltage_events", go: cell(settings.cells.min_v, -1) },
  ];
}

type Counted = Pick<Threshold, "time" | "events">;

function grown(step: Step<unknown>, profile: Profile, counter: CounterName): number | undefined {
  return growth(counterReadings(step, profile, counter));
}

function staysPut(statement: string, step: Step<unknown>, profile: Profile, counter: CounterName): Findings {
  const change = grown(step, profile, counter);
  return check(statement, change === undefined ? change : change === 0, { at: step.end, detail: counter });
}

function secondsPast(step: Step<unknown>): number[] {
  return step.steps("past").map(({ start, end }) => end - start);
}

export const timeBeyondLimits = packClause({
  id: "ORI-STAT-03",
  title: "Time beyond the limits",
  requirement: "Time above 45 C, above 60 C and below -20 C, and time over and under voltage, count only what lasts " +
    "over 1 s (no temperature while every thermistor is faulted); voltage events count from 1 s.",
  method: "For each threshold: stays just short of it, passes it three times for 0.7 s, and for 6 s; a voltage also " +
    "for 1.4 s. Then silences the expansion modules and shorts the thermistors.",
  source,
  needs: ["operator"],
  async procedure(pack, bench): Promise<void> {
    const { clock } = bench;
    const { response_s, fault_s } = pack.settings.tolerances;
    for (const { time, events, go } of thresholds(pack)) {
      const counters = events ? [time, events] : [time];
      const pass = async (seconds: number): Promise<void> => {
        await bench.step("past", null, async () => {
          const start = clock.now();
          await go(1);
          // Coming back takes a slow bench as long again, and a brief pass must stay brief.
          await clock.sleep(seconds - (seconds === BRIEF ? 2 * (clock.now() - start) : 0));
          await go(-1);
        });
        await clock.sleep(response_s);
      };
      await around(pack, "brief", { time, events }, counters, async () => {
        await go(-1);
        await clock.sleep(ENOUGH + 1);
        for (let n = 0; n < BRIEF_TIMES; n++) await pass(BRIEF);
      });
      await around(pack, "long", { time, events }, counters, () => pass(LONG));
      if (events) await around(pack, "enough", { time, events }, [events], () => pass(ENOUGH));
      await pack.rest();
    }
    const resistors = pack.thermistors.filter((source) => typeof source === "string");
    const all = pack.thermistors.length === temperatureSources(pack.settings).length;
    if (!all || resistors.length === 0 || !resistors.every((name) => bench[name].canSet(0))) return;
    pack.stopModules();
    await clock.sleep(fault_s);
    await around(pack, "faulted", {}, ["above_45c_s", "above_60c_s"], async () => {
      for (const name of resistors) await bench[name].set(0);
      await clock.sleep(fault_s + ENOUGH + 1);
    });
  },
  judge: (trace, profile, settings) => [
    trace.steps("faulted").length === 0 && temperatureSources(settings).some((source) => typeof source === "string") &&
    notRun("the bench cannot short every thermistor at once"),
    trace.steps<Counted>("brief").map((step) =>
      provided(
        Math.max(...secondsPast(step)) < 0.95,
        "the bench is too slow to pass a threshold for under 1 s",
        () =>
          [step.data.time, step.data.events].map((counter) =>
            counter && staysPut("what is brief, or short of the threshold, is not counted", step, profile, counter)
          ),
      )
    ),
    trace.steps<Counted>("long").map((step) => {
      const counted = grown(step, profile, step.data.time);
      const [seconds] = secondsPast(step);
      // The counter holds whole seconds, and the manual does not say whether the first one counts.
      const error = counted === undefined ? counted : counted - Math.round(seconds);
      return measure("error of the time counted", error, between(-2, 1, "s"), { at: step.end, detail: step.data.time });
    }),
    [...trace.steps<Counted>("long"), ...trace.steps<Counted>("enough")].map((step) =>
      step.data.events &&
      measure("voltage events counted", grown(step, profile, step.data.events), exactly(1), {
        detail: step.data.events,
      })
    ),
    trace.steps("faulted").map((step) =>
      (["above_45c_s", "above_60c_s"] as const).map((counter) =>
        staysPut("faulted thermistors are not counted", step, profile, counter)
      )
    ),
  ],
});

const ENFORCEMENTS = ["discharge_enforcements", "charge_enforcements"] as const;
/** Well past the 500 ms that a current has to stop in. */
const DISOBEY_SECONDS = 1.5;

function enforced(settings: Settings): Direction[] {
  return DIRECTIONS.filter(({ output }) => enabledRelays(settings).includes(output));
}

export const enforcementEvents = packClause({
  id: "ORI-STAT-04",
  title: "Enforcement events are counted",
  requirement: "Enforcement events are counted, except under a current-sensor fault.",
  method: "Lets a current flow after each enable output has gone off, and once more with one sensor signal unplugged.",
  source,
  notApplicable: unless((s) => enforced(s).length > 0, "relays.discharge and relays.charge are not enabled"),
  needs: ["operator"],
  current: true,
  async procedure(pack, bench): Promise<void> {
    const { settings } = pack;
    const sensor = settings.current_sensor!;
    const trials = [...enforced(settings).map((direction) => ({ direction, faulted: false })), {
      direction: enforced(settings)[0],
      faulted: true,
    }];
    for (const [index, { direction, faulted }] of trials.entries()) {
      if (index > 0) await restart(pack);
      const signals = (amps: number): Promise<void> => {
        const volts = sensorVolts(sensor, amps / sensor.count);
        return pack.setSensorVolts(faulted ? { ...volts, high: 0 } : volts);
      };
      await signals(0);
      if (faulted) await bench.clock.sleep(settings.tolerances.fault_s);
      await around(pack, "disobeyed", { charge: direction === CHARGE, faulted }, ENFORCEMENTS, async () => {
        await zeroLimit(pack, direction, zeroCauses(pack, direction)[0]);
        await signals(direction.sign * settings.test.enforcement_a);
        await look(pack, "flowing", {}, { after: DISOBEY_SECONDS, signals: ["Current_Failsafe"] });
        await signals(0);
      });
    }
  },
  judge: (trace, profile) =>
    sights<{ charge: boolean; faulted: boolean }>(trace, profile, "disobeyed").map((sight) => {
      const { charge, faulted } = sight.data;
      const flowing = sight.one("flowing")!;
      const ready = flowing.isOn(charge ? "chargeEnable" : "dischargeEnable") === false &&
        flowing.flag("Current_Failsafe") === faulted;
      return provided(ready, "the output did not go off, or the sensor fault was not as the rig made it", () =>
        ENFORCEMENTS.map((counter, index) =>
          faulted || index !== +charge
            ? staysPut(
              `none is counted ${faulted ? "under a sensor fault" : "in the other direction"}`,
              sight.step,
              profile,
              counter,
            )
            : measure("enforcement events counted", grown(sight.step, profile, counter), exactly(1), {
              detail: counter,
            })
        ));
    }),
});
