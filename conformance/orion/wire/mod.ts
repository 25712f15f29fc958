export { clearCodes, readCells, readCodes, readParameter, type Talker } from "./client.ts";
export { isOn, type Wire, type Wired, type WireMessage } from "./layout.ts";
export { observe, read, waitAwake, waitUntil } from "./live.ts";
export { type CellValueName, type FlagName, type SignalName, unitOf, type ValueName } from "./names.ts";
export {
  cellValuesOf,
  changesOf,
  codesOf,
  eachValue,
  firstWhere,
  lastCodes,
  lastValue,
  repliesOf,
  type Reported,
  signalLane,
  valuesOf,
  whenFirst,
} from "./recorded.ts";
export { resolveWire } from "./resolve.ts";
export { canSchema, obd2Schema } from "./schema.ts";
export { findSource, isFrameOf, periodOf, resolutionOf } from "./sources.ts";
export { WIRE_TEMPLATE } from "./template.ts";
