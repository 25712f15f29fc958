import { defineSuite, type Suite } from "../../rig/suite.ts";
import { channels } from "./channels.ts";
import { detectionClauses } from "./detection_clauses.ts";
import { failureClauses } from "./failure_clauses.ts";
import { interfaceClauses } from "./interface_clauses.ts";
import { lockClauses } from "./lock_clauses.ts";
import { modeClauses } from "./mode_clauses.ts";
import { oscillationClauses } from "./oscillation_clauses.ts";
import { profile } from "./profile.ts";

/** The suite for the thermal runaway detection controller, on an ECU or as compiled code. */
export const runawaySuite: Suite = defineSuite({
  device: "runaway",
  title: "Thermal runaway detection controller",
  version: "1",
  documents: {
    preview: "High Voltage Thermal Runaway Detection Controller (HvThermRunawyDetnCtlr), specification preview",
  },
  channels,
  profile,
  groups: [
    { title: "Interface", clauses: interfaceClauses },
    { title: "Detection", clauses: detectionClauses },
    { title: "Sensor failures", clauses: failureClauses },
    { title: "Oscillation", clauses: oscillationClauses },
    { title: "Latches", clauses: lockClauses },
    { title: "Modes and the pack map", clauses: modeClauses },
  ],
});
