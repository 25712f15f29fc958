// Nothing tells the rig where the counter stands: it is worked out from the readings.
import { required } from "../../rig/findings.ts";
import type { Fixture } from "./fixture.ts";
import { type Position, wrap } from "./layout.ts";
import type { Profile } from "./profile.ts";
import { type Reading, requireScan } from "./readings.ts";

/** A reading with the position at which it was taken. */
export interface Placed extends Reading, Position {
  /** Its index among the readings. */
  step: number;
}

/** A reference resistor counts as found within this logarithm of its value: enough to know it, not to judge it. */
const RECOGNISED = 0.15;
/** The most that one position adds to a misfit, so that a few wild readings do not decide. */
const WILD = 2;

/** For each index in the scan order that the first reading might have, how many reference resistors are in place. */
export function referenceVotes(readings: readonly Reading[], { order, matrix }: Profile): number[] {
  const references = order.flatMap(({ kind, column }, index) => kind === "reference" ? [{ index, column }] : []);
  return order.map((_, start) =>
    references.filter(({ index, column }) => {
      const ohms = readings[wrap(index - start, order.length)]?.ohms;
      return ohms && Math.abs(Math.log(ohms.value / matrix.reference_ohms[column])) < RECOGNISED;
    }).length
  );
}

/** Where the readings begin, by the reference row alone. It bears one bad resistor, but no close second. */
export function startByReferences(readings: readonly Reading[], profile: Profile): number | undefined {
  const votes = referenceVotes(readings, profile);
  const [best, second] = votes.toSorted((a, b) => b - a);
  return best >= profile.matrix.reference_ohms.length - 1 && second <= best - 2 ? votes.indexOf(best) : undefined;
}

/** Where the readings fit the fixture best, and whether that stands out. */
export function startByValues(
  readings: readonly Reading[],
  { order, matrix }: Profile,
  fixture: Fixture,
): { start: number; sure: boolean } {
  const logarithms = readings.slice(0, order.length).map(({ ohms }) => ohms && Math.log(ohms.value));
  const misfit = (read: number | undefined, { kind, row, column }: Position): number => {
    if (kind === "unused") return matrix.unused_positions === "open" && read !== undefined ? WILD : 0;
    if (kind === "reference") return 0;
    return read === undefined ? WILD : Math.min(WILD, Math.abs(read - Math.log(fixture.ohms[row][column].value)));
  };
  const misfits = order.map((_, start) =>
    logarithms.reduce<number>((sum, read, step) => sum + misfit(read, order[wrap(start + step, order.length)]), 0)
  );
  const [best, second] = misfits.toSorted((a, b) => a - b);
  return { start: misfits.indexOf(best), sure: best < 0.9 * second };
}

/** By the reference row; where that is damaged, by the fixture, so that one fault does not hide all others. */
export function startOf(readings: readonly Reading[], profile: Profile, fixture?: Fixture): number | undefined {
  const start = startByReferences(readings, profile);
  if (start !== undefined || !fixture) return start;
  const fit = startByValues(readings, profile, fixture);
  return fit.sure ? fit.start : undefined;
}

export function placedFrom(start: number, readings: readonly Reading[], { order }: Profile): Placed[] {
  return readings.map((reading, step) => ({ ...reading, ...order[wrap(start + step, order.length)], step }));
}

/** Ends a judge as inconclusive unless the start can be told. */
export function requireStart(readings: readonly Reading[], profile: Profile, fixture?: Fixture): number {
  requireScan(readings, profile);
  return required(startOf(readings, profile, fixture), "the scan position cannot be told from the readings");
}

/** The readings with their positions. */
export function located(readings: readonly Reading[], profile: Profile, fixture?: Fixture): Placed[] {
  return placedFrom(requireStart(readings, profile, fixture), readings, profile);
}

/** Whether the profile lets the circuit give anything here. */
export function isFree({ kind }: Position, { matrix }: Profile): boolean {
  return kind === "unused" && matrix.unused_positions === "ignored";
}
