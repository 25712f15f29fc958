import type { TimingFigure } from "../../../rig/figures.ts";
import { check, type Findings, measure, notRun } from "../../../rig/findings.ts";
import { agreed, atMost, within } from "../../../rig/limits.ts";
import { fallAsleep } from "../can/silence.ts";
import { manual } from "../clause.ts";
import {
  cellOutOfRange,
  cellStep,
  CHARGE,
  look,
  type Pack,
  packClause,
  powerDown,
  powerUp,
  provided,
  sights,
  temperatureStep,
  timerSlack,
} from "../pack/mod.ts";
import { lastCodes, lastValue, observe } from "../wire/mod.ts";
import {
  balancingOf,
  type Loads,
  loadsFigure,
  loadsIn,
  oneCycle,
  oneHigh,
  resumed,
  sampleLoads,
  type Spell,
  watchLoads,
} from "./loads.ts";
import { source, unlessBalancing } from "./selection.ts";

const HOTTEST_HEAT_SINK = 50;
const SELF_TEST = 0.1;

function never(loads: Loads): boolean | undefined {
  const ever = loads.ever();
  return ever === undefined ? ever : !ever;
}

function pausesOf(loads: Loads): Spell[] {
  return loads.spells().filter(({ loaded, whole }) => whole && !loaded);
}

export const goesOnAndEnds = packClause({
  id: "ORI-BAL-04",
  title: "It goes on, pauses and ends",
  requirement: "Balancing goes on after the charger is off, pauses at intervals, and ends when all cells are within " +
    "the delta.",
  method: "Ends the charge with a full cell and follows the load through a pause. Lowers that cell under the start " +
    "voltage, brings all cells within the delta, and makes them uneven again under the start voltage.",
  source,
  notApplicable: unlessBalancing,
  mode: "charge",
  async procedure(pack, { clock }): Promise<void> {
    const { settings } = pack;
    const { start_v, delta_v } = balancingOf(settings);
    const [cycle, step] = [oneCycle(settings), cellStep(settings)];
    await pack.setCells(oneHigh(settings));
    await watchLoads(pack, "begun", { detail: "charging" }, { seconds: cycle, until: resumed(0) });
    await cellOutOfRange(pack, CHARGE);
    await clock.sleep(settings.tolerances.cut_off_s);
    await watchLoads(pack, "full", { detail: "charger off" }, { seconds: 3 * cycle, until: resumed(2) });
    await pack.setCell(0, start_v - step);
    await clock.sleep(cycle);
    await watchLoads(pack, "lower", { detail: "under the start voltage" }, { seconds: cycle, until: resumed(0) });
    await pack.setCells(oneHigh(settings).fill(start_v + step - Math.max(0, delta_v - step), 1));
    await clock.sleep(cycle);
    await watchLoads(pack, "even", { detail: "within the delta" }, { seconds: cycle, until: resumed(0) });
    await pack.setCells(oneHigh(settings).with(0, start_v - step));
    await watchLoads(pack, "ended", { detail: "uneven again, under the start voltage" }, {
      seconds: cycle,
      until: resumed(0),
    });
  },
  judge(trace, profile, settings): Findings {
    const all = ["begun", "full", "lower", "even", "ended"].map((name) => loadsIn(trace, profile, name)[0]);
    const [begun, full, lower, even, ended] = all;
    const { cycle_s } = balancingOf(settings);
    const limits = agreed(atMost(cycle_s + timerSlack(settings, cycle_s), "s"), "balancing.cycle_s");
    return provided(begun.ever(), "the unit did not balance at all", () => [
      provided(
        lastValue(full.step, profile, "Pack_CCL") === 0,
        "the full cell did not end the charge",
        () => check("it goes on after the charger is off", full.ever()),
      ),
      full.spells().filter(({ loaded }) => loaded).map(({ seconds, start }) =>
        measure("time loaded without a pause", seconds, limits, { at: start })
      ),
      full.ever() && check("it pauses, and resumes", pausesOf(full).length > 0),
      full.ever() && check("it goes on under the start voltage", lower.ever()),
      check("it ends once all cells are within the delta", never(even)),
      never(even) && check("it stays ended under the start voltage", never(ended)),
      loadsFigure("Balancing after the charge", all),
    ]);
  },
});

