import type { Watcher } from "../../../rig/clause.ts";
import { type Findings, inconclusive, measure, notRun } from "../../../rig/findings.ts";
import { agreed, atMost } from "../../../rig/limits.ts";
import type { SignalName } from "../wire/names.ts";
import { cellCounter } from "./cell_broadcast.ts";
import { doubtAboutSignals } from "./fit.ts";
import { NEEDS_LAYOUT } from "./messages.ts";
import { type Pairing, pairingsOf, type Relation, relationFindings, watchRelations } from "./relation.ts";
import { type Context, surveyOf } from "./survey.ts";

function noHigher(lower: SignalName, higher: SignalName): Relation {
  return { signals: [lower, higher], holds: (low, high) => low <= high + 1e-6, instant: true };
}

/** ORI-MEAS-07 in a capture. */
export function watchTemperatures(context: Context): Watcher {
  return watchRelations(context, {
    breaches: "times that the temperatures were out of order",
    untested: "the temperatures are never seen together for long",
  }, [
    noHigher("Low_Temperature", "High_Temperature"),
    noHigher("Low_Temperature", "Average_Temperature"),
    noHigher("Average_Temperature", "High_Temperature"),
  ]);
}

/** With no agreed tolerance, this share of the voltage is allowed beside the default one. */
const UNAGREED = 0.01;
/** Under a changing load the pack's voltage and its cells' are not sampled together. */
const SETTLING = 1;
/** Pack_Summed_Voltage, 16 bits of 0.01 V, ends here. */
const SUM_REACH = 650;

/** Holds the sum of each full round of the cell broadcast against the pack voltages seen meanwhile. */
class Rounds {
  judged = 0;
  /** How far outside them the sum lay, in the worst two rounds running. */
  distance = 0;
  at = NaN;
  volts = NaN;
  #before = Infinity;
  #lowest = Infinity;
  #highest = -Infinity;
  #sum = 0;
  #cells = 0;
  readonly #seen = new Uint8Array(256);

  constructor(context: Context, cellCount: () => number) {
    const survey = surveyOf(context);
    const [pack] = survey.copiesOf("Pack_Inst_Voltage").sort((a, b) => a.step - b.step);
    if (!pack || !survey.cellBroadcast) return;
    const widen = (): void => {
      if (pack.value < this.#lowest) this.#lowest = pack.value;
      if (pack.value > this.#highest) this.#highest = pack.value;
    };
    pack.followers.push(widen);
    let count = NaN;
    survey.cellBroadcast.listeners.push(({ data, t }) => {
      if (this.#seen[data[0]]) this.#restart();
      if (this.#cells === 0) count = cellCount();
      widen();
      this.#seen[data[0]] = 1;
      this.#sum += (data[1] << 8 | data[2]) / 10_000;
      if (++this.#cells === count) this.#close(t);
    });
  }

  #close(t: number): void {
    if (this.#lowest <= this.#highest) {
      const distance = Math.max(0, this.#lowest - this.#sum, this.#sum - this.#highest);
      const lasting = Math.min(distance, this.#before);
      if (++this.judged <= 2 || lasting > this.distance) [this.distance, this.at, this.volts] = [lasting, t, this.#sum];
      this.#before = distance;
    }
    this.#restart();
  }

  #restart(): void {
    this.#seen.fill(0);
    this.#sum = this.#cells = 0;
    this.#lowest = Infinity;
    this.#highest = -Infinity;
  }
}

/** ORI-MEAS-04 in a capture. */
export function watchPackVoltage(context: Context): Watcher {
  const { settings, tolerances } = context.profile;
  const survey = surveyOf(context);
  const allowed = (volts: number): number => tolerances.pack_v + (settings ? 0 : UNAGREED * volts);
  const coarsest = Math.max(0, ...survey.copiesOf("Pack_Inst_Voltage").map(({ step }) => step));
  const perCell = (signal: SignalName, excess: (pack: number, cells: number) => number): Pairing[] =>
    pairingsOf(survey, {
      signals: settings ? ["Pack_Inst_Voltage", signal] : ["Pack_Inst_Voltage", signal, "Populated_Cells"],
      holds: (pack, cell, count) => excess(pack, cell * (settings?.cells.count ?? count)) <= allowed(pack) + coarsest,
      grace: SETTLING,
    });
  const floor = perCell("Low_Cell_Voltage", (pack, cells) => cells - pack);
  const ceiling = perCell("High_Cell_Voltage", (pack, cells) => pack - cells);
  const exact = [
    ...perCell("Avg_Cell_Voltage", (pack, cells) => Math.abs(pack - cells)),
    ...pairingsOf(survey, {
      signals: ["Pack_Inst_Voltage", "Pack_Summed_Voltage"],
      holds: (pack, sum) => pack < SUM_REACH ? Math.abs(pack - sum) <= allowed(pack) + coarsest : undefined,
      grace: SETTLING,
    }),
  ];
  const rounds = new Rounds(context, cellCounter(context));
  return {
    finish(stream): Findings {
      if (survey.wire.origin === "factory") return notRun(NEEDS_LAYOUT);
      const pairings = [...floor, ...ceiling, ...exact].filter(({ seen }) => seen);
      if (pairings.length === 0 && rounds.judged === 0) {
        return notRun("the capture does not hold the pack voltage with the cells' voltages and their number");
      }
      const held = (some: Pairing[]): boolean => some.some(({ held }) => held);
      const doubt = doubtAboutSignals(survey, stream);
      const limits = agreed(atMost(allowed(rounds.volts), "V"), "tolerances.pack_v");
      const distance = { value: rounds.distance, uncertainty: coarsest };
      const wording = {
        breaches: "times that the pack voltage stayed apart from its cells'",
        untested: "the pack voltage and the cells' are never seen together for long",
      };
      return [
        pairings.length > 0 && relationFindings(pairings, wording, survey, stream),
        rounds.judged > 0 &&
        (doubt ? inconclusive(doubt) : measure("distance from the sum of the cells", distance, limits, rounds)),
        !(rounds.judged > 0 || held(exact) || (held(floor) && held(ceiling))) &&
        inconclusive("the capture bounds the pack voltage from one side only"),
      ];
    },
  };
}
