import { defineSuite, type Suite } from "../../rig/suite.ts";
import { channels } from "./channels.ts";
import { controlClauses } from "./clauses/control.ts";
import { i2cClauses } from "./clauses/i2c.ts";
import { inspectionClauses } from "./clauses/inspection.ts";
import { moduleClauses } from "./clauses/module.ts";
import { powerClauses } from "./clauses/power.ts";
import { pressureClauses } from "./clauses/pressure.ts";
import { scanClauses } from "./clauses/scan.ts";
import { temperatureClauses } from "./clauses/temperature.ts";
import { voltageClauses } from "./clauses/voltage.ts";
import { profile } from "./profile.ts";

/** The SENSIBAT slave board: one read-out circuit on its own, and a module of six. */
export const sensibatSuite: Suite = defineSuite({
  device: "sensibat",
  title: "SENSIBAT slave board",
  version: "1",
  documents: {
    d41: "SENSIBAT D4.1: BMS-slave demonstrator supporting the read out of cell-integrated level-1 sensors",
  },
  channels,
  profile,
  groups: [
    { title: "Scan", clauses: [...scanClauses, ...controlClauses] },
    { title: "Temperature", clauses: temperatureClauses },
    { title: "Cell voltage", clauses: voltageClauses },
    { title: "Pressure", clauses: pressureClauses },
    { title: "I2C", clauses: i2cClauses },
    { title: "Power", clauses: powerClauses },
    { title: "Module", clauses: moduleClauses },
    { title: "Inspection", clauses: inspectionClauses },
  ],
});
