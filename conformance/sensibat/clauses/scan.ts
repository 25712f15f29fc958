import { check, measure, note, required } from "../../../rig/findings.ts";
import { agreed, exactly } from "../../../rig/limits.ts";
import { Circuit, CLOCKED } from "../circuit.ts";
import { type Clause, clause, sections, type Stimulus } from "../clause.ts";
import { heatMap, none, staircase } from "../findings.ts";
import { fixtureIn } from "../fixture.ts";
import { identified, misplaced, stepsBetween } from "../identify.ts";
import { nameOf, samePlace } from "../layout.ts";
import { isFree, placedFrom, referenceVotes, startByReferences, startByValues, startOf } from "../position.ts";
import { alike, bodyOf, readingsIn, recordOf, recordsOf, requireScan, scans } from "../readings.ts";

/** One scan of the fixture, which several clauses judge. */
export const wholeScan: Stimulus = {
  needs: [...CLOCKED, "fixture"],
  procedure: async (bench) => await (await Circuit.start(bench)).scan("scan"),
};

const oneEdgeOneStep = clause({
  id: "SEN-SCAN-01",
  title: "One CLK edge, one step",
  requirement: "One active CLK edge advances the matrix by one position; the other edge does nothing.",
  method: "The divider is read after every edge of a whole scan. The fixture's values tell which resistor is selected.",
  source: sections("2.2.2", "2.3"),
  needs: [...CLOCKED, "fixture"],
  async procedure(bench): Promise<void> {
    const circuit = await Circuit.start(bench);
    const { order, clock_edge } = bench.profile;
    await circuit.record("edges", null, async () => {
      await bench.lowerVolts.read();
      for (let edge = 0; edge < (clock_edge === "both" ? 1 : 2) * order.length; edge++) {
        await circuit.toggle();
        await bench.lowerVolts.read();
      }
    });
  },
  judge(trace, profile) {
    const record = recordOf(trace, "edges");
    const readings = readingsIn(record, profile);
    const figure = staircase("The divider after each edge", { Divider: readings });
    if (!scans(readings, profile)) return [check("CLK moves the scan", false), figure];
    const edges = bodyOf(record).edges("clk").map(({ level, t }, index) => {
      const name = level ? "rising" : "falling";
      return {
        t,
        name,
        active: [name, "both"].includes(profile.clock_edge),
        from: readings[index],
        to: readings[index + 1],
      };
    });
    const active = edges.filter(({ active }) => active);
    const known = identified([readings[0], ...active.map(({ to }) => to)], profile, fixtureIn(trace, profile)!);
    const wrong = active.flatMap(({ t, name, from, to }, index) => {
      const [before, after] = [known[index], known[index + 1]];
      if (before.free || after.free || !after.shows) return [];
      if (alike(from, to, profile)) return [{ at: t, detail: `a ${name} edge left it at ${nameOf(after.shows)}` }];
      if (!before.shows || stepsBetween(before.shows, after.shows, profile) === 1) return [];
      return [{ at: t, detail: `${nameOf(before.shows)} was followed by ${nameOf(after.shows)}` }];
    });
    const freeAt = new Set(known.filter(({ free }) => free).map(({ t }) => t));
    const moved = edges.filter(({ active, from, to }) =>
      !active && !freeAt.has(from.t) && !freeAt.has(to.t) && !alike(from, to, profile)
    );
    // Over unused positions a lost or doubled step shows only in how long they last.
    const seen = known.filter(({ shows, free }) => shows && !free);
    const slipped = seen.slice(1).flatMap((to, index) => {
      const [steps, edges] = [stepsBetween(seen[index].shows!, to.shows!, profile), to.step - seen[index].step];
      if (edges === 1 || steps === edges) return [];
      return [{ at: to.t, detail: `${edges} edges made ${steps} steps, to ${nameOf(to.shows!)}` }];
    });
    return [
      none("active edges that did not make one step", [...wrong, ...slipped]),
      profile.clock_edge !== "both" &&
      none("other edges that moved the scan", moved.map(({ t, name }) => ({ at: t, detail: `${name} edges` }))),
      moved.length > edges.length / 5 && note("If the board is meant to step on these edges, set clock_edge"),
      figure,
    ];
  },
});

const counterBits = clause({
  id: "SEN-SCAN-02",
  title: "Rows count first, then columns",
  requirement: "The low 3 bits of the 6-bit counter choose the row, the high 3 the column.",
  method: "Each reading of a whole scan is identified by its value, and held against the counter's order.",
  source: sections("2.2.2"),
  window: wholeScan,
  judge(trace, profile) {
    const readings = readingsIn(recordOf(trace, "scan"), profile);
    const wrong = misplaced(identified(readings, profile, fixtureIn(trace, profile)!));
    return [
      none("resistors out of order", wrong),
      wrong.length > 20 && note("If the matrix is meant to lie another way, see the profile's matrix settings"),
      staircase("One scan", { Divider: readings }),
    ];
  },
});

