import type { OrionDial } from "../traits.ts";
import { dial } from "./dial.ts";

/** Dials of the CAN messages. */
export const canDials: OrionDial[] = [
  dial(
    "ORI-CAN-02",
    "error of the mean period",
    (percent) => ({ misread: (s) => s.can.messages[1].period_ms *= 1 + percent / 100 }),
  ),
  dial("ORI-CAN-04", "error of the mean period", (percent) => ({ clockRate: 1 + percent / 100 })),
  ...["ORI-CAN-02", "ORI-CAN-04"].map((clause) => dial(clause, "lateness of a single frame", (stall) => ({ stall }))),
  dial("ORI-CAN-07", "terminator of interface 1", (terminatorOhms) => ({ terminatorOhms })),
];
