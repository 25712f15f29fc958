import { formatNumber } from "../../../rig/describe.ts";
import { type Findings, inconclusive, measure, type Measured, note, required, worst } from "../../../rig/findings.ts";
import { agreed, atMost, between, exactly } from "../../../rig/limits.ts";
import { elapsed, type Quantity } from "../../../rig/quantity.ts";
import { type Bench, type Clause, clause, sections, type Trace } from "../clause.ts";
import { heatMap, none, staircase, tolerance } from "../findings.ts";
import { type Fixture, readModuleFixture } from "../fixture.ts";
import { CELLS, ELEMENTS, nameOf, wrap } from "../layout.ts";
import { ALL_CELLS, type ModuleSettings, noModule, setSpare, startModule, stepModule } from "../module.ts";
import type { ElementReport } from "../module_link.ts";
import { celsiusOf, minus, percentOff } from "../physics.ts";
import { startOf } from "../position.ts";
import type { Profile } from "../profile.ts";
import { type Reading, readingOf, recordOf, recordsOf, scans } from "../readings.ts";

const EACH_CELL = Array.from({ length: CELLS }, (_, cell) => cell);

/** A number that the slave sent is its own claim, and exact. */
function exact(value: number): Quantity {
  return { value, uncertainty: 0 };
}

function fixturesIn(trace: Trace, profile: Profile): Fixture[] {
  return trace.has("moduleFixture") ? readModuleFixture(trace.channel("moduleFixture")!.facts, profile) : [];
}

function placeOf(report: Pick<ElementReport, "cell" | "row" | "column">): string {
  return `cell ${report.cell}, ${nameOf({ row: report.row, column: report.column })}`;
}

/** The errors of a cell's reports, were they of this fixture. */
function errorsOf(reports: ElementReport[], { ohms, picofarads }: Fixture, profile: Profile): [Quantity[], Quantity[]] {
  return [
    reports.map(({ celsius, row, column }) =>
      minus(exact(celsius), celsiusOf(ohms[row][column], profile.temperature.curve))
    ),
    reports.map((report) => percentOff(exact(report.picofarads), picofarads[report.row][report.column])),
  ];
}

const allValues = clause({
  id: "SEN-MOD-01",
  title: "420 values reach the master",
  requirement: "The slave delivers 420 values (6 cells x 35 x 2) to the master, each under its own cell and position.",
  method: "One scan is asked for. Each temperature and capacitance is held against that cell's own fixture.",
  source: sections("Summary"),
  notApplicable: noModule,
  needs: ["cells", "can", "moduleFixture"],
  async procedure(bench): Promise<void> {
    const { profile } = bench;
    const { scan_seconds, report_seconds } = profile.module as ModuleSettings;
    readModuleFixture(bench.moduleFixture.info.facts, profile);
    await startModule(bench);
    await bench.step("scan", null, async () => {
      await profile.link!.scan(bench, CELLS * ELEMENTS, 1.5 * scan_seconds);
      await bench.clock.sleep(5 * report_seconds);
    });
  },
  judge(trace, profile) {
    const scan = recordOf(trace, "scan");
    const fixtures = fixturesIn(trace, profile);
    const all = profile.link!.elementReports(scan);
    const valid = all.filter(({ cell, row, column }) => fixtures[cell]?.ohms[row]?.[column]);
    const firsts = new Map(valid.toReversed().map((report) => [placeOf(report), report]));
    const missing = EACH_CELL.flatMap((cell) =>
      profile.order.filter(({ kind }) => kind === "element").map((place) => placeOf({ ...place, cell }))
    ).filter((place) => !firsts.has(place));
    const surplus = all.filter((report) => firsts.get(placeOf(report)) !== report);
    const parts = [
      { name: "temperature error", limits: tolerance(profile, "temperature_kelvin", "K"), measured: [] as Measured[] },
      { name: "capacitance error", limits: tolerance(profile, "capacitance_percent"), measured: [] as Measured[] },
    ];
    const perCell = EACH_CELL.map((cell): Findings => {
      const reports = valid.filter((report) => report.cell === cell);
      const errors = fixtures.map((fixture) => errorsOf(reports, fixture, profile));
      return parts.map(({ name, limits, measured }, part) => {
        const points = reports.map((report, index) => ({ ...report, quantity: errors[cell][part][index] }));
        measured.push(
          ...points.map((point) => measure(name, point.quantity, limits, { at: point.t, detail: placeOf(point) })),
        );
        const fits = errors.findIndex((other) => other[part].every(({ value }) => Math.abs(value) <= limits.high!));
        return [
          reports.length === ELEMENTS && fits >= 0 && fits !== cell &&
          note(`${part === 0 ? "Temperatures" : "Capacitances"} of cell ${fits} came under cell ${cell}`),
          heatMap(`Cell ${cell}: ${name}`, points, limits, profile),
        ];
      });
    });
    const last = valid.at(-1);
    const time = agreed(atMost((profile.module as ModuleSettings).scan_seconds, "s"), "module.scan_seconds");
    return [
      measure("values delivered", 2 * firsts.size, exactly(2 * CELLS * ELEMENTS), {
        detail: missing.length > 0
          ? `nothing for ${missing[0]}${missing.length > 1 ? ` and ${missing.length - 1} more` : ""}`
          : undefined,
      }),
      parts.map(({ measured }) => worst(measured)),
      none(
        "reports repeated or outside the matrix",
        surplus.map((report) => ({ at: report.t, detail: placeOf(report) })),
      ),
      measure("time to the last value", last && elapsed(trace.moment("can", scan.start), last), time),
      perCell,
    ];
  },
});

