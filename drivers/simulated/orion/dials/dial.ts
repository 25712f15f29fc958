import type { Side } from "../settings.ts";
import type { OrionDial } from "../traits.ts";

type Options = Omit<OrionDial, "clause" | "measurement" | "flaws">;

/** For values that come in whole amperes, degrees or counts. */
export const WHOLE: Options = { resolution: 1 };

/** A change at the pins is acted on at the next scan of the cells, on average this much later. */
export const SCAN_LAG = 0.015;

export function dial(clause: string, measurement: string, flaws: OrionDial["flaws"], options?: Options): OrionDial {
  return { clause, measurement, flaws, ...options };
}

/** The dials of the discharge side, then those of the charge side. */
export function bothWays(make: (side: Side) => OrionDial[]): OrionDial[] {
  return [...make("discharge"), ...make("charge")];
}
