import type { Dial } from "../simulator.ts";
import type { Traits } from "./traits.ts";

/** The trait behind each numeric limit. */
export const dials: Dial<Traits>[] = [];