const cellVoltages = clause({
  id: "SEN-MOD-02",
  title: "Six cell voltages reach the master",
  requirement: "The slave delivers six cell voltages.",
  method:
    "The cells get six different voltages, rising and then falling along the stack. Every report is held against " +
    "the source's read-back, or against its setting where it has none.",
  source: sections("Summary"),
  notApplicable: noModule,
  needs: ["cells", "can"],
  async procedure(bench): Promise<void> {
    const { cells, clock, profile: { cell_volts: { min, max }, module, seconds } } = bench;
    const { report_seconds } = module as ModuleSettings;
    const rising = EACH_CELL.map((cell) => +(min + (max - min) * cell / (CELLS - 1)).toFixed(3));
    await startModule(bench);
    for (const volts of [rising, rising.toReversed()]) {
      await cells.set(volts);
      await clock.sleep(seconds.start_up + 2 * report_seconds);
      await bench.step("held", null, async () => {
        if (cells.canRead("voltages") && !cells.info.manual) await cells.voltages();
        await clock.sleep(5 * report_seconds);
      });
    }
  },
  judge(trace, profile) {
    const limits = tolerance(profile, "cell_millivolts", "mV");
    const points = trace.steps("held").flatMap((step) => {
      const reports = profile.link!.cellReports(step);
      const [stack = step.cellsAt("cells")!] = step.cells("cells", "voltages");
      return EACH_CELL.map((cell) => (
        {
          cell,
          at: step.end,
          given: stack.cells[cell],
          reports: reports.filter((one) => one.cell === cell),
        }
      ));
    });
    const errors = points.flatMap(({ cell, given, reports }) =>
      reports.map(({ t, cellVolts }) =>
        measure("cell voltage error", minus(exact(cellVolts), given, 1000), limits, {
          at: t,
          detail: `cell ${cell} at ${formatNumber(given.value, 4)} V`,
        })
      )
    );
    const silent = points.filter(({ reports }) => reports.length === 0).map(({ cell, at }) => ({
      at,
      detail: `cell ${cell}`,
    }));
    const confusable = points.some((a) =>
      points.some((b) => a !== b && a.at === b.at && 1000 * Math.abs(a.given.value - b.given.value) <= 2 * limits.high!)
    );
    const rows = points.map(({ cell, given, reports }) => [cell, given.value, reports.at(-1)?.cellVolts ?? null]);
    return [
      worst(errors),
      none("cell voltages not delivered", silent),
      confusable && inconclusive("two cells had nearly the same voltage, so crossed reports would not show"),
      { kind: "table", title: "Cell voltages", columns: ["Cell", "Given (V)", "Reported (V)"], rows },
    ];
  },
});

