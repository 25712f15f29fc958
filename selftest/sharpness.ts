import type { Dial } from "../drivers/simulated/simulator.ts";
import { formatNumber } from "../rig/describe.ts";
import type { ClauseResult, Measurement } from "../rig/result.ts";
import { isSelected } from "../rig/suite.ts";
import { type Probe, type Subject, told, under, variantsOf } from "./probe.ts";
import { simulate } from "./trial.ts";

const SHARE_OF_LIMIT = 0.05;
const MOST_HALVINGS = 6;

type Side = "low" | "high";

/** Counts, flags and values that must be met exactly have no "just inside". */
function hasNumericLimit({ flag, low, high, unit, uncertainty }: Measurement): boolean {
  return !flag && low !== high && (unit !== "" || uncertainty > 0);
}

async function clauseWith({ suite, simulator }: Subject, dial: Dial<unknown>, value?: number): Promise<ClauseResult> {
  const flaws = value === undefined ? {} : dial.flaws(value);
  const { clauses } = await simulate(suite, simulator, { only: [dial.clause], variant: dial.variant, flaws });
  const clause = clauses.find(({ id }) => id === dial.clause);
  if (!clause) throw new Error(`a dial names ${dial.clause}, which is no clause`);
  return clause;
}

function measurementOf({ measurements }: ClauseResult, dial: Dial<unknown>): Measurement | undefined {
  return measurements.find(({ name }) => name === dial.measurement);
}

async function trySide(
  subject: Subject,
  dial: Dial<unknown>,
  side: Side,
  sound: Measurement,
): ReturnType<Probe["run"]> {
  const [limit, outward] = [sound[side]!, side === "high" ? 1 : -1];
  const width = (sound.high ?? Infinity) - (sound.low ?? -Infinity);
  const { uncertainty } = measurementOf(await clauseWith(subject, dial, limit), dial) ?? sound;
  const step = Math.max(2 * uncertainty, SHARE_OF_LIMIT * Math.abs(limit)) || Math.min(1, SHARE_OF_LIMIT * width);
  const at = (value: number): string => `at ${formatNumber(value)} ${sound.unit}`.trim();
  const { resolution } = dial;
  // The nearest value that a unit can have, at least this far from the limit; a negative distance is inside.
  const valueAt = (distance: number, away: number): number => {
    const value = limit + outward * distance;
    if (!resolution) return value;
    return away * outward * Math.ceil(away * outward * value / resolution - 1e-9) * resolution;
  };

  const problems: string[] = [];
  // A narrow band far from zero has no point a whole step inside; its middle is the farthest.
  const inside = valueAt(-Math.min(resolution ? 2 * uncertainty : step, width / 2), -1);
  const within = await clauseWith(subject, dial, inside);
  if (within.verdict !== "pass") problems.push(`${at(inside)}, inside the limit, ${told(within)}`);
  let smallestCaught: number | undefined;
  const halved = Array.from({ length: subject.quick ? 1 : MOST_HALVINGS + 1 }, (_, n) => valueAt(step / 2 ** n, 1));
  for (const outside of new Set(halved)) {
    const clause = await clauseWith(subject, dial, outside);
    if (measurementOf(clause, dial)?.verdict === "fail") smallestCaught = +Math.abs(outside - limit).toPrecision(6);
    else if (smallestCaught !== undefined) break;
    else {
      problems.push(`${at(outside)}, outside the limit, this measurement does not fail; ${told(clause)}`);
      break;
    }
  }
  return { problems, sharpness: { limit, unit: sound.unit, step, smallestCaught } };
}

async function undialled({ suite, simulator, only }: Subject): Promise<string[]> {
  const problems = new Set<string>();
  let remaining = only;
  for (const variant of variantsOf(suite)) {
    const { clauses } = await simulate(suite, simulator, { only: remaining, variant });
    for (const { id, measurements } of clauses) {
      for (const { name } of measurements.filter(hasNumericLimit)) {
        const dialled = simulator.dials.some((dial) => dial.clause === id && dial.measurement === name);
        if (!dialled) problems.add(`${id}: "${name}" has no dial`);
      }
    }
    remaining = clauses.filter(({ id, verdict }) => verdict === "not-applicable" && isSelected(id, remaining))
      .map(({ id }) => id);
    if (remaining.length === 0) break;
  }
  return [...problems];
}

/** A unit just inside each numeric limit passes and one just outside fails. */
export function sharpnessProbes(subject: Subject): Probe[] {
  const dials = subject.simulator.dials.filter(({ clause }) => isSelected(clause, subject.only));
  return [
    { subject: "every numeric limit is tried", clauses: [], run: async () => ({ problems: await undialled(subject) }) },
    ...dials.flatMap((dial) =>
      (dial.sides ?? ["low", "high"] as const).map((side): Probe => ({
        subject: `${dial.measurement}, ${side} limit${under(dial.variant)}`,
        clauses: [dial.clause],
        async run(): ReturnType<Probe["run"]> {
          const sound = measurementOf(await clauseWith(subject, dial), dial);
          if (!sound) return { problems: [`${dial.clause} has no measurement "${dial.measurement}"`] };
          if (sound[side] !== null) return trySide(subject, dial, side, sound);
          return { problems: dial.sides ? [`it has no ${side} limit`] : [], skipped: !dial.sides };
        },
      }))
    ),
  ];
}
