import type { Clause } from "../clause.ts";
import { chademo } from "./chademo.ts";
import { followsPilot, plugWakes, refusesWeakStation } from "./j1772.ts";

export const stationClauses: Clause[] = [plugWakes, followsPilot, refusesWeakStation, chademo];
