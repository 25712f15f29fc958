import type { ZodType } from "npm:zod@4.6.7";
import { CannotRun } from "../../rig/errors.ts";
import type { Json } from "../../rig/json.ts";
import type { Quantity } from "../../rig/quantity.ts";
import type { Trace } from "./clause.ts";
import { fixtureFacts, moduleFixtureFacts } from "./fixture_facts.ts";
import { ELEMENTS, type Place } from "./layout.ts";
import type { Profile } from "./profile.ts";

/** The known parts on one circuit, by row and column. */
export interface Fixture {
  ohms: Quantity[][];
  picofarads: Quantity[][];
  switchedResistor?: Place;
  switchedCapacitor?: Place & { picofarads: number };
}

function refuse(channel: string, problem: string): never {
  throw new CannotRun(`the facts of ${channel} in the bench file cannot be used: ${problem}`);
}

function parsed<T>(channel: string, schema: ZodType<T>, facts: Json | undefined): T {
  const { data, error } = schema.safeParse(facts);
  return data ??
    refuse(channel, [error!.issues[0].path.join("."), error!.issues[0].message].filter(Boolean).join(": "));
}

function known(channel: string, grid: number[][], percent: number, { matrix: { rows } }: Profile): Quantity[][] {
  if (grid.length !== rows || grid.some((row) => row.length !== ELEMENTS / rows)) {
    refuse(channel, `the profile's matrix.rows asks for ${rows} rows of ${ELEMENTS / rows} values`);
  }
  return grid.map((row) => row.map((value) => ({ value, uncertainty: value * percent / 100 })));
}

/** Reads the stand-alone fixture's facts. A procedure calls it first, so that bad ones make the clause `not-run`. */
export function readFixture(facts: Json | undefined, profile: Profile): Fixture {
  const given = parsed("fixture", fixtureFacts, facts);
  const ohms = known("fixture", given.ohms, given.ohms_tolerance_percent, profile);
  for (const key of ["switched_resistor", "switched_capacitor"] as const) {
    const place = given[key];
    if (place && !ohms[place.row]?.[place.column]) refuse("fixture", `${key} lies outside the matrix`);
  }
  return {
    ohms,
    picofarads: known("fixture", given.picofarads, given.picofarads_tolerance_percent, profile),
    switchedResistor: given.switched_resistor,
    switchedCapacitor: given.switched_capacitor,
  };
}

/** Reads the module fixture's facts, cell 0 first. */
export function readModuleFixture(facts: Json | undefined, profile: Profile): Fixture[] {
  const given = parsed("moduleFixture", moduleFixtureFacts, facts);
  for (const part of ["ohms", "picofarads"] as const) {
    if (new Set(given.cells.map((cell) => String(cell[part]))).size < given.cells.length) {
      refuse("moduleFixture", `two cells have the same ${part}, so values under the wrong cell would not show`);
    }
  }
  return given.cells.map(({ ohms, picofarads }) => ({
    ohms: known("moduleFixture", ohms, given.ohms_tolerance_percent, profile),
    picofarads: known("moduleFixture", picofarads, given.picofarads_tolerance_percent, profile),
  }));
}

/** The stand-alone fixture that a trace was made with, if any. */
export function fixtureIn(trace: Trace, profile: Profile): Fixture | undefined {
  return trace.has("fixture") ? readFixture(trace.channel("fixture")!.facts, profile) : undefined;
}

/** Half the smallest step between the values, as a logarithm: a reading nearer than this to one is that one. */
export function halfSpacing(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return Math.min(...sorted.slice(1).map((value, index) => Math.log(value / sorted[index]))) / 2;
}
