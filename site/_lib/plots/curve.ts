import type { CurveFigure, Series } from "../../../rig/figures.ts";
import { escape } from "../words.ts";
import { axisBelow, axisLeft, axisTitle, dot, drawing, extent, padded, path, scale } from "./svg.ts";

const [TOP, BOTTOM] = [26, 270];
const COLOURS = 6;
const ORDER = ["limit", "expected", "measured"];

type Point = readonly [number, number];

function drawSeries({ role, style }: Series, look: string, points: Point[]): string {
  const joined = style ?? (role === "measured" ? "points" : "line");
  if (joined !== "points" && points.length > 1) return path(`${role} ${look}`, points, joined === "steps");
  const radius = role === "measured" ? (points.length > 80 ? 2.5 : 4) : 6;
  return `<g class="${role} ${look}">${points.map(([x, y]) => dot("", x, y, radius)).join("")}</g>`;
}

/** Measured points on what was expected, with a legend. With `counted`, the horizontal axis has whole numbers alone. */
export function curvePlot({ title, x: across, y: up, series }: CurveFigure, counted = false): string {
  const all = series.flatMap(({ points }) => points);
  const x = scale(padded(extent(all.map(([x]) => x)), 0.03));
  const y = scale(padded(extent(all.map(([, y]) => y)), 0.08), [BOTTOM, TOP]);
  const names = (role: string): string[] => [...new Set(series.filter((it) => it.role === role).map((it) => it.label))];
  const lookOf = ({ role, label }: Series): string =>
    role === "measured" || (role === "expected" && names(role).length > 1)
      ? `colour-${names(role).indexOf(label) % COLOURS}`
      : "";
  const drawn = series.toSorted((a, b) => ORDER.indexOf(a.role) - ORDER.indexOf(b.role))
    .map((each) => drawSeries(each, lookOf(each), each.points.map(([a, b]) => [x(a), y(b)])));
  const legend = [...new Map(series.map((each) => [`${each.role} ${each.label}`, each])).values()].map((each) => {
    const dots = each.points.length < 2 || (each.style ?? (each.role === "measured" ? "points" : "line")) === "points";
    const sample = drawSeries(each, lookOf(each), dots ? [[50, 7]] : [[0, 7], [100, 7]]);
    return `<li>${drawing("swatch", 14, [sample])}${escape(each.label)}</li>`;
  });
  const axes = [
    axisLeft(y, axisTitle(up.label, up.unit)),
    axisBelow(x, TOP, BOTTOM, axisTitle(across.label, across.unit), counted),
  ];
  const chart = drawing("chart", BOTTOM + 44, [...axes, ...drawn], `${title}: ${up.label} against ${across.label}`);
  return `${chart}<ul class="legend">${legend.join("")}</ul>`;
}
