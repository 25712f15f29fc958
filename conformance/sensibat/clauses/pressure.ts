import { formatNumber } from "../../../rig/describe.ts";
import { CannotRun } from "../../../rig/errors.ts";
import { check, inconclusive, measure, required } from "../../../rig/findings.ts";
import { derive, type Quantity } from "../../../rig/quantity.ts";
import { median } from "../../quantities.ts";
import { Circuit, CLOCKED } from "../circuit.ts";
import { type Clause, clause, sections, type Stimulus, type Trace } from "../clause.ts";
import { type AtElement, heatMap, none, overMatrix, tolerance } from "../findings.ts";
import { fixtureIn, halfSpacing, readFixture } from "../fixture.ts";
import { ELEMENTS, nameOf, samePlace } from "../layout.ts";
import { addedBy, minus, percentOff, picofaradsOf, secondsPerPicofarad } from "../physics.ts";
import { isFree } from "../position.ts";
import type { Profile } from "../profile.ts";
import { recordOf } from "../readings.ts";
import { isCalibration, readTimer, requireTimer, type Timed, timerScan } from "../timer.ts";

const TIMED = [...CLOCKED, "fixture", ["frequency", "i2c"]] as const;

const pressureScan: Stimulus = {
  needs: TIMED,
  procedure: async (bench) => await (await Circuit.start(bench)).scan("scan", { also: () => readTimer(bench) }),
};

/** The capacitance at each position that gave both frequencies. */
function capacitances(trace: Trace, profile: Profile): (Timed & AtElement)[] {
  return requireTimer(timerScan(recordOf(trace, "scan"), profile)).flatMap((position) => {
    const { on, off } = position;
    return on && off ? [{ ...position, quantity: picofaradsOf(on, off, profile.pressure) }] : [];
  });
}

function periodOf(frequency: Quantity): Quantity {
  return derive([frequency], (hertz) => 1 / hertz);
}

/** The line with the least relative error, through points given as all x and then all y. */
function fitLine(values: number[]): { slope: number; intercept: number } {
  const count = values.length / 2;
  let [total, sumX, sumY, sumXX, sumXY] = [0, 0, 0, 0, 0];
  for (let index = 0; index < count; index++) {
    const [x, y] = [values[index], values[count + index]];
    const weight = 1 / y ** 2;
    total += weight;
    sumX += weight * x;
    sumY += weight * y;
    sumXX += weight * x * x;
    sumXY += weight * x * y;
  }
  const slope = (total * sumXY - sumX * sumY) / (total * sumXX - sumX ** 2);
  return { slope, intercept: (sumY - slope * sumX) / total };
}

