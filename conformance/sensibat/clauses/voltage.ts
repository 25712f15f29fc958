import { measure, worst } from "../../../rig/findings.ts";
import { derive } from "../../../rig/quantity.ts";
import { Circuit, CLOCKED } from "../circuit.ts";
import { type Clause, clause, sections } from "../clause.ts";
import { heatMap, tolerance } from "../findings.ts";
import { fixtureIn } from "../fixture.ts";
import { nameOf } from "../layout.ts";
import { placedFrom, startOf } from "../position.ts";
import { bodyOf, readingsIn, recordOf, requireScan } from "../readings.ts";

const channelsAddUp = clause({
  id: "SEN-VOLT-01",
  title: "The two channels add up to the cell voltage",
  requirement: "The two AFE channels of a cell add up to the cell voltage, at every scan position.",
  method:
    "At each position of a scan, the sum of both halves of the divider is held against the cell source's read-back.",
  source: sections("2.3"),
  needs: [...CLOCKED, "upperVolts"],
  async procedure(bench): Promise<void> {
    const also = async (): Promise<void> => {
      await bench.upperVolts.read();
      if (bench.has("cellVolts")) await bench.cellVolts.read();
    };
    await (await Circuit.start(bench)).scan("scan", { also });
  },
  judge(trace, profile) {
    const record = recordOf(trace, "scan");
    const readings = readingsIn(record, profile);
    requireScan(readings, profile);
    const start = startOf(readings, profile, fixtureIn(trace, profile));
    const placed = start === undefined ? undefined : placedFrom(start, readings, profile);
    const [lower, upper, cell] = (["lowerVolts", "upperVolts", "cellVolts"] as const).map((name) =>
      bodyOf(record).samples(name)
    );
    const limits = tolerance(profile, "cell_millivolts", "mV");
    const errors = lower.map((_, step) =>
      derive([lower[step], upper[step], cell[step] ?? record.valueAt("cell")!], (a, b, cell) => 1000 * (a + b - cell))
    );
    const elements = placed?.filter(({ kind }) => kind === "element").map((one) => ({
      ...one,
      quantity: errors[one.step],
    }));
    return [
      worst(
        errors.map((error, step) =>
          measure("error of the sum", error, limits, {
            at: lower[step].t,
            detail: placed ? nameOf(placed[step]) : `step ${step}`,
          })
        ),
      ),
      elements && heatMap("Error of the sum at each element", elements, limits, profile),
    ];
  },
});

export const voltageClauses: Clause[] = [channelsAddUp];
