import type { TableFigure } from "../../../rig/figures.ts";
import { check, type Findings, measure, note, notRun } from "../../../rig/findings.ts";
import { between } from "../../../rig/limits.ts";
import { elapsed } from "../../../rig/quantity.ts";
import { fallAsleep } from "../can/silence.ts";
import { manual, type Step } from "../clause.ts";
import { moveSoc, type Pack, packClause, powerUp, provided, ratedAmps } from "../pack/mod.ts";
import { setWholePack } from "../measurement/readings.ts";
import { read } from "../wire/mod.ts";
import { accepted, cyclePower, growth, numbersOf, resetRecords, upload } from "./utility.ts";

type Histogram = "temperature" | "state_of_charge" | "c_rate";

/** The bin that should grow, if it can be told, and those that should not. */
interface Bins {
  histogram: Histogram;
  at?: number;
  others: number[];
}

const HOLD = 8;
const UNITS = { temperature: "C", state_of_charge: "%", c_rate: "C-rate, discharge positive" };

async function readBins({ bench }: Pack, { histogram, at, others }: Bins): Promise<void> {
  for (const value of at === undefined ? others : [at, ...others]) {
    const text = `In the ${histogram.replaceAll("_", " ")} histogram, read the bin that holds ${value} (${
      UNITS[histogram]
    }).`;
    await bench.operator.askNumber("read-histogram", text, "s", { histogram, at: value });
  }
}

function aroundBins(pack: Pack, name: string, bins: Bins, body: () => Promise<unknown>): Promise<void> {
  return pack.bench.step(name, bins, async () => {
    await readBins(pack, bins);
    await body();
    await readBins(pack, bins);
  });
}

/** A value that lies in one bin whether bins begin at multiples of their width or are centred on them. */
function inside(near: number, width: number): number {
  return (Math.floor(near / width) + 0.25) * width;
}

function readings(step: Step<Bins>, at: number): ReturnType<typeof numbersOf> {
  return numbersOf(step, "read-histogram", { at });
}

function holdFindings(step: Step<Bins>): Findings {
  const { histogram, at, others } = step.data;
  const [[held], [visit]] = [step.steps("held"), step.steps("visit")];
  const seconds = held.end - held.start;
  const own = at === undefined ? [] : readings(step, at);
  // A slow bench takes time to come and go, and the state of charge stays in its bin while the operator reads.
  const apart = own.length === 2 ? elapsed(own[0], own[1]) : undefined;
  const most = histogram === "state_of_charge" && apart ? apart.value + apart.uncertainty : visit.end - visit.start;
  return [
    at !== undefined &&
    measure(
      "error of the time in a bin",
      growth(own)! - Math.round(seconds),
      between(-1, 1 + Math.ceil(most - seconds - 0.01), "s"),
      {
        at: step.end,
        detail: `${histogram} at ${at}`,
      },
    ),
    others.map((other) =>
      check("no other bin grows", growth(readings(step, other))! <= 1, { detail: `${histogram} at ${other}` })
    ),
  ];
}

