// The shapes that this suite's findings take again and again.
import type { CurveFigure, HeatMapFigure } from "../../rig/figures.ts";
import { type Findings, measure, type Measured, type Whereabouts, worst } from "../../rig/findings.ts";
import { agreed, exactly, type Limits, within } from "../../rig/limits.ts";
import type { Quantity } from "../../rig/quantity.ts";
import { thin } from "../../rig/thin.ts";
import { ELEMENTS, nameOf, type Place, samePlace } from "./layout.ts";
import type { Profile } from "./profile.ts";
import type { Reading } from "./readings.ts";

type Tolerance = Exclude<keyof Profile["limits"], "rail_volts">;

/** Plus or minus one of the profile's limits. */
export function tolerance(profile: Profile, key: Tolerance, unit = "%"): Limits {
  return agreed(within(0, profile.limits[key], unit), `limits.${key}`);
}

/** A count that must be 0, naming the first few. */
export function none(name: string, found: readonly Whereabouts[]): Measured {
  const named = [...new Set(found.map(({ detail }) => detail))];
  const detail = named.slice(0, 6).join("; ") + (named.length > 6 ? `; and ${named.length - 6} more` : "");
  return measure(name, found.length, exactly(0), { at: found[0]?.at, detail: detail || undefined });
}

/** A value that belongs to one element. */
export interface AtElement extends Place {
  t: number;
  quantity: Quantity;
  /** Follows the element's name. */
  remark?: string;
}

export function heatMap(
  title: string,
  points: readonly AtElement[],
  { unit, low, high }: Pick<Limits, "unit"> & Partial<Limits>,
  { matrix: { rows } }: Profile,
): HeatMapFigure {
  const values = Array.from({ length: rows }, (_, row) =>
    Array.from({ length: ELEMENTS / rows }, (_, column) => {
      const here = points.filter((point) => samePlace(point, { row, column })).map(({ quantity }) => quantity.value);
      return here.length > 0 ? +here.reduce((a, b) => Math.abs(b) > Math.abs(a) ? b : a).toPrecision(5) : null;
    }));
  return { kind: "heatMap", title, unit, values, low: low ?? undefined, high: high ?? undefined };
}

/** The worst element, and a map of them all. */
export function overMatrix(name: string, points: readonly AtElement[], limits: Limits, profile: Profile): Findings {
  const measured = points.map(({ quantity, t, remark, row, column }) =>
    measure(name, quantity, limits, { at: t, detail: nameOf({ row, column }) + (remark ? `, ${remark}` : "") })
  );
  return [
    worst(measured),
    heatMap(`${name[0].toUpperCase()}${name.slice(1)} of each element`, points, limits, profile),
  ];
}

/** The divider's output, step by step. */
export function staircase(title: string, series: Record<string, readonly Reading[]>): CurveFigure {
  return {
    kind: "curve",
    title,
    x: { label: "Reading", unit: "" },
    y: { label: "Lower voltage over cell voltage", unit: "" },
    series: Object.entries(series).map(([label, readings]) => (
      { label, role: "measured", style: "steps", points: thin(readings.map(({ ratio }, step) => [step, ratio.value])) }
    )),
  };
}