const wraps = clause({
  id: "SEN-SCAN-03",
  title: "The scan repeats",
  requirement: "The counter wraps and the scan repeats.",
  method: "Three whole scans are read, and the shortest period that explains all readings is found.",
  source: sections("2.2.2"),
  needs: CLOCKED,
  async procedure(bench): Promise<void> {
    await (await Circuit.start(bench)).scan("scans", { count: 3 * bench.profile.order.length + 1 });
  },
  judge(trace, profile) {
    const readings = readingsIn(recordOf(trace, "scans"), profile);
    requireScan(readings, profile);
    const start = profile.matrix.unused_positions === "ignored"
      ? required(startOf(readings, profile, fixtureIn(trace, profile)), "the unused positions cannot be told")
      : 0;
    const free = placedFrom(start, readings, profile).map((position) => isFree(position, profile));
    const firstMiss = (period: number): number =>
      readings.slice(period).findIndex((reading, step) =>
        !free[step] && !free[step + period] && !alike(readings[step], reading, profile)
      );
    const { length } = profile.order;
    const period = Array.from({ length: 2 * length }, (_, index) => index + 1).find((period) => firstMiss(period) < 0);
    const miss = period ? undefined : firstMiss(length) + length;
    const where = miss ? { at: readings[miss].t, detail: `reading ${miss} differs from the one a scan before` } : {};
    return [
      check("the scan repeats", period !== undefined, where),
      period !== undefined && measure("steps in a scan", period, agreed(exactly(length), "matrix.unused_positions")),
      staircase("Three scans", { Divider: readings }),
    ];
  },
});

const referenceRow = clause({
  id: "SEN-SCAN-04",
  title: "The reference row gives away the position",
  requirement: "A row of reference resistors makes a pattern that gives away the scan position.",
  method: "From two unknown positions, the pattern alone must fit one start, and that must be the one that the " +
    "fixture's values show.",
  source: sections("2.2.2"),
  needs: [...CLOCKED, "fixture"],
  async procedure(bench): Promise<void> {
    const circuit = await Circuit.start(bench);
    await circuit.scan("scan");
    await circuit.advance(19);
    await circuit.scan("scan");
  },
  judge(trace, profile) {
    const columns = profile.matrix.reference_ohms.length;
    const all = recordsOf(trace, "scan", 2).map((record) => readingsIn(record, profile));
    const fits = all.map((readings) => {
      requireScan(readings, profile);
      const [votes, start] = [referenceVotes(readings, profile), startByReferences(readings, profile)];
      const shown = startByValues(readings, profile, fixtureIn(trace, profile)!);
      return { found: Math.max(...votes), start, right: shown.sure ? shown.start === start : undefined };
    });
    const recovered = fits.every(({ start }) => start !== undefined);
    const right = fits.some(({ right }) => right === false) ? false : fits.every(({ right }) => right) || undefined;
    return [
      measure("reference resistors in the pattern", Math.min(...fits.map(({ found }) => found)), exactly(columns)),
      check("the pattern fits one position only", recovered),
      recovered && check("that is the position which the fixture shows", right),
      staircase("Scans from two unknown positions", { "First scan": all[0], "Second scan": all[1] }),
    ];
  },
});

const allElements = clause({
  id: "SEN-SCAN-05",
  title: "All 35 temperature elements are reached",
  requirement: "All 35 temperature elements are reached, each once a scan.",
  method: "Each reading of a whole scan is identified by its value, and each element's readings are counted.",
  source: sections("2.1"),
  window: wholeScan,
  judge(trace, profile) {
    const known = identified(readingsIn(recordOf(trace, "scan"), profile), profile, fixtureIn(trace, profile)!);
    const counts = profile.order.filter(({ kind }) => kind === "element").map((element) => {
      const seen = known.filter(({ shows, free }) => !free && shows?.kind === "element" && samePlace(shows, element));
      return { ...element, t: seen.at(-1)?.t ?? trace.end, quantity: { value: seen.length, uncertainty: 0 } };
    });
    const those = (test: (count: number) => boolean): { at: number; detail: string }[] =>
      counts.filter(({ quantity }) => test(quantity.value)).map((element) => ({
        at: element.t,
        detail: nameOf(element),
      }));
    return [
      none("elements never reached", those((count) => count === 0)),
      none("elements reached more than once", those((count) => count > 1)),
      heatMap("Times that each element was reached", counts, exactly(1), profile),
    ];
  },
});

export const scanClauses: Clause[] = [oneEdgeOneStep, counterBits, wraps, referenceRow, allElements];
