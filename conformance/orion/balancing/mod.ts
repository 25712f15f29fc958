import type { Clause } from "../clause.ts";
import { notBelowMinimum, onlyWhenCharging, whichCells } from "./selection.ts";
import { backsOffWhenHot, goesOnAndEnds, selfTest } from "./timing.ts";

export const balancingClauses: Clause[] = [
  onlyWhenCharging,
  whichCells,
  notBelowMinimum,
  goesOnAndEnds,
  backsOffWhenHot,
  selfTest,
];
