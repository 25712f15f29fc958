import type { OrionDial } from "../traits.ts";
import { dial, WHOLE } from "./dial.ts";

/** Dials of the records. */
export const recordDials: OrionDial[] = [
  dial("ORI-STAT-02", "error of the cycle count", (percent) => ({ cycleGain: 1 + percent / 100 })),
  dial("ORI-STAT-03", "error of the time counted", (episodeError) => ({ episodeError }), WHOLE),
  dial("ORI-STAT-05", "error of the time in a bin", (binError) => ({ binError }), WHOLE),
];
