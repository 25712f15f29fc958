import { CannotRun } from "../../../rig/errors.ts";
import { check, inconclusive, measure, required, worst } from "../../../rig/findings.ts";
import type { Quantity } from "../../../rig/quantity.ts";
import { formatNumber } from "../../../rig/describe.ts";
import { Circuit, CLOCKED } from "../circuit.ts";
import { type Bench, type Clause, clause, sections, type Trace } from "../clause.ts";
import { type AtElement, heatMap, none, overMatrix, tolerance } from "../findings.ts";
import { fixtureIn, readFixture } from "../fixture.ts";
import { ELEMENTS, nameOf, type Place, samePlace } from "../layout.ts";
import { celsiusOf, minus, ohmsAt, percentOff } from "../physics.ts";
import { located, type Placed, placedFrom, startOf } from "../position.ts";
import type { Profile } from "../profile.ts";
import { readingsIn, recordOf } from "../readings.ts";
import { wholeScan } from "./scan.ts";

type Loaded = Placed & { ohms: Quantity };

function placedIn(record: Trace, profile: Profile): Placed[] {
  return located(readingsIn(record, profile), profile, fixtureIn(record, profile));
}

function elementsIn(record: Trace, profile: Profile): Loaded[] {
  return placedIn(record, profile).filter((reading): reading is Loaded => reading.kind === "element" && !!reading.ohms);
}

/** `compare` for each element that both scans read. */
function changes(before: Loaded[], after: Loaded[], compare: (after: Loaded, before: Loaded) => Quantity): AtElement[] {
  return after.flatMap((now) => {
    const then = before.find((other) => samePlace(other, now));
    return then ? [{ ...now, quantity: compare(now, then) }] : [];
  });
}

function incomplete(compared: readonly unknown[], expected: number): ReturnType<typeof inconclusive> | false {
  return compared.length < expected && inconclusive("some elements read open, and could not be compared");
}

function switchedResistor({ fixture, profile }: Bench): Place & { ohms: number } {
  const { switchedResistor: place, ohms } = readFixture(fixture.info.facts, profile);
  if (!place) throw new CannotRun("the facts of fixture name no switched_resistor");
  return { ...place, ohms: ohms[place.row][place.column].value };
}

/** One scan as the fixture is, then one for each value of the substitute; a fixed one has only its own. */
async function scanWithSubstitutes(bench: Bench, values: number[]): Promise<void> {
  const { substitute, resistorSwitch, clock, profile } = bench;
  const circuit = await Circuit.start(bench);
  await circuit.scan("before");
  for (const ohms of typeof substitute.info.fixed === "number" ? [substitute.info.fixed] : values) {
    await substitute.set(ohms);
    await resistorSwitch.set(true);
    await clock.sleep(profile.seconds.settle);
    await circuit.scan("after");
  }
}

const SUBSTITUTING = [...CLOCKED, "fixture", "resistorSwitch", "substitute"] as const;

const resistance = clause({
  id: "SEN-TEMP-01",
  title: "The divider gives each resistance",
  requirement: "The lower divider voltage over the cell voltage gives each element's resistance.",
  method:
    "The ratio at each of the 35 elements is turned into ohms, less the multiplexers, and held against the fixture.",
  source: sections("2.2.1"),
  window: wholeScan,
  judge(trace, profile) {
    const fixture = fixtureIn(trace, profile)!;
    const elements = placedIn(recordOf(trace, "scan"), profile).filter(({ kind }) => kind === "element");
    const loaded = elements.filter((element): element is Loaded => !!element.ohms);
    const errors = loaded.map((element) => {
      const known = fixture.ohms[element.row][element.column];
      const remark = `${formatNumber(element.ohms.value)} ohm for ${formatNumber(known.value)} ohm`;
      return { ...element, remark, quantity: percentOff(element.ohms, known) };
    });
    const celsius = loaded.map((element) => ({
      ...element,
      quantity: celsiusOf(element.ohms, profile.temperature.curve),
    }));
    const open = elements.filter(({ ohms }) => !ohms).map((element) => ({ at: element.t, detail: nameOf(element) }));
    return [
      overMatrix("resistance error", errors, tolerance(profile, "resistance_percent"), profile),
      none("elements that read open", open),
      heatMap("The temperature that each element stands for", celsius, { unit: "degC" }, profile),
    ];
  },
});