export const histograms = packClause({
  id: "ORI-STAT-05",
  title: "The three histograms",
  requirement: "The three histograms grow in the right bin (5 C; 5 %; half a C-rate, finer below 1), only while the " +
    "unit is awake; they survive power loss and reprogramming, and are reset only with the password, if one is set.",
  method: "Holds a temperature, a state of charge and three currents for 8 s each, and reads their bins and those " +
    "beside them. Reads one bin around sleep, power loss, an upload, and resets without and with the password.",
  source: manual("Battery Histogram Data"),
  // It erases records.
  stress: true,
  needs: ["operator"],
  async procedure(pack, bench): Promise<void> {
    const { settings, settings: { test } } = pack;
    const hold = (bins: Bins, enter: () => Promise<unknown>): Promise<void> =>
      aroundBins(pack, "hold", bins, () =>
        bench.step("visit", null, async () => {
          await enter();
          await bench.step("held", null, () => bench.clock.sleep(HOLD));
          await pack.rest();
        }));
    const warm = Math.round(inside(test.temperature_c + 10, 5));
    await setWholePack(pack, test.temperature_c);
    await hold({ histogram: "temperature", at: warm, others: [warm - 5, warm + 5] }, () => pack.setTemperature(warm));
    if (settings.current_sensor) await moveSoc(pack, Math.round(inside(48, 5)));
    const soc = await read(bench, "Pack_SOC") ?? 50;
    await hold({ histogram: "state_of_charge", at: soc, others: [soc - 5, soc + 5] }, async () => {});
    const { capacity_ah } = settings.state_of_charge;
    // In a large pack, which may never reach 1 C, the current is exact enough to stay clear of any bin's edge.
    const exact = 0.02 * capacity_ah > settings.tolerances.current_a;
    const rates: [at: number | undefined, rate: number, others: number[]][] = [
      // Read toward the ends of the bin, where a narrower one would not reach.
      [1.72, 1.625, [1.125, 2.125, -1.625]],
      [-1.53, -1.625, [1.625]],
      // Nobody says how fine the bins are below 1, only that these two do not share one.
      [exact ? 0.525 : undefined, 0.525, [0.97]],
    ];
    for (const [at, rate, others] of rates) {
      const allowed = Math.min(ratedAmps(settings), await read(bench, rate > 0 ? "Pack_DCL" : "Pack_CCL") ?? 0);
      if (Math.abs(rate) * capacity_ah > allowed) continue;
      await hold({ histogram: "c_rate", at, others }, () => pack.setCurrent(rate * capacity_ah));
    }
    const bins: Bins = { histogram: "temperature", at: warm, others: [] };
    await aroundBins(pack, "asleep", bins, async () => {
      await fallAsleep(pack);
      await pack.setTemperature(warm);
      await bench.clock.sleep(HOLD / 2);
      await pack.rest();
      await powerUp(pack);
    });
    await aroundBins(pack, "power loss", bins, () => cyclePower(pack));
    await aroundBins(pack, "an upload", bins, () => upload(pack));
    if (settings.password) {
      await aroundBins(pack, "a reset without the password", bins, () => resetRecords(pack, false));
    }
    await aroundBins(pack, "reset", bins, () => resetRecords(pack));
  },
  judge(trace, _, settings): Findings {
    const holds = trace.steps<Bins>("hold");
    const [[asleep], [reset]] = [trace.steps<Bins>("asleep"), trace.steps<Bins>("reset")];
    const own = (step: Step<Bins>): ReturnType<typeof numbersOf> => readings(step, step.data.at!);
    const table: TableFigure = {
      kind: "table",
      title: `Growth of the bins in ${HOLD} s`,
      columns: ["Histogram", "Bin", "Growth (s)"],
      rows: holds.flatMap((step) =>
        [step.data.at ?? [], step.data.others].flat().map((
          at,
        ) => [step.data.histogram, at, growth(readings(step, at)) ?? null])
      ),
    };
    const rates = holds.filter(({ data }) => data.histogram === "c_rate");
    return [
      holds.map(holdFindings),
      rates.length < 3 && settings.current_sensor !== null &&
      (rates.some(({ data }) => data.at !== undefined)
        ? note("Some C-rates were left out: the limits do not allow them")
        : notRun("the limits allow no C-rate whose bin can be told")),
      check("nothing is counted while asleep", growth(own(asleep))! <= 1),
      ["power loss", "an upload", "a reset without the password"].map((name) =>
        trace.steps<Bins>(name).map((step) => check(`they survive ${name}`, growth(own(step))! >= 0))
      ),
      check("they can be reset", accepted(reset, "reset-records") && own(reset)[1].value === 0),
      provided(own(asleep)[0].value > 0, "the bin was empty, so there was nothing to lose", () => table),
    ];
  },
});
