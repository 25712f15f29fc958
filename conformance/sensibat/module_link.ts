import type { Moment } from "../../rig/quantity.ts";
import type { Bench, Trace } from "./clause.ts";
import type { Place } from "./layout.ts";

/** A cell's two voltages, as the slave reports them. */
export interface CellReport {
  t: number;
  cell: number;
  cellVolts: number;
  lowerVolts: number;
}

/** The two values of one position of one cell. */
export interface ElementReport extends Place, Moment {
  cell: number;
  celsius: number;
  picofarads: number;
}

/** How the rig, as master, talks to the slave. The source defines no protocol, so the clauses know only this. */
export interface ModuleLink {
  /** Sets the balancing channels; bit n is cell n, and a mask left out is 0. */
  setSwitches(bench: Bench, masks: { balance?: number; spare?: number }): Promise<void>;
  /** Asks for a scan, and waits for `count` reports or `timeout` seconds. */
  scan(bench: Bench, count: number, timeout: number): Promise<void>;
  cellReports(trace: Trace): CellReport[];
  elementReports(trace: Trace): ElementReport[];
}
