import { z } from "npm:zod@4.6.7";
import type { Figure } from "../rig/figures.ts";
import { thin } from "../rig/thin.ts";
import { bounded, type Redact } from "./site_redact.ts";

const MOST_FIGURES = 24;
const MOST_POINTS = 600;
const MOST_ROWS = 400;
const LARGEST = 1e18;

function drawable(value: unknown): value is number {
  return typeof value === "number" && Math.abs(value) <= LARGEST;
}

const number = z.number().min(-LARGEST).max(LARGEST);
const limit = number.nullish().transform((value) => value ?? undefined);
const text = z.string().transform((text) => bounded(text, 300));
const list = z.custom<unknown[]>(Array.isArray);
// JSON stores a value that was never taken as null.
const points = list.transform((all) =>
  thin(all.filter((p): p is [number, number] => Array.isArray(p) && drawable(p[0]) && drawable(p[1])), MOST_POINTS)
    .map(([x, y]): [number, number] => [x, y])
);
const axis = z.object({ label: text, unit: text });
const numbering = z.object({ label: text, first: z.int() }).optional();
const byte = z.int().min(0).max(63);

const lane = z.union([
  z.object({ label: text, kind: z.enum(["level", "value"]), unit: text.optional(), points }),
  z.object({ label: text, kind: z.literal("events"), times: list.transform((all) => all.filter(drawable)) }),
]);

const figure = z.discriminatedUnion("kind", [
  z.object({
    kind: z.literal("timing"),
    title: text,
    from: number,
    to: number,
    lanes: z.array(lane).max(32),
    spans: z.array(z.object({ label: text, from: number, to: number })).max(32).optional(),
  }),
  z.object({
    kind: z.literal("curve"),
    title: text,
    x: axis,
    y: axis,
    series: z.array(z.object({
      label: text,
      role: z.enum(["measured", "expected", "limit"]),
      style: z.enum(["points", "line", "steps"]).optional(),
      points,
    })).max(48),
  }),
  z.object({
    kind: z.literal("heatMap"),
    title: text,
    unit: text,
    values: z.array(z.array(number.nullable()).max(200)).max(64),
    rows: numbering,
    columns: numbering,
    low: limit,
    high: limit,
  }),
  z.object({
    kind: z.literal("histogram"),
    title: text,
    unit: text,
    start: number,
    width: number.positive(),
    counts: z.array(number.nonnegative()).max(2000),
    low: limit,
    high: limit,
  }),
  z.object({
    kind: z.literal("frame"),
    title: text,
    t: number.nullable(),
    id: z.int().nonnegative(),
    data: z.string().regex(/^([0-9a-f]{2}){0,64}$/i),
    fields: z.array(z.object({ label: text, firstByte: byte, lastByte: byte, value: text, expected: text.optional() }))
      .max(128),
  }),
  z.object({
    kind: z.literal("table"),
    title: text,
    columns: z.array(text).max(40),
    rows: z.array(z.array(z.union([text, number, z.null()])).max(40)).max(MOST_ROWS),
  }),
]);

/** The figures that can be drawn, and a note for the reader on those that cannot. */
export function drawableFigures(all: readonly Figure[], redact: Redact): { figures: Figure[]; notes: string[] } {
  const figures = all.slice(0, MOST_FIGURES).flatMap((each): Figure[] => {
    const { data } = figure.safeParse(each);
    if (data?.kind !== "table") return data ? [data] : [];
    return [{
      ...data,
      rows: data.rows.map((row) => row.map((cell) => typeof cell === "string" ? redact(cell) : cell)),
    }];
  });
  const lost = all.length - figures.length;
  return { figures, notes: lost > 0 ? [`Figures left out as malformed or too large to draw: ${lost}`] : [] };
}