export const backsOffWhenHot = packClause({
  id: "ORI-BAL-05",
  title: "It backs off when hot",
  requirement: "Its pauses grow when the unit is warm, and it stops while the heat sink is above 50 C.",
  method:
    "Times a pause with the unit cool and just under 50 C, looks for any load just over 50 C, and cools it again.",
  source,
  notApplicable: unlessBalancing,
  needs: ["heatSink"],
  mode: "charge",
  async procedure(pack, { heatSink, clock }): Promise<void> {
    const { settings } = pack;
    const cycle = oneCycle(settings);
    const margin = temperatureStep(settings) + (heatSink.info.accuracy?.absolute ?? 0);
    const at = async (name: string, celsius: number, cycles: number, pauses: number): Promise<void> => {
      await heatSink.set(celsius);
      await clock.sleep(settings.tolerances.response_s);
      await watchLoads(pack, name, { detail: `${celsius} C` }, { seconds: cycles * cycle, until: resumed(pauses) });
    };
    await pack.setCells(oneHigh(settings));
    await at("cool", 25, 3, 1);
    await at("warm", HOTTEST_HEAT_SINK - margin, 6, 1);
    await at("hot", HOTTEST_HEAT_SINK + margin, 2, 0);
    await at("cooled", 25, 3, 0);
  },
  judge(trace, profile): Findings {
    const all = ["cool", "warm", "hot", "cooled"].map((name) => loadsIn(trace, profile, name)[0]);
    const [cool, warm, hot, cooled] = all;
    const [short, long] = [cool, warm].map((loads) => pausesOf(loads)[0]?.seconds);
    return provided(cool.ever(), "the unit did not balance at all", () => [
      check("it balances just under 50 C", warm.ever()),
      warm.ever() &&
      provided(
        short && long,
        "no whole pause was seen",
        () =>
          check("its pauses grow when warm", long.value - short.value > long.uncertainty + short.uncertainty, {
            detail: `${short.value.toFixed(1)} s cool, ${long.value.toFixed(1)} s warm`,
          }),
      ),
      check("it does not balance above 50 C", never(hot)),
      check("it resumes once cool", cooled.ever()),
      loadsFigure("Balancing by the heat sink's temperature", all),
    ]);
  },
});

function startAndWatch(pack: Pack, detail: string): Promise<void> {
  const { bench, settings } = pack;
  return bench.step("start", { detail }, async () => {
    await bench.cells.currents();
    await pack.power("ready");
    await sampleLoads(pack, { seconds: settings.tolerances.start_up_s, interval: SELF_TEST / 20 });
    await observe(bench, ["Pack_CCL"]);
  });
}

function selfTestFigure(loads: Loads): TimingFigure {
  const lanes = [...new Set([0, loads.count - 1])].map((cell) => loads.lane(`cell ${cell + 1} loaded`, cell));
  return { kind: "timing", title: "The self-test at power-up", from: loads.step.start, to: loads.step.end, lanes };
}

export const selfTest = packClause({
  id: "ORI-BAL-06",
  title: "Each start tests the circuits",
  requirement: "Each power-up or waking tests every cell's circuit for about 100 ms; a bad one sets a code.",
  method: "Reads the cells' currents quickly after power-up and after waking. The operator then disables one circuit.",
  source: manual("How Balancing Works"),
  async procedure(pack, bench): Promise<void> {
    const { tolerances, cells } = pack.settings;
    await powerDown(pack);
    await startAndWatch(pack, "power-up");
    await look(pack, "sound", {}, { codes: true });
    await fallAsleep(pack);
    await startAndWatch(pack, "waking");
    if (!bench.has("operator")) return;
    const cell = cells.count >> 1;
    await powerDown(pack);
    await bench.operator.instruct("break-balancer", `Make the balancing circuit of cell ${cell + 1} draw nothing.`, {
      cell,
    });
    await powerUp(pack);
    await look(pack, "broken", {}, { codes: true, after: tolerances.fault_s });
    await powerDown(pack);
    await bench.operator.instruct("restore-balancer", `Restore the balancing circuit of cell ${cell + 1}.`);
    await powerUp(pack);
  },
  judge(trace, profile, settings): Findings {
    const starts = loadsIn(trace, profile, "start");
    const limits = agreed(within(SELF_TEST, settings.tolerances.self_test_s, "s"), "tolerances.self_test_s");
    const [sound, broken] = ["sound", "broken"].map((name) => sights(trace, profile, name)[0]);
    const known = lastCodes(sound.step, profile);
    return [
      starts.map((loads) =>
        Array.from({ length: loads.count }, (_, cell) => {
          const spell = loads.spells(cell).find(({ loaded }) => loaded);
          // A slow read-back can miss the test altogether.
          const missed = loads.ever(cell) === false ? { value: 0, uncertainty: loads.blindFor } : undefined;
          const where = { at: spell?.start, detail: `cell ${cell + 1} at ${loads.step.data.detail}` };
          return measure("length of the self-test", spell?.seconds ?? missed, limits, where);
        })
      ),
      sound.check("sound circuits set no code", known && !known.includes("P0A12")),
      broken
        ? broken.check(
          "a bad circuit sets a code",
          lastCodes(broken.step, profile)?.some((code) => !known?.includes(code) || code === "P0A12"),
        )
        : notRun("the bench lacks operator, who disables a circuit"),
      selfTestFigure(starts[0]),
    ];
  },
});
