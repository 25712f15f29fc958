import { packWindow } from "../pack/mod.ts";

/** A window that erases what a unit has recorded or learned. It runs only when stress clauses are asked for. */
export function erasingWindow(procedure: Parameters<typeof packWindow>[0]): ReturnType<typeof packWindow> {
  return { ...packWindow(procedure), stress: true };
}