const astableLaw = clause({
  id: "SEN-PRES-01",
  title: "The timer follows the astable law",
  requirement: "The timer's frequency falls as capacitance rises, by the astable law.",
  method:
    "A line is fitted to the period against the fixture's 35 capacitances. Its slope must be ln 2 (Ra + 2 Rb), and " +
    "every period must lie on it. Stray capacitance only moves the line.",
  source: sections("2.2.3"),
  window: pressureScan,
  judge(trace, profile) {
    const { picofarads } = fixtureIn(trace, profile)!;
    const elements = timerScan(recordOf(trace, "scan"), profile).filter(({ kind }) => kind === "element");
    const silent = elements.filter(({ on }) => !on).map((element) => ({ at: element.t, detail: nameOf(element) }));
    const stopped = none("elements with no frequency", silent);
    if (silent.length > 0) return stopped;
    const added = elements.map(({ row, column }) =>
      derive([picofarads[row][column]], (c) => addedBy(c, profile.pressure))
    );
    const [least, most] = [Math.min, Math.max].map((end) => end(...added.map(({ value }) => value)));
    required(most >= 2 * least || undefined, "the fixture's capacitors must span a factor of 2 or more");
    const inputs = [...added, ...elements.map(({ on }) => periodOf(on!))];
    const values = inputs.map(({ value }) => value);
    const departure = (index: number, values: number[]): number => {
      const { slope, intercept } = fitLine(values);
      return 100 * (1 - (intercept + slope * values[index]) / values[ELEMENTS + index]);
    };
    const sizes = elements.map((_, index) => Math.abs(departure(index, values)));
    const farthest = sizes.indexOf(Math.max(...sizes));
    const law = secondsPerPicofarad(profile.pressure);
    const { intercept } = fitLine(values);
    const points = added.map(({ value }, index): [number, number] => [value, elements[index].on!.value]).sort((
      [a],
      [b],
    ) => a - b);
    return [
      measure(
        "slope error",
        derive(inputs, (...all) => 100 * (fitLine(all).slope / law - 1)),
        tolerance(profile, "timer_law_percent"),
      ),
      measure(
        "departure from the line",
        derive(inputs, (...all) => departure(farthest, all)),
        tolerance(profile, "timer_linearity_percent"),
        { at: elements[farthest].t, detail: nameOf(elements[farthest]) },
      ),
      stopped,
      {
        kind: "curve",
        title: `Frequency against capacitance, with ${formatNumber(intercept / law, 3)} pF of stray capacitance`,
        x: { label: "Capacitance switched in", unit: "pF" },
        y: { label: "Frequency", unit: "Hz" },
        series: [
          { label: "Measured", role: "measured", points },
          { label: "Astable law", role: "expected", points: points.map(([c]) => [c, 1 / (intercept + law * c)]) },
        ],
      },
    ];
  },
});

const capacitance = clause({
  id: "SEN-PRES-02",
  title: "Two frequencies give each capacitance",
  requirement: "The frequencies with an element's switch on and off give its capacitance, stray capacitance cancelled.",
  method:
    "The difference of the two periods is turned into picofarads, allowing for the switch, and held against the fixture.",
  source: sections("2.2.3"),
  window: pressureScan,
  judge(trace, profile) {
    const { picofarads } = fixtureIn(trace, profile)!;
    const elements = capacitances(trace, profile).filter(({ kind }) => kind === "element");
    const errors = elements.map((element) => {
      const known = picofarads[element.row][element.column];
      const remark = `${formatNumber(element.quantity.value, 4)} pF for ${formatNumber(known.value, 4)} pF`;
      return { ...element, remark, quantity: percentOff(element.quantity, known) };
    });
    const silent = profile.order.filter((one) =>
      one.kind === "element" && !elements.some((read) => samePlace(read, one))
    );
    return [
      overMatrix("capacitance error", errors, tolerance(profile, "capacitance_percent"), profile),
      none("elements with no frequency", silent.map((element) => ({ detail: nameOf(element) }))),
      heatMap("The capacitance of each element", elements, { unit: "pF" }, profile),
    ];
  },
});

const calibration = clause({
  id: "SEN-PRES-03",
  title: "The calibration channel reads true",
  requirement: "The calibration channel reads its fixed capacitance.",
  method: "It is turned into picofarads as an element is, and held against the profile's value.",
  source: sections("2.2.3"),
  window: pressureScan,
  judge(trace, profile) {
    const channel = capacitances(trace, profile).find((position) => isCalibration(position, profile));
    if (!channel) return check("the calibration channel gives a frequency", false);
    const known = profile.pressure.calibration_picofarads;
    return measure(
      "calibration error",
      percentOff(channel.quantity, known),
      tolerance(profile, "calibration_percent"),
      {
        at: channel.t,
        detail: `${formatNumber(channel.quantity.value, 4)} pF for ${known} pF`,
      },
    );
  },
});

