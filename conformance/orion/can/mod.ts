import type { Clause } from "../clause.ts";
import {
  cellBroadcast,
  checksumsHold,
  interfacesApart,
  messagesAppear,
  messagesByMode,
  periodsHold,
} from "./broadcast.ts";
import { diagnostics } from "./diagnostics.ts";
import { termination } from "./termination.ts";

export const canClauses: Clause[] = [
  messagesAppear,
  periodsHold,
  checksumsHold,
  cellBroadcast,
  interfacesApart,
  messagesByMode,
  termination,
  diagnostics,
];