const ratiometric = clause({
  id: "SEN-TEMP-02",
  title: "The ratio is free of the cell voltage",
  requirement: "The divider's ratio does not depend on the cell voltage.",
  method: "Each element's ratio at the lowest and the highest cell voltage is held against that at the nominal one.",
  source: sections("2.2.1"),
  needs: CLOCKED,
  async procedure(bench): Promise<void> {
    const { cell, clock, profile: { cell_volts, seconds } } = bench;
    const circuit = await Circuit.start(bench);
    await circuit.scan("nominal");
    for (const volts of [cell_volts.min, cell_volts.max]) {
      await cell.on(volts);
      await clock.sleep(seconds.start_up);
      await circuit.wake();
      await circuit.scan("extreme");
    }
  },
  judge(trace, profile) {
    const nominal = elementsIn(recordOf(trace, "nominal"), profile);
    const extremes = trace.steps("extreme").map((record) => {
      const remark = `at ${record.valueAt("cell")?.value} V`;
      const readings = readingsIn(record, profile);
      const start = startOf(readings, profile, fixtureIn(trace, profile));
      if (start === undefined) return { lost: [{ at: record.start, detail: remark }], drift: [] };
      const elements = placedFrom(start, readings, profile).filter((one): one is Loaded => one.kind === "element");
      const drift = changes(nominal, elements, (now, then) => percentOff(now.ratio, then.ratio));
      return { lost: [], drift: drift.map((change) => ({ ...change, remark })) };
    });
    const drift = extremes.flatMap(({ drift }) => drift);
    return [
      overMatrix("change in ratio", drift, tolerance(profile, "supply_effect_percent"), profile),
      none("cell voltages at which it does not scan", extremes.flatMap(({ lost }) => lost)),
      incomplete(drift, 2 * ELEMENTS),
    ];
  },
});

const sneakPaths = clause({
  id: "SEN-TEMP-03",
  title: "Sneak paths are suppressed",
  requirement: "Driving the unselected columns suppresses sneak paths.",
  method: "One element is given a fifth of its resistance, and the other 34 are held against what they read before.",
  source: sections("2.2.2"),
  needs: SUBSTITUTING,
  procedure: (bench) => scanWithSubstitutes(bench, [Math.round(switchedResistor(bench).ohms / 5)]),
  judge(trace, profile) {
    const { switchedResistor: place, ohms } = fixtureIn(trace, profile)!;
    const record = recordOf(trace, "after");
    const [before, after] = [elementsIn(recordOf(trace, "before"), profile), elementsIn(record, profile)];
    const all = changes(before, after, (now, then) => percentOff(now.ohms, then.ohms));
    const others = all.filter((element) => !samePlace(element, place!));
    const own = all.find((element) => samePlace(element, place!));
    const factor = record.valueAt("substitute")!.value / ohms[place!.row][place!.column].value;
    return [
      overMatrix("crosstalk", others, tolerance(profile, "resistance_crosstalk_percent"), profile),
      incomplete(others, ELEMENTS - 1),
      factor > 0.5 && factor < 2 &&
      inconclusive("substitute must be at most half, or at least twice, the switched resistor"),
      !(own && Math.abs(own.quantity.value) > 25) && inconclusive(`${nameOf(place!)} did not change when switched`),
    ];
  },
});

