import { defineSuite, type Suite } from "../../rig/suite.ts";
import { channels } from "./channels.ts";
import { diagnosticClauses } from "./diagnostic_clauses.ts";
import { electricalClauses } from "./electrical_clauses.ts";
import { frameClauses } from "./frame_clauses.ts";
import { inspectionClauses } from "./inspection_clauses.ts";
import { measurementClauses } from "./measurement_clauses.ts";
import { modeClauses } from "./mode_clauses.ts";
import { profile } from "./profile.ts";
import { requestClauses } from "./request_clauses.ts";
import { wakeClauses } from "./wake_clauses.ts";

/** The suite for the BAS aerosol sensor. */
export const basSuite: Suite = defineSuite({
  device: "bas",
  title: "BAS aerosol sensor",
  version: "1",
  documents: {
    en: "Battery Safety Aerosol Sensor, data sheet, issue 1 (EN)",
    zh: "Aerosol Sensor BAS6C, product specification V2 (ZH)",
  },
  channels,
  profile,
  groups: [
    { title: "CAN frame", clauses: frameClauses },
    { title: "Operating modes", clauses: modeClauses },
    { title: "Wake-up", clauses: wakeClauses },
    { title: "Measurement", clauses: measurementClauses },
    { title: "Diagnostics", clauses: diagnosticClauses },
    { title: "Electrical", clauses: [...electricalClauses, ...requestClauses] },
    { title: "Inspection", clauses: inspectionClauses },
  ],
});
