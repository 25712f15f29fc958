import { CannotRun } from "../../../rig/errors.ts";
import { check, type Findings, measure, notRun } from "../../../rig/findings.ts";
import { agreed, within } from "../../../rig/limits.ts";
import { mean, type Quantity } from "../../../rig/quantity.ts";
import { watchTemperatures } from "../captures/mod.ts";
import { manual, unless } from "../clause.ts";
import {
  appliedTemperatures,
  CHARGE,
  cutOff,
  DISCHARGE,
  look,
  packClause,
  type Sight,
  sights,
  temperatureAmps,
  type TemperatureSource,
  temperatureSources,
} from "../pack/mod.ts";
import type { SignalName } from "../wire/mod.ts";
import { errorOf } from "./readings.ts";

const source = manual("Basic Data Collection", "Thermal Management and Fan Controller");
const signals = ["Low_Temperature", "High_Temperature", "Average_Temperature"] as const;
const SPREAD = 18;

function isOwn(source: TemperatureSource): boolean {
  return typeof source === "string" && source !== "remoteThermistor";
}

function temperatureError(sight: Sight, name: string, signal: SignalName, truth: Quantity | undefined): Findings {
  const limits = agreed(within(0, sight.settings.tolerances.temperature_c, "degC"), "tolerances.temperature_c");
  return measure(`${name} temperature error`, errorOf(sight.value(signal), truth), limits, sight.where);
}

function extremes(sight: Sight): Findings {
  const sorted = appliedTemperatures(sight.step, sight.settings).sort((a, b) => a.value - b.value);
  return [
    temperatureError(sight, "lowest", "Low_Temperature", sorted[0]),
    temperatureError(sight, "highest", "High_Temperature", sorted.at(-1)),
  ];
}

/** Offsets from the mean: one thermistor is the coldest, the next the hottest, and the mean is not midway between them. */
function offsets(count: number, round: number): number[] {
  if (count === 1) return [0];
  const row = count === 2 ? [-SPREAD, SPREAD] : [-2 * SPREAD, SPREAD, ...Array(count - 2).fill(SPREAD / (count - 2))];
  return row.map((_, index) => row[(index + count - round % count) % count]);
}

export const ownTemperatures = packClause({
  id: "ORI-MEAS-07",
  title: "Temperatures follow the thermistors",
  requirement: "Lowest, highest and average temperature follow the eight thermistors.",
  method: "Makes each thermistor the coldest once and the hottest once, with modules at the mean. In a capture the " +
    "lowest is no higher than the highest, and the average lies between them.",
  source,
  notApplicable: unless(({ thermistors }) => thermistors.populated.length > 0, "thermistors.populated is empty"),
  watch: watchTemperatures,
  async procedure(pack): Promise<void> {
    const own = pack.thermistors.filter(isOwn);
    if (own.length === 0) throw new CannotRun("the bench has no resistor for a populated thermistor");
    const all = pack.thermistors.length === temperatureSources(pack.settings).length;
    const rounds = Math.max(3, own.length);
    for (let round = 0; round < rounds; round++) {
      const middle = Math.round(10 + 45 * round / (rounds - 1));
      const row = offsets(own.length, round);
      for (const source of pack.thermistors) await pack.setThermistor(source, middle + (row[own.indexOf(source)] ?? 0));
      const detail = `${own[round % own.length]} the coldest, around ${middle} C`;
      await look(pack, "temperatures", { detail, all }, { signals });
    }
  },
  judge: (trace, profile, settings) =>
    sights<{ all: boolean }>(trace, profile, "temperatures").map((sight) => [
      extremes(sight),
      sight.data.all
        ? temperatureError(sight, "average", "Average_Temperature", mean(appliedTemperatures(sight.step, settings)))
        : notRun("the bench does not drive every populated thermistor, so some and the average are not judged"),
    ]),
});

interface Tried {
  side: "hot" | "cold";
  celsius: number;
  remote: boolean;
}

export const moduleTemperatures = packClause({
  id: "ORI-MEAS-08",
  title: "Module temperatures count",
  requirement: "Temperatures from an expansion or remote module count like the unit's own.",
  method: "Makes each module alone too hot to discharge and too cold to charge, and reads temperatures and limits.",
  source,
  notApplicable: unless(
    ({ thermistors, cells }) => thermistors.expansion_modules + cells.remote_modules > 0,
    "thermistors.expansion_modules and cells.remote_modules are 0",
  ),
  async procedure(pack): Promise<void> {
    const { settings } = pack;
    const modules = pack.thermistors.filter((source) => !isOwn(source));
    if (modules.length === 0) throw new CannotRun("the bench lacks remoteThermistor");
    const resting = settings.test.temperature_c;
    await look(pack, "rest");
    for (const module of modules) {
      for (const side of ["hot", "cold"] as const) {
        const celsius = side === "hot"
          ? cutOff(settings, DISCHARGE, side) ?? 60
          : cutOff(settings, CHARGE, side) ?? -10;
        // An expansion module has two thermistors, of which one stays as it was.
        const other = typeof module === "number" ? resting : celsius;
        await pack.setThermistor(module, Math.min(celsius, other), Math.max(celsius, other));
        const name = typeof module === "number" ? `expansion module ${module + 1}` : "the remote module";
        await look(pack, "module", {
          side,
          celsius,
          remote: typeof module !== "number",
          detail: `${name} at ${celsius} C`,
        }, { signals });
      }
      await pack.setThermistor(module, resting);
    }
  },
  judge(trace, profile, settings): Findings {
    const [rest] = sights(trace, profile, "rest");
    const remote = settings.cells.remote_modules > 0 &&
      !sights<Tried>(trace, profile, "module").some(({ data }) => data.remote);
    const tried = sights<Tried>(trace, profile, "module").map((sight) => {
      const direction = sight.data.side === "hot" ? DISCHARGE : CHARGE;
      const [before, now] = [rest.value(direction.limit) ?? 0, sight.value(direction.limit)];
      const derates = temperatureAmps(settings, direction, sight.data.celsius) < before / 2;
      return [
        extremes(sight),
        derates &&
        check("the limit falls with a module's temperature", now === undefined ? now : now < before / 2, sight.where),
      ];
    });
    return [tried, remote && notRun("the bench cannot set remoteThermistor")];
  },
});
