import type { CurveFigure } from "../../../rig/figures.ts";
import { type Direction, expectedLimit, type Sight } from "../pack/mod.ts";

/** The limit that the unit reported at each test point, against the one that the profile calls for. */
export function limitCurve<D>(
  direction: Direction,
  points: readonly Sight<D>[],
  x: CurveFigure["x"],
  xOf: (sight: Sight<D>) => number,
): CurveFigure {
  const along = (amps: (sight: Sight<D>) => number | undefined): [number, number][] =>
    points.map((sight): [number, number] => [xOf(sight), amps(sight) ?? NaN])
      .filter((point) => point.every(Number.isFinite)).sort((a, b) => a[0] - b[0]);
  return {
    kind: "curve",
    title: `The ${direction.name} limit against ${x.label.toLowerCase()}`,
    x,
    y: { label: "Current limit", unit: "A" },
    series: [
      { label: "Expected", role: "expected", points: along((sight) => expectedLimit(sight, direction).value) },
      { label: "Measured", role: "measured", points: along((sight) => sight.value(direction.limit)) },
    ],
  };
}
