import type { Clause } from "../clause.ts";
import { adaptiveCapacity, health } from "./ageing.ts";
import { chargedCap, coldCapacity, counting, setWhenFull, startsAtHalf } from "./counting.ts";
import { driftDirection, drifts } from "./drift.ts";

export const stateOfChargeClauses: Clause[] = [
  counting,
  startsAtHalf,
  drifts,
  driftDirection,
  chargedCap,
  setWhenFull,
  coldCapacity,
  adaptiveCapacity,
  health,
];
