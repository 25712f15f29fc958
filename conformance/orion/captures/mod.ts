export { watchCellBroadcast } from "./cell_broadcast.ts";
export {
  watchCellCutoff,
  watchContinuousLimit,
  watchSocDerating,
  watchTemperatureCutoff,
  watchTemperatureTable,
} from "./limits.ts";
export { watchPackVoltage, watchTemperatures } from "./measurements.ts";
export { watchChecksums, watchPresence } from "./messages.ts";
export { watchPeriods } from "./periods.ts";
export { watchChargeEnable, watchChargerSafetyMode, watchDischargeEnable } from "./relays.ts";
export { watchStateOfCharge } from "./state_of_charge.ts";
