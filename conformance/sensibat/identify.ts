import { required } from "../../rig/findings.ts";
import { type Fixture, halfSpacing } from "./fixture.ts";
import { nameOf, type Position, wrap } from "./layout.ts";
import { isFree, type Placed, placedFrom, startByReferences, startByValues } from "./position.ts";
import type { Profile } from "./profile.ts";
import { type Reading, requireScan } from "./readings.ts";

/** A reading at the position that it should have, with the resistor that its value shows. */
export interface Identified extends Placed {
  shows?: Position;
  /** The profile lets it be anything. */
  free: boolean;
}

/** Tells by its value which resistor each reading is of. It ends the judge where values cannot tell that. */
export function identified(readings: readonly Reading[], profile: Profile, fixture: Fixture): Identified[] {
  const { order, matrix, limits } = profile;
  requireScan(readings, profile);
  const parts = order.filter(({ kind }) => kind !== "unused").map((position) => {
    const { kind, row, column } = position;
    return { position, ohms: kind === "reference" ? matrix.reference_ohms[column] : fixture.ohms[row][column].value };
  });
  const reach = halfSpacing(parts.map(({ ohms }) => ohms));
  const allowed = Math.max(limits.resistance_percent, limits.reference_percent) / 100;
  const apart = `${+(200 * allowed).toPrecision(3)} %`;
  required(reach > allowed || undefined, `the fixture's and the reference row's resistors must all be ${apart} apart`);

  let close = 0;
  const start = startByReferences(readings, profile) ?? startByValues(readings, profile, fixture).start;
  const all = placedFrom(start, readings, profile).map((reading): Identified => {
    const { ohms } = reading;
    const distance = (part: { ohms: number }): number => Math.abs(Math.log(ohms!.value / part.ohms));
    const part = ohms && parts.find((part) => distance(part) < reach);
    if (part && distance(part) <= allowed && distance(part) + ohms.uncertainty / ohms.value < reach) close++;
    return { ...reading, shows: part?.position, free: isFree(reading, profile) };
  });
  const loaded = Math.min(readings.filter(({ ohms }) => ohms).length, readings.length * parts.length / order.length);
  required(
    close >= 0.85 * loaded || undefined,
    "the readings are too far from the fixture's values, or too uncertain, to tell which element each is of",
  );
  const vague = all.find(({ ohms, shows }) => shows && ohms!.uncertainty / ohms!.value >= reach);
  required(vague ? undefined : true, "the meters are too coarse to tell the fixture's resistors apart");
  return all;
}

/** The readings that show another resistor than their position's, in words. */
export function misplaced(readings: readonly Identified[]): { at: number; detail: string }[] {
  return readings.filter((reading) => !reading.free && reading.shows && nameOf(reading.shows) !== nameOf(reading))
    .map((reading) => ({ at: reading.t, detail: `${nameOf(reading.shows!)} came in the place of ${nameOf(reading)}` }));
}

/** How many positions lie from one to the other. */
export function stepsBetween(from: Position, to: Position, { order }: Profile): number {
  return wrap(order.indexOf(to) - order.indexOf(from), order.length);
}
