import type { OrionDial } from "../traits.ts";
import { canDials } from "./can.ts";
import { ioDials } from "./io.ts";
import { limitDials } from "./limit.ts";
import { measurementDials } from "./measurement.ts";
import { protectionDials } from "./protection.ts";

/** One for each numeric limit of the suite. */
export const dials: OrionDial[] = [...canDials, ...measurementDials, ...limitDials, ...protectionDials, ...ioDials];
