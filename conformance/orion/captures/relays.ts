import type { Watcher } from "../../../rig/clause.ts";
import type { SignalName } from "../wire/names.ts";
import { type Relation, watchRelations } from "./relation.ts";
import type { Context } from "./survey.ts";

function offAtZero(output: SignalName, cause: SignalName): Relation {
  return { signals: [output, cause], holds: (on, value) => value === 0 ? on === 0 : undefined, strict: true };
}

/** ORI-RLY-02 in a capture. */
export function watchDischargeEnable(context: Context): Watcher {
  return watchRelations(context, {
    breaches: "times that discharge enable stayed on at a zero limit",
    untested: "the discharge limit is never zero for long in the capture",
  }, [offAtZero("Discharge_Relay", "Pack_DCL")]);
}

/** ORI-RLY-03 in a capture. */
export function watchChargeEnable(context: Context): Watcher {
  return watchRelations(context, {
    breaches: "times that charge enable or charger safety stayed on at a zero limit",
    untested: "the charge limit is never zero for long in the capture",
  }, [offAtZero("Charge_Relay", "Pack_CCL"), offAtZero("Charger_Safety", "Pack_CCL")]);
}

/** ORI-RLY-07 in a capture. */
export function watchChargerSafetyMode(context: Context): Watcher {
  return watchRelations(context, {
    breaches: "times that charger safety stayed on outside charge mode",
    untested: "the unit is in charge mode all through the capture",
  }, [offAtZero("Charger_Safety", "Charge_Power_Signal")]);
}
