// Arithmetic that several suites need.
import type { Quantity } from "../rig/quantity.ts";

/** A quantity in another unit. */
export function scaled({ value, uncertainty }: Quantity, scale: number): Quantity {
  return { value: value * scale, uncertainty: uncertainty * scale };
}

/** The middle one, which a few wild ones do not move. */
export function median<T extends { value: number }>(quantities: readonly T[]): T | undefined {
  return quantities.toSorted((a, b) => a.value - b.value)[quantities.length >> 1];
}
