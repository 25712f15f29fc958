import { check, measure } from "../../../rig/findings.ts";
import { exactly } from "../../../rig/limits.ts";
import { requests } from "../channels.ts";
import { type Clause, clause, sections } from "../clause.ts";

const connector = clause({
  id: "SEN-INSP-01",
  title: "The ZIF connector carries 48 traces",
  requirement: "The ZIF connector carries 48 traces: 12 for temperature, 36 for pressure.",
  method: "The operator counts each matrix's traces, without being told the number, and inspects the connector.",
  source: sections("2.1"),
  needs: ["operator"],
  async procedure({ operator }): Promise<void> {
    const question = (matrix: string): string =>
      `How many of the sensor connector's traces serve the ${matrix} matrix?`;
    await operator.askNumber(requests.temperatureTraces, question("temperature"), "traces");
    await operator.askNumber(requests.pressureTraces, question("pressure"), "traces");
    await operator.inspect(
      requests.connector,
      "The connector is of the ZIF type, and takes the sensor sheet with no counterpart.",
    );
  },
  judge(trace) {
    const count = (key: string): number | undefined => trace.answers(key).map(({ value }) => Number(value))[0];
    const [inspected] = trace.answers(requests.connector);
    return [
      measure("temperature traces", count(requests.temperatureTraces), exactly(12)),
      measure("pressure traces", count(requests.pressureTraces), exactly(36)),
      check("the connector is of the ZIF type", inspected && inspected.value === true, { detail: inspected?.note }),
    ];
  },
});

export const inspectionClauses: Clause[] = [connector];
