// Commands with placeholders: {value}, {value*1000} for another unit, {value*10:8} for 8 digits. Only numbers go in.
import { suggest } from "../../formats/nearest.ts";

/** The placeholders that a channel's settings fill. */
export const PARAMETERS = ["current_limit", "nplc", "range", "volts"] as const;

const NAMES = ["n", "value", "delay", ...PARAMETERS];

/** A placeholder: its name, factor and width. */
export const PLACEHOLDER = /\{(\w+)(?:\*(-?\d+(?:\.\d+)?(?:e-?\d+)?))?(?::(\d{1,2}))?\}/g;

/** The numbers for a command's placeholders. */
export type Values = Partial<Record<string, number>>;

/** What is wrong with a command's placeholders, if anything. */
export function placeholderProblem(template: string, known: readonly string[]): string | undefined {
  if (/[{}]/.test(template.replace(PLACEHOLDER, ""))) return "write a placeholder as {value} or {value*1000}";
  const usable = ["n", ...known, ...PARAMETERS];
  const wrong = [...template.matchAll(PLACEHOLDER)].map(([, name]) => name).find((name) => !usable.includes(name));
  if (wrong && NAMES.includes(wrong)) return `{${wrong}} has no value here; remove it`;
  return wrong && `there is no placeholder {${wrong}}. ${suggest(wrong, usable)}`;
}

/** The command for these values. */
export function fill(template: string, values: Values): string {
  return template.replace(PLACEHOLDER, (placeholder, name: string, factor = "1", width?: string) => {
    const value = (values[name] ?? NaN) * Number(factor);
    if (!Number.isFinite(value)) throw new Error(`${placeholder} has no value in ${template}`);
    if (width === undefined) return String(+value.toFixed(6));
    const digits = String(Math.round(value));
    if (value < 0 || digits.length > +width) throw new Error(`${value} does not fit ${placeholder} in ${template}`);
    return digits.padStart(+width, "0");
  });
}
