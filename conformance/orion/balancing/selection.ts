import type { HeatMapFigure } from "../../../rig/figures.ts";
import { check, type Findings, measure } from "../../../rig/findings.ts";
import { agreed, atMost } from "../../../rig/limits.ts";
import { manual, unless } from "../clause.ts";
import { cellStep, packClause, powerUp, provided, restart } from "../pack/mod.ts";
import type { Settings } from "../profile.ts";
import {
  balancingOf,
  baseVolts,
  type Loads,
  loadsFigure,
  loadsIn,
  oneCycle,
  oneHigh,
  resumed,
  watchLoads,
} from "./loads.ts";

export const source = manual("How Balancing Works");
export const unlessBalancing = unless(
  (s) => s.balancing && s.cells.count > 1,
  "balancing is null, or there is one cell",
);

const RATED_AMPS = 0.2;

export const onlyWhenCharging = packClause({
  id: "ORI-BAL-01",
  title: "Balancing starts in charge mode",
  requirement: "Balancing happens only in charge mode, once a cell is above the start voltage.",
  method:
    "Offers an unbalanced pack in ready mode, in charge mode just under and just over the start voltage, and in " +
    "ready mode again, and reads the cells' currents back.",
  source,
  notApplicable: unlessBalancing,
  needs: ["chargePower"],
  async procedure(pack, { clock }): Promise<void> {
    const { settings } = pack;
    const watch = (detail: string, loaded: boolean): Promise<void> =>
      watchLoads(pack, "watch", { detail, loaded }, { seconds: oneCycle(settings), until: resumed(0) });
    await pack.setCells(oneHigh(settings));
    await watch("ready mode", false);
    await pack.setCell(0, balancingOf(settings).start_v - cellStep(settings));
    await clock.sleep(settings.tolerances.response_s);
    await powerUp(pack, "charge");
    await watch("under the start voltage", false);
    await pack.setCells(oneHigh(settings));
    await watch("over the start voltage", true);
    await powerUp(pack, "ready");
    await watch("back in ready mode", false);
  },
  judge(trace, profile): Findings {
    const watches = loadsIn<{ detail: string; loaded: boolean }>(trace, profile, "watch");
    return [
      watches.map((loads) => {
        const { data: { detail, loaded }, end } = loads.step;
        const ever = loads.ever();
        const statement = loaded ? "it balances once it should" : "it does not balance otherwise";
        return check(statement, ever === undefined ? ever : ever === loaded, { at: end, detail });
      }),
      loadsFigure("Balancing by mode and voltage", watches),
    ];
  },
});

interface Pattern {
  volts: number[];
}

/** Every other cell is just more than the delta above the lowest, and the rest just less. */
function alternating(settings: Settings, round: number): number[] {
  const { start_v, delta_v } = balancingOf(settings);
  const [lowest, step] = [baseVolts(settings), cellStep(settings)];
  const volts = Array.from(
    { length: settings.cells.count },
    (_, cell) => cell % 2 === round ? lowest + delta_v + step : lowest + Math.max(0, delta_v - step),
  );
  return volts.with(round, start_v + step).with(1 - round, lowest);
}

function peaksFigure(rounds: readonly Loads[]): HeatMapFigure {
  const values = rounds.map((loads) =>
    Array.from({ length: loads.count }, (_, cell) => Math.max(0, Math.round(loads.peak(cell).value * 1000)))
  );
  return {
    kind: "heatMap",
    rows: { label: "pattern", first: 1 },
    columns: { label: "cell", first: 1 },
    title: "Highest current of each cell, by pattern",
    unit: "mA",
    values,
  };
}

export const whichCells = packClause({
  id: "ORI-BAL-02",
  title: "It loads exactly the high cells",
  requirement: "It loads exactly the cells that are more than the delta above the lowest, with up to about 200 mA.",
  method: "Sets every other cell just over the delta and the rest just under it, and then the other way round.",
  source,
  notApplicable: unlessBalancing,
  mode: "charge",
  async procedure(pack): Promise<void> {
    for (const round of [0, 1]) {
      if (round > 0) await restart(pack, "charge");
      const volts = alternating(pack.settings, round);
      await pack.setCells(volts);
      await watchLoads(pack, "pattern", { volts }, { seconds: oneCycle(pack.settings), until: resumed(1) });
    }
  },
  judge(trace, profile, settings): Findings {
    const { delta_v, min_v } = balancingOf(settings);
    const limits = atMost(RATED_AMPS * (1 + settings.tolerances.balancing_current_pct / 100), "A");
    const rounds = loadsIn<Pattern>(trace, profile, "pattern");
    const cells = rounds.map((loads) => {
      const { volts } = loads.step.data;
      const [lowest, highest] = [Math.min(...volts), Math.max(...volts)];
      return volts.map((own, cell) => {
        const where = { at: loads.step.end, detail: `cell ${cell + 1}, ${((own - lowest) * 1000).toFixed(0)} mV up` };
        const ever = loads.ever(cell);
        if (own - lowest <= delta_v) return check("no other cell is loaded", ever === undefined ? ever : !ever, where);
        const due = own >= min_v + cellStep(settings) &&
          (settings.readings.balanced_cells === "rule" || own === highest);
        return [
          due && check("each high cell is loaded", ever, where),
          ever &&
          measure("balancing current", loads.peak(cell), agreed(limits, "tolerances.balancing_current_pct"), where),
        ];
      });
    });
    return [cells, peaksFigure(rounds)];
  },
});

export const notBelowMinimum = packClause({
  id: "ORI-BAL-03",
  title: "It spares low cells",
  requirement: "It never loads a cell below the least balancing voltage.",
  method: "With one cell far lower, sets all the others just under the least balancing voltage, but for one that " +
    "starts the balancing.",
  source,
  notApplicable: unless((s) => s.balancing && s.cells.count > 2, "balancing is null, or there are under three cells"),
  mode: "charge",
  async procedure(pack): Promise<void> {
    const { settings } = pack;
    const { start_v, delta_v, min_v } = balancingOf(settings);
    const step = cellStep(settings);
    const volts = Array<number>(settings.cells.count).fill(min_v - step);
    await pack.setCells(volts.with(0, start_v + step).with(1, min_v - delta_v - 4 * step));
    await watchLoads(pack, "watch", {}, { seconds: oneCycle(settings), until: resumed(1) });
  },
  judge(trace, profile, settings): Findings {
    const [loads] = loadsIn(trace, profile, "watch");
    const low = Array.from({ length: settings.cells.count - 1 }, (_, index) => index + 1);
    return provided(loads.ever(), "the unit did not balance at all", () => [
      low.map((cell) =>
        check("a cell under the least voltage is spared", !loads.ever(cell), { detail: `cell ${cell + 1}` })
      ),
      check("the high cell is still loaded", loads.ever(0)),
      peaksFigure([loads]),
    ]);
  },
});
