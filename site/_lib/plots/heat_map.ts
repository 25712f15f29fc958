import { formatNumber } from "../../../rig/describe.ts";
import type { HeatMapFigure } from "../../../rig/figures.ts";
import { capitalised, escape, quantity } from "../words.ts";
import { box, drawing, extent, label, scale } from "./svg.ts";

const TOP = 38;
const MOST_LABELLED_COLUMNS = 12;

function allowed({ low, high, unit }: HeatMapFigure): string {
  if (low === undefined) return high === undefined ? "" : `at most ${quantity(high, unit)}`;
  return high === undefined ? `at least ${quantity(low, unit)}` : `${formatNumber(low)} to ${quantity(high, unit)}`;
}

/** A matrix with its values. One outside the limits is framed and crossed, not only coloured. */
export function heatMapPlot(figure: HeatMapFigure): string {
  const { title, unit, values, low = -Infinity, high = Infinity } = figure;
  const columns = Math.max(1, ...values.map((row) => row.length));
  const labelled = columns <= MOST_LABELLED_COLUMNS;
  const [width, height] = [100 / columns, labelled ? 46 : 24];
  const isOut = (value: number): boolean => value < low || value > high;
  const taken = values.flat().filter((value) => value !== null);
  const inside = taken.filter((value) => !isOut(value));
  const shade = scale(extent(inside), [0.06, 0.5]);
  // Three digits of the largest, and as many decimals for the rest, so that the numbers fit and line up.
  const largest = Math.max(...[...inside, low, high].filter(Number.isFinite).map(Math.abs), 1e-9);
  const decimals = taken.every(Number.isInteger) ? 0 : Math.max(0, Math.min(8, 2 - Math.floor(Math.log10(largest))));
  const cells = values.flatMap((row, down) =>
    row.map((value, across) => {
      const [left, top, middle] = [across * width, TOP + down * height, (across + 0.5) * width];
      const cell = (style: string, more = ""): string => box(style, left, left + width, top, height, more);
      const text = (style: string, shown: string, drop: number): string => label(style, middle, top + drop, shown);
      if (value === null) return cell("cell none") + text("tick", "–", height / 2 + 4);
      const shown = (+value.toFixed(decimals)).toFixed(decimals);
      if (!isOut(value)) {
        return cell("cell", ` fill-opacity="${shade(value).toFixed(2)}"`) + (labelled ? text("value", shown, 27) : "");
      }
      return cell("cell out") + text("value out", "×", labelled ? 18 : 16) +
        (labelled ? text("value out", shown, 35) : "");
    })
  );
  const every = Math.ceil(columns / MOST_LABELLED_COLUMNS);
  const { rows: down = { label: "row", first: 0 }, columns: across = { label: "column", first: 0 } } = figure;
  const numbers = Array.from({ length: columns }, (_, at) => at).filter((at) => at % every === 0);
  const headings = [
    label("title", 50, 12, capitalised(across.label)),
    label("title start", 0, TOP - 7, capitalised(down.label), -48),
    ...numbers.map((at) => label("tick", (at + 0.5) * width, TOP - 7, `${across.first + at}`)),
    ...values.map((_, at) => label("tick end", 0, TOP + (at + 0.5) * height + 4, `${down.first + at}`, -8)),
  ];
  const outside = taken.length - inside.length;
  const [least, most] = [Math.min(...inside), Math.max(...inside)];
  const legend = [
    inside.length > 0 && `Shading runs from ${formatNumber(least, 3)} to ${quantity(most, unit, 3)}`,
    allowed(figure) && `Allowed: ${allowed(figure)}`,
    outside > 0 && `× marks the ${outside} outside`,
  ].filter((text) => typeof text === "string" && text !== "").map((text) => `<li>${escape(String(text))}</li>`);
  const description = `${title}: ${values.length} rows of ${columns} values, ${outside} outside the limits`;
  const chart = drawing("chart", TOP + values.length * height + 4, [...headings, ...cells], description);
  return `${chart}<ul class="legend">${legend.join("")}</ul>`;
}
