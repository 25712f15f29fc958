import type { Clause } from "../clause.ts";
import { enforcementEvents, timeBeyondLimits } from "./abuse.ts";
import { eventLog } from "./event_log.ts";
import { histograms } from "./histograms.ts";
import { lifelongCounters, packCycles, profileTransfer } from "./lifetime.ts";

export const recordClauses: Clause[] = [
  lifelongCounters,
  packCycles,
  timeBeyondLimits,
  enforcementEvents,
  histograms,
  eventLog,
  profileTransfer,
];