const balancing = clause({
  id: "SEN-MOD-03",
  title: "Balancing loads one cell, and stops",
  requirement: "A balancing command loads that cell alone, and stops when told.",
  method:
    "For each cell in turn, all six currents are read before the command, twice while it holds, and after its end.",
  source: sections("Summary", "4"),
  notApplicable: noModule,
  needs: ["cells", "can"],
  async procedure(bench): Promise<void> {
    const { cells, clock, profile: { link, module, sleep } } = bench;
    await startModule(bench);
    await cells.currents();
    // A circuit that fell asleep between two readings would change its cell's current.
    if (sleep) await clock.sleep(sleep.timeout_seconds * (1.25 + 2 * sleep.tolerance_percent / 100));
    const command = async (balance: number): Promise<void> => {
      await link!.setSwitches(bench, { balance });
      await clock.sleep((module as ModuleSettings).command_seconds);
      await cells.currents();
    };
    for (const cell of EACH_CELL) {
      await bench.step("balance", cell, async () => {
        await cells.currents();
        await command(1 << cell);
        await clock.sleep(1);
        await cells.currents();
        await command(0);
      });
    }
  },
  judge(trace, profile) {
    const { min, max } = (profile.module as ModuleSettings).balance_milliamps;
    const loaded = agreed(between(min, max, "mA"), "module.balance_milliamps");
    const idle = tolerance(profile, "idle_milliamps", "mA");
    const [own, others, after]: Measured[][] = [[], [], []];
    const rows = trace.steps<number>("balance").map((step) => {
      const [before, ...later] = step.cells("cells", "currents");
      const extra = later.map(({ cells }) => EACH_CELL.map((cell) => minus(cells[cell], before.cells[cell], 1000)));
      extra.forEach((currents, index) =>
        currents.forEach((current, cell) => {
          const where = { at: later[index].t, detail: `cell ${cell}, told to balance cell ${step.data}` };
          if (index === extra.length - 1) after.push(measure("load left after the stop", current, idle, where));
          else if (cell !== step.data) others.push(measure("load on another cell", current, idle, where));
          else own.push(measure("balancing current", current, loaded, { ...where, detail: `cell ${cell}` }));
        })
      );
      return [step.data, ...extra[0].map(({ value }) => formatNumber(+value.toFixed(1)))];
    });
    const columns = ["Told", ...EACH_CELL.map((cell) => `Cell ${cell}`)];
    return [[own, others, after].map(worst), {
      kind: "table",
      title: "The rise in each cell's current (mA)",
      columns,
      rows,
    }];
  },
});

/** One whole scan of all six circuits by their spare channels, with a fresh report at each position. */
function scanBySpare(bench: Bench): Promise<void> {
  const { clock, step, profile: { order, clock_edge, module } } = bench;
  return step("scan", null, async () => {
    for (let position = 0; position < order.length; position++) {
      await step("position", null, () => clock.sleep(2 * (module as ModuleSettings).report_seconds));
      if (clock_edge === "both") await setSpare(bench, position % 2 === 0 ? ALL_CELLS : 0);
      else await stepModule(bench, 1);
    }
  });
}

/** Each cell's last report at each position. */
function readingsBySpare(scan: Trace, profile: Profile): Reading[][] {
  const positions = scan.steps("position").map((position) => profile.link!.cellReports(position));
  return EACH_CELL.map((cell) =>
    positions.map((reports) => {
      const { t, lowerVolts, cellVolts } = required(
        reports.findLast((report) => report.cell === cell),
        `the reports of cell ${cell} are missing or late`,
      );
      return readingOf({ ...exact(lowerVolts), t, timeUncertainty: 0 }, exact(cellVolts), profile);
    })
  );
}

const spareChannel = clause({
  id: "SEN-MOD-04",
  title: "The spare balancing channel clocks the scan",
  requirement: "The spare balancing channel clocks the scan.",
  method:
    "The spare channels clock all six circuits through a scan, which gives each one's position. Cell n then gets " +
    "n + 1 pulses of its own, and a second scan must show that it moved by just these.",
  source: sections("2.3"),
  notApplicable: noModule,
  needs: ["cells", "can"],
  async procedure(bench): Promise<void> {
    if (bench.has("moduleFixture")) readModuleFixture(bench.moduleFixture.info.facts, bench.profile);
    await startModule(bench);
    await stepModule(bench, 1);
    await scanBySpare(bench);
    for (const cell of EACH_CELL) await stepModule(bench, cell + 1, 1 << cell);
    await scanBySpare(bench);
  },
  judge(trace, profile) {
    const fixtures = fixturesIn(trace, profile);
    const [first, second] = recordsOf(trace, "scan", 2).map((scan) => readingsBySpare(scan, profile));
    const cells = EACH_CELL.map((cell) => {
      const [from, to] = [first[cell], second[cell]].map((readings) =>
        scans(readings, profile) ? startOf(readings, profile, fixtures[cell]) : undefined
      );
      const due = (cell + 1) * (profile.clock_edge === "both" ? 2 : 1);
      return {
        cell,
        due,
        moved: from === undefined || to === undefined ? undefined : wrap(to - from, profile.order.length),
      };
    });
    const lost = cells.filter(({ moved }) => moved === undefined);
    const miscounted = cells.filter(({ moved, due }) => moved !== undefined && moved !== due);
    return [
      none("circuits that do not scan by their spare channel", lost.map(({ cell }) => ({ detail: `cell ${cell}` }))),
      none(
        "circuits that miscount their own pulses",
        miscounted.map(({ cell, moved, due }) => ({ detail: `cell ${cell} made ${moved} steps for ${due}` })),
      ),
      staircase("Each circuit's scan", Object.fromEntries(first.map((readings, cell) => [`Cell ${cell}`, readings]))),
    ];
  },
});

export const moduleClauses: Clause[] = [allValues, cellVoltages, balancing, spareChannel];
