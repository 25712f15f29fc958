import { randomBytes } from "node:crypto";

/** An id that sorts by time and, with 64 random bits, does not collide with one made on another bench. */
export function uniqueId(prefix: string, isoTime: string): string {
  return `${prefix}-${isoTime.replace(/[-:]|\.\d+/g, "")}-${randomBytes(8).toString("hex")}`;
}
