import { CannotRun } from "../../../rig/errors.ts";
import { type Findings, measure, note, notRun } from "../../../rig/findings.ts";
import { exactly } from "../../../rig/limits.ts";
import { manual, unless } from "../clause.ts";
import {
  look,
  type Pack,
  packClause,
  powerDown,
  powerUp,
  provided,
  restart,
  type Sight,
  sights,
  temperatureSources,
  thermistorChannel,
} from "../pack/mod.ts";
import { clearCodes } from "../wire/mod.ts";

const TEMPERATURES = { signals: ["High_Temperature", "Low_Temperature"], codes: true } as const;
/** How much warmer the mended thermistor is than the rest, so that it shows whether it counts. */
const WARMER = 8;

interface Trial {
  detail: string;
  reads: number;
  ending: string;
}

async function fail(
  pack: Pack,
  thermistor: number,
  ohms: number,
  trial: Trial,
  end: () => Promise<unknown>,
): Promise<void> {
  const { bench, settings } = pack;
  const channel = thermistorChannel(thermistor);
  await bench.step("trial", trial, async () => {
    await look(pack, "before", {}, { ...TEMPERATURES, after: 0 });
    await bench[channel].set(ohms);
    await look(pack, "faulty", {}, { ...TEMPERATURES, after: settings.tolerances.fault_s });
    if (bench.has("operator")) {
      await bench.operator.askNumber(
        "read-thermistor",
        `What does the utility show for thermistor ${thermistor}?`,
        "degC",
        { thermistor },
      );
    }
    await pack.setThermistor(channel, settings.test.temperature_c + WARMER);
    await look(pack, "mended", {}, { ...TEMPERATURES, after: settings.tolerances.fault_s });
    await end();
    await look(pack, "ended", {}, TEMPERATURES);
  });
}

function judgeTrial(trial: Sight<Trial>): Findings {
  const [before, faulty, mended, ended] = ["before", "faulty", "mended", "ended"].map((name) => trial.one(name)!);
  const moved = (sight: Sight): boolean | undefined => {
    const shifts = TEMPERATURES.signals.map((name) => Math.abs(sight.value(name)! - before.value(name)!));
    return shifts.some(Number.isNaN) ? undefined : Math.max(...shifts) > WARMER / 2;
  };
  return provided(before.hasCode("P0A9C") === false, "a thermistor code was set before any fault", () => [
    faulty.check("P0A9C is set", faulty.hasCode("P0A9C")),
    temperatureSources(trial.settings).length > 1
      ? [
        faulty.check("a faulty thermistor is ignored", moved(faulty), false),
        mended.check("it stays ignored once mended", moved(mended), false),
      ]
      : note("The manual does not say what a unit reports while it ignores its only thermistor"),
    ended.check(`it counts again after ${trial.data.ending}`, moved(ended)),
    trial.step.answers("read-thermistor").map(({ value }) =>
      measure(
        `reading of ${trial.data.reads < 0 ? "an open" : "a shorted"} thermistor`,
        Number(value),
        exactly(trial.data.reads, "degC"),
        trial.where,
      )
    ),
  ]);
}

export const faultyThermistor = packClause({
  id: "ORI-SAFE-12",
  title: "A faulty thermistor sets a code and is ignored",
  requirement:
    "An open or shorted thermistor reads -41 C or +86 C, sets a code, and is ignored until that is cleared or power is cycled.",
  method:
    "One thermistor is opened and another shorted; each then comes back warmer than the rest. An expansion module reports a failed one, which must set the code too. The wire does not carry single thermistors, so an operator reads the faulty value in the utility.",
  source: manual("Failure Mitigation"),
  notApplicable: unless(
    ({ thermistors }) => thermistors.populated.length > 0,
    "thermistors.populated is empty",
  ),
  async procedure(pack, bench) {
    const driven = pack.settings.thermistors.populated.filter((number) =>
      pack.thermistors.includes(thermistorChannel(number))
    );
    if (driven.length === 0) throw new CannotRun("the bench has no resistor for a populated thermistor");
    const [first, last] = [driven[0], driven.at(-1)!];
    const open = bench[thermistorChannel(first)].info;
    await fail(pack, first, open.opens ? Infinity : Math.max(open.max ?? 0, 1e6), {
      detail: `thermistor ${first} open`,
      reads: -41,
      ending: "the code is cleared",
    }, () => clearCodes(bench));
    await restart(pack);
    const shorted = Math.min(bench[thermistorChannel(last)].info.min ?? 0, 100);
    await fail(
      pack,
      last,
      shorted,
      { detail: `thermistor ${last} shorted`, reads: 86, ending: "a power cycle" },
      () => powerDown(pack).then(() => powerUp(pack)),
    );
    if (pack.settings.thermistors.expansion_modules === 0) return;
    await restart(pack);
    await bench.step("module", { detail: "a failed thermistor on an expansion module" }, async () => {
      await look(pack, "before", {}, { codes: true, after: 0 });
      pack.faultyModule = pack.settings.thermistors.expansion_modules - 1;
      await look(pack, "faulty", {}, { codes: true, after: pack.settings.tolerances.fault_s });
    });
  },
  judge: (trace, profile) => [
    sights<Trial>(trace, profile, "trial").map(judgeTrial),
    sights(trace, profile, "module").map((trial) => {
      const [before, faulty] = [trial.one("before")!, trial.one("faulty")!];
      return provided(
        before.hasCode("P0A9C") === false,
        "a thermistor code was set before any fault",
        () => faulty.check("P0A9C is set", faulty.hasCode("P0A9C")),
      );
    }),
    !trace.has("operator") && notRun("the bench lacks an operator, to read the faulty thermistor's own value"),
  ],
});
