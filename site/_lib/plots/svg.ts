// Across, plots are laid out in percent, and down in pixels. So they fill any width, and their text keeps its size.
// @ts-types="npm:@types/d3-scale@4.0.9"
import { scaleLinear } from "npm:d3-scale@4.0.3";
import { formatNumber } from "../../../rig/describe.ts";
import { escape } from "../words.ts";

/** No ticks can be found for a range shorter than this. */
const TINY = 1e-30;

/** From values to positions. */
export interface Scale {
  (value: number): number;
  ticks(count: number): number[];
}

/** The least and the greatest of some values, kept apart. */
export function extent(values: readonly number[]): [number, number] {
  const low = values.reduce((a, b) => Math.min(a, b), Infinity);
  const high = values.reduce((a, b) => Math.max(a, b), -Infinity);
  if (values.length === 0) return [0, 1];
  const room = Math.abs(low) > TINY ? Math.abs(low) * 0.05 : 1;
  return high - low > Math.max(Math.abs(low) * 1e-9, TINY) ? [low, high] : [low - room, high + room];
}

/** A range with a share of its length added at each end. */
export function padded([low, high]: [number, number], share: number): [number, number] {
  return [low - (high - low) * share, high + (high - low) * share];
}

export function scale(domain: [number, number], range: [number, number] = [0, 100]): Scale {
  return scaleLinear().domain(domain).range(range).clamp(true);
}

function rounded(value: number): number {
  return Math.round(value * 100) / 100 || 0;
}

/** Marks between two places across: a line, or with one `x` an upright one. */
export function line(style: string, x1: number, y1: number, x2: number, y2: number): string {
  return `<line class="${style}" x1="${rounded(x1)}%" y1="${rounded(y1)}" x2="${rounded(x2)}%" y2="${rounded(y2)}"/>`;
}

export function box(style: string, from: number, to: number, y: number, height: number, more = ""): string {
  const [x, width] = [rounded(from), rounded(Math.max(0, to - from))];
  return `<rect class="${style}" x="${x}%" y="${rounded(y)}" width="${width}%" height="${rounded(height)}"${more}/>`;
}

export function dot(style: string, x: number, y: number, radius: number): string {
  return `<circle class="${style}" cx="${rounded(x)}%" cy="${rounded(y)}" r="${radius}"/>`;
}

/** Text; `style` holds `start` or `end` unless it is centred, and `shift` moves it by pixels. */
export function label(style: string, x: number, y: number, text: string, shift = 0): string {
  const dx = shift ? ` dx="${shift}"` : "";
  return `<text class="${style}" x="${rounded(x)}%" y="${rounded(y)}"${dx}>${escape(text)}</text>`;
}

/** Joins points. A path takes no percent, so it lies in a drawing of its own that is stretched. */
export function path(style: string, points: readonly (readonly [number, number])[], steps = false): string {
  const moves = points.map(([x, y], index) =>
    index > 0 && steps ? `H${rounded(x)}V${rounded(y)}` : `${index > 0 ? "L" : "M"}${rounded(x)} ${rounded(y)}`
  );
  const stretched = `viewBox="0 0 100 100" preserveAspectRatio="none" height="100"`;
  return points.length > 0 ? `<svg ${stretched}><path class="${style}" d="${moves.join("")}"/></svg>` : "";
}

/** A whole plot; without a description it only repeats the text beside it. */
export function drawing(style: string, height: number, parts: string[], description?: string): string {
  const role = description === undefined ? 'aria-hidden="true"' : `role="img" aria-label="${escape(description)}"`;
  return `<svg class="${style}" width="100%" height="${height}" ${role}>${parts.join("")}</svg>`;
}

export function tickText(value: number): string {
  const size = Math.abs(value);
  return size >= 1e7 || (size > 0 && size < 1e-4) ? value.toExponential(1) : formatNumber(value, 8);
}

export function axisTitle(name: string, unit = ""): string {
  return unit ? `${name} (${unit})` : name;
}

/** The horizontal axis, with grid lines up to `top`. It takes 44 pixels below `bottom`. */
export function axisBelow(x: Scale, top: number, bottom: number, title: string, whole = false): string {
  const ticks = x.ticks(5).filter((tick) => !whole || Number.isInteger(tick)).map((tick) =>
    line("grid", x(tick), top, x(tick), bottom + 4) + label("tick", x(tick), bottom + 18, tickText(tick))
  );
  return ticks.join("") + line("axis", 0, bottom, 100, bottom) + label("title", 50, bottom + 38, title);
}

/** The vertical axis, in the margin that the style sheet leaves. */
export function axisLeft(y: Scale, title: string, whole = false): string {
  const ticks = y.ticks(5).filter((tick) => !whole || Number.isInteger(tick)).map((tick) =>
    line("grid", 0, y(tick), 100, y(tick)) + label("tick end", 0, y(tick) + 4, tickText(tick), -8)
  );
  return ticks.join("") + label("title start", 0, 12, title, -48);
}
