import type { Records } from "./records.ts";
import { TroubleCodes } from "./trouble_codes.ts";

/** The memory that lasts through sleep, and is lost with the last supply or in a reset. */
export class Retained {
  soc: number;
  adaptiveSoc: number;
  readonly codes: TroubleCodes;
  /** Ohms of each cell, and the temperature at which they were measured. */
  measured: { ohms: Float64Array; celsius: number } | undefined = undefined;
  /** The last known high state of charge, and the share of the programmed capacity drawn since. */
  cycle: { fromSoc: number; drawn: number } | undefined = undefined;

  constructor(records: Records) {
    this.soc = this.adaptiveSoc = records.traits.startSoc;
    this.codes = new TroubleCodes(records);
  }
}
