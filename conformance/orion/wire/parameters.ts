import { withFlags } from "./flags.ts";
import { byteLayout, type BytePlace, type Wire } from "./layout.ts";
import type { ValueName } from "./names.ts";
import type { CanSettings, Obd2Settings } from "./schema.ts";

/** The first of the identifiers that give 12 cell voltages each. */
export const CELL_VOLTAGES_ID = 0xF100;

/** The service 0x22 identifiers on which several sources agree. The profile holds the others. */
const PUBLISHED: Partial<Record<ValueName, BytePlace & { id: number }>> = {
  Relay_State: { id: 0xF004 },
  Populated_Cells: { id: 0xF007, bytes: 1 },
  Failsafe_Statuses: { id: 0xF009 },
  Pack_CCL: { id: 0xF00A },
  Pack_DCL: { id: 0xF00B },
  Pack_Current: { id: 0xF00C, signed: true, factor: 0.1 },
  Pack_Inst_Voltage: { id: 0xF00D, factor: 0.1 },
  Pack_Open_Voltage: { id: 0xF00E, factor: 0.1 },
  Pack_SOC: { id: 0xF00F, bytes: 1, factor: 0.5 },
  Pack_Resistance: { id: 0xF011, factor: 0.001 },
  Pack_Health: { id: 0xF013, bytes: 1 },
  Current_Limits_Status: { id: 0xF019 },
  DTC_Flags_1: { id: 0xF021 },
  DTC_Flags_2: { id: 0xF022 },
  High_Temperature: { id: 0xF028, bytes: 1, signed: true },
  Low_Temperature: { id: 0xF029, bytes: 1, signed: true },
  Average_Temperature: { id: 0xF02A, bytes: 1, signed: true },
  Low_Cell_Voltage: { id: 0xF032, factor: 0.0001 },
  High_Cell_Voltage: { id: 0xF033, factor: 0.0001 },
  Avg_Cell_Voltage: { id: 0xF034, factor: 0.0001 },
  Adaptive_Total_Capacity: { id: 0xF044, factor: 0.1 },
  Adaptive_SOC: { id: 0xF045, bytes: 1, factor: 0.5 },
};

/** Where diagnostics give each signal. */
export function parametersOf(obd2: Obd2Settings, can: CanSettings): Wire["parameters"] {
  const parameters: Wire["parameters"] = {};
  for (const [word, place] of Object.entries({ ...PUBLISHED, ...obd2.values })) {
    for (const { name, layout } of withFlags({ name: word as ValueName, layout: byteLayout(place) }, can)) {
      parameters[name] = { id: place.id, layout };
    }
  }
  return parameters;
}
