import type { Clause } from "../../rig/clause.ts";
import { check, type Findings } from "../../rig/findings.ts";
import type { Citation } from "../../rig/result.ts";
import { type channels, requests } from "./channels.ts";
import { clause, en, zh } from "./clause.ts";
import type { Profile } from "./profile.ts";

function inspection(
  id: string,
  title: string,
  key: string,
  source: Citation[],
  requirement: string,
): Clause<typeof channels, Profile> {
  return clause({
    id,
    title,
    requirement,
    method: "The operator inspects it, and may add a note and a photo.",
    source,
    needs: ["operator"],
    procedure: async ({ operator }) => void await operator.inspect(key, requirement),
    judge(trace): Findings {
      const [answer] = trace.answers(key);
      return check("the operator confirms it", answer && answer.value === true, {
        at: answer?.t,
        detail: answer?.note,
      });
    },
  });
}

export const inspectionClauses = [
  inspection(
    "BAS-INSP-01",
    "Connector and pins",
    requests.connector,
    [en("2.5"), zh("2.1")],
    "The sensor mates with TE 175507-2; pins 1 to 6 are REQUEST, CAN_L, CAN_H, WAKE, GND and VCC.",
  ),
  inspection(
    "BAS-INSP-02",
    "Mounting",
    requests.mounting,
    [en("2.3"), en("2.4")],
    "The sensor mounts on two M6 screws, tightened to 10 N m at most.",
  ),
  inspection(
    "BAS-INSP-03",
    "Clearance",
    requests.clearance,
    [en("2.1"), en("2.2")],
    "Installed in any orientation, the sensor has 10 cm clear on both sides of its chamber, and the pack's vent is free.",
  ),
];