const unselected = clause({
  id: "SEN-PRES-04",
  title: "An unselected element adds little",
  requirement: "An unselected element adds far less than a selected one.",
  method:
    "One capacitor is changed. The change in the timer's period at each other element is taken as a share of that at its own.",
  source: sections("2.2.3"),
  needs: [...TIMED, "capacitorSwitch"],
  async procedure(bench): Promise<void> {
    if (!readFixture(bench.fixture.info.facts, bench.profile).switchedCapacitor) {
      throw new CannotRun("the facts of fixture name no switched_capacitor");
    }
    const circuit = await Circuit.start(bench);
    await circuit.scan("before", { also: () => readTimer(bench) });
    await bench.capacitorSwitch.set(true);
    // The registers hold the frequency from before the change until the next step.
    await circuit.advance();
    await circuit.scan("after", { also: () => readTimer(bench) });
  },
  judge(trace, profile) {
    const { switchedCapacitor: place, picofarads } = fixtureIn(trace, profile)!;
    const [before, after] = ["before", "after"].map((name) =>
      requireTimer(timerScan(recordOf(trace, name), profile)).filter(({ kind, on }) => kind === "element" && on)
    );
    const changes = after.flatMap((now) => {
      const then = before.find((other) => samePlace(other, now));
      return then ? [{ ...now, quantity: minus(periodOf(now.on!), periodOf(then.on!)) }] : [];
    });
    const expected = (place!.picofarads - picofarads[place!.row][place!.column].value) *
      secondsPerPicofarad(profile.pressure);
    const own = required(
      changes.find((element) =>
        samePlace(element, place!) && element.quantity.value / expected > 0.5 && expected !== 0
      ),
      `${nameOf(place!)} did not change when switched`,
    );
    const shares = changes.filter((element) => element !== own).map((element) => (
      { ...element, quantity: derive([element.quantity, own.quantity], (change, whole) => 100 * change / whole) }
    ));
    return [
      overMatrix("crosstalk", shares, tolerance(profile, "capacitance_crosstalk_percent"), profile),
      changes.length < ELEMENTS && inconclusive("some elements gave no frequency, and could not be compared"),
    ];
  },
});

const allElements = clause({
  id: "SEN-PRES-05",
  title: "All 35 pressure elements are reached",
  requirement: "All 35 pressure elements are reached, each at its own position.",
  method:
    "The capacitance at each position tells which of the fixture's capacitors is switched on. An error of scale " +
    "that all share is taken out first.",
  source: sections("2.1"),
  window: pressureScan,
  judge(trace, profile) {
    const { picofarads } = fixtureIn(trace, profile)!;
    const places = profile.order.filter(({ kind }) => kind === "element");
    const known = places.map(({ row, column }) => picofarads[row][column].value);
    const reach = halfSpacing(known);
    const apart = 2 * profile.limits.capacitance_percent;
    required(200 * reach > apart || undefined, `the fixture's capacitors must all be ${apart} % apart`);
    const all = capacitances(trace, profile);
    const elements = all.filter(({ kind }) => kind === "element");
    const gains = elements.map(({ quantity, row, column }) => ({
      value: quantity.value / picofarads[row][column].value,
    }));
    const shared = median(gains)?.value ?? 1;
    const gain = Math.abs(shared - 1) < 0.2 ? shared : 1;
    const vague = elements.some(({ quantity, row, column }) =>
      quantity.uncertainty > reach * picofarads[row][column].value / 2
    );
    required(vague ? undefined : true, "the frequencies are too coarse to tell the fixture's capacitors apart");
    const wrong = places.flatMap((place) => {
      const read = elements.find((element) => samePlace(element, place));
      const shows = read &&
        places.find((_, index) => Math.abs(Math.log(read.quantity.value / gain / known[index])) < reach);
      if (shows === place) return [];
      return [{
        at: read?.t,
        detail: `${nameOf(place)} shows ${shows ? nameOf(shows) : "none of the fixture's capacitors"}`,
      }];
    });
    const stray = all.filter((one) =>
      one.kind !== "element" && !isCalibration(one, profile) && !isFree(one, profile) &&
      Math.abs(one.quantity.value) > Math.min(...known) / 2
    );
    return [
      none("elements not at their own position", wrong),
      none("other positions with an element on", stray.map((one) => ({ at: one.t, detail: nameOf(one) }))),
      heatMap("The capacitance at each position", elements, { unit: "pF" }, profile),
    ];
  },
});

export const pressureClauses: Clause[] = [astableLaw, capacitance, calibration, unselected, allElements];
