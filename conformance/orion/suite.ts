import { defineSuite, type Suite } from "../../rig/suite.ts";
import { canClauses } from "./can/mod.ts";
import { measurementClauses } from "./measurement/mod.ts";
import { stateOfChargeClauses } from "./state_of_charge/mod.ts";
import { balancingClauses } from "./balancing/mod.ts";
import { stationClauses } from "./stations/mod.ts";
import { recordClauses } from "./records/mod.ts";
import { channels } from "./channels.ts";
import { modeClauses } from "./modes/mod.ts";
import { limitClauses } from "./limits/mod.ts";
import { relayClauses } from "./relays/mod.ts";
import { failsafeClauses } from "./failsafes/mod.ts";
import { ioClauses } from "./io/mod.ts";
import { profileSpec } from "./profile.ts";

/** The Orion BMS 2 against its operation manual. */
export const orionSuite: Suite = defineSuite({
  device: "orion",
  title: "Orion BMS 2",
  version: "1",
  documents: { manual: "Orion 2 BMS Operation Manual, revision 1.0" },
  channels,
  profile: profileSpec,
  groups: [
    { title: "CAN", clauses: canClauses },
    { title: "Measurement", clauses: measurementClauses },
    { title: "Modes", clauses: modeClauses },
    { title: "Current limits", clauses: limitClauses },
    { title: "State of charge and health", clauses: stateOfChargeClauses },
    { title: "Relay outputs", clauses: relayClauses },
    { title: "Failsafes", clauses: failsafeClauses },
    { title: "Balancing", clauses: balancingClauses },
    { title: "Analog outputs, fan and multi-purpose pins", clauses: ioClauses },
    { title: "Charging stations", clauses: stationClauses },
    { title: "Records", clauses: recordClauses },
  ],
});
