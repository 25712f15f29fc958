import { z } from "npm:zod@4.6.7";

const grid = z.array(z.array(z.number().positive()).min(5).max(7)).min(5).max(7);
const place = { row: z.int().min(0).max(6), column: z.int().min(0).max(6) };

/** Values by row, then column, both from 0, in the shape that the profile's `matrix.rows` gives. No reference row. */
const matrices = { ohms: grid, picofarads: grid };

/** How well the values are known. */
const tolerances = {
  ohms_tolerance_percent: z.number().min(0).max(10),
  picofarads_tolerance_percent: z.number().min(0).max(10),
};

/** The `facts` of the channel `fixture`. Elements are told apart by value, so any two should differ by 8 % or more. */
export const fixtureFacts = z.strictObject({
  ...matrices,
  ...tolerances,
  /** The element that `resistorSwitch` replaces. */
  switched_resistor: z.strictObject(place).optional(),
  /** The element that `capacitorSwitch` changes, and its value while that is high. */
  switched_capacitor: z.strictObject({ ...place, picofarads: z.number().positive() }).optional(),
});

/** The `facts` of the channel `moduleFixture`. No two cells may hold their values in the same order. */
export const moduleFixtureFacts = z.strictObject({ cells: z.array(z.strictObject(matrices)).length(6), ...tolerances });