const references = clause({
  id: "SEN-TEMP-04",
  title: "The reference resistors read true",
  requirement: "The reference resistors read their known values.",
  method: "Each resistor of the reference row is turned into ohms, and held against the profile's value.",
  source: sections("2.2.2"),
  window: wholeScan,
  judge(trace, profile) {
    const row = placedIn(recordOf(trace, "scan"), profile).filter(({ kind }) => kind === "reference")
      .sort((a, b) => a.column - b.column);
    const known = profile.matrix.reference_ohms;
    const where = (reference: Placed): { at: number; detail: string } => ({
      at: reference.t,
      detail: nameOf(reference),
    });
    const limits = tolerance(profile, "reference_percent");
    const errors = row.flatMap((one) =>
      one.ohms ? [measure("reference error", percentOff(one.ohms, known[one.column]), limits, where(one))] : []
    );
    const rows = row.map(({ column, ohms }) => [column, known[column], ohms ? +ohms.value.toPrecision(5) : "open"]);
    return [
      worst(errors),
      none("reference resistors that read open", row.filter(({ ohms }) => !ohms).map(where)),
      { kind: "table", title: "The reference row", columns: ["Column", "Known (ohm)", "Read (ohm)"], rows },
    ];
  },
});

const temperatureChange = clause({
  id: "SEN-TEMP-05",
  title: "A change of temperature shows where it is",
  requirement: "A change of temperature shows at the right element, with the right size.",
  method: "One element is given the resistances of the profile's test temperatures. Its change, in degrees by the " +
    "profile's curve, must be the largest of the 35, and the true one.",
  source: sections("2.2.1"),
  needs: SUBSTITUTING,
  async procedure(bench): Promise<void> {
    const { curve, test_celsius } = bench.profile.temperature;
    switchedResistor(bench);
    await scanWithSubstitutes(bench, test_celsius.map((celsius) => Math.round(ohmsAt(celsius, curve))));
  },
  judge(trace, profile) {
    const { switchedResistor: place, ohms } = fixtureIn(trace, profile)!;
    const celsius = (ohms: Quantity): Quantity => celsiusOf(ohms, profile.temperature.curve);
    const original = celsius(ohms[place!.row][place!.column]);
    const before = elementsIn(recordOf(trace, "before"), profile);
    const limits = tolerance(profile, "temperature_kelvin", "K");
    const trials = trace.steps("after").map((record) => {
      const applied = celsius(record.valueAt("substitute")!);
      const all = changes(
        before,
        elementsIn(record, profile),
        (now, then) => minus(celsius(now.ohms), celsius(then.ohms)),
      );
      const own = required(all.find((element) => samePlace(element, place!)), `${nameOf(place!)} reads open`);
      const largest = all.reduce((a, b) => Math.abs(b.quantity.value) > Math.abs(a.quantity.value) ? b : a);
      return {
        all,
        own,
        largest,
        expected: minus(applied, original),
        detail: `at ${formatNumber(applied.value, 3)} degC`,
      };
    });
    const clear = trials.filter(({ expected }) => Math.abs(expected.value) > 3 * limits.high!);
    const widest = required(
      clear.toSorted((a, b) => Math.abs(b.expected.value) - Math.abs(a.expected.value))[0],
      "no test temperature is far enough from the switched resistor's own",
    );
    const astray = clear.find(({ own, largest }) => largest !== own);
    return [
      worst(
        trials.map(({ own, expected, detail }) =>
          measure("error in the change", minus(own.quantity, expected), limits, {
            at: own.t,
            detail: `${nameOf(own)}, ${detail}`,
          })
        ),
      ),
      check(
        "the switched element changes most",
        !astray,
        astray && { at: astray.largest.t, detail: `${nameOf(astray.largest)} did` },
      ),
      heatMap(
        `The change of each element, with ${nameOf(place!)} ${widest.detail}`,
        widest.all,
        { unit: "K" },
        profile,
      ),
    ];
  },
});

export const temperatureClauses: Clause[] = [resistance, ratiometric, sneakPaths, references, temperatureChange];
