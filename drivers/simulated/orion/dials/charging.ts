import type { OrionDial } from "../traits.ts";
import { dial, WHOLE } from "./dial.ts";

/** About the voltage of the cells that the suite has balanced, in the built-in profile. */
const BALANCED_VOLTS = 3.55;

/** Dials of balancing and the charging-station interfaces. */
export const chargingDials: OrionDial[] = [
  dial("ORI-BAL-02", "balancing current", (amps) => ({ shuntOhms: BALANCED_VOLTS / amps })),
  dial("ORI-BAL-04", "time loaded without a pause", (loadedTime) => ({ loadedTime })),
  dial("ORI-BAL-06", "length of the self-test", (selfTestTime) => ({ selfTestTime })),
  dial("ORI-EVSE-02", "charge limit above the offer", (stationError) => ({ stationError }), {
    ...WHOLE,
    variant: "j1772",
  }),
  dial("ORI-EVSE-04", "request above the charge limit", (stationError) => ({ stationError }), WHOLE),
];
