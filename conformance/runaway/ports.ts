// The component's interface, as sections 7.12.3 and 7.12.4 of the source list it.

/** The number of gas sensors, and of packs. */
export const SENSORS = 16;

/** One port or parameter. */
export interface PortSpec {
  /** Its name in the source. */
  name: string;
  type: "enum" | "boolean" | "single" | "uint8" | "uint16";
  count: number;
}

const port = (name: string, type: PortSpec["type"], count = 1): PortSpec => ({ name, type, count });

export const INPUTS = {
  vehicle_state: port("VsmSt", "enum"),
  vehicle_state_valid: port("VsmStVld", "boolean"),
  service_disconnect: port("ManSrvDiConnSt", "enum"),
  readings: port("ThermEveDetnSnsrValAry", "single", SENSORS),
  sensor_faults: port("ThermEveDetnSnsrFltAry", "boolean", SENSORS),
  communication_failures: port("ThermEveDetnSnsrComFaiAry", "boolean", SENSORS),
  pack_warnings: port("BatPkgSysWarnAry", "boolean", SENSORS),
  pack_events: port("BatPkgThermEveAry", "boolean", SENSORS),
  bad_system: port("BatPkgBadHvBatSys", "boolean"),
};

export const PARAMETERS = {
  pack_map: port("HvtrdBatPkgIdxMap", "uint8", SENSORS),
  oscillation_cycles: port("HvtrdCanCycNoToDetOscn", "uint16"),
  release_detected: port("HvtrdMalfDiLock", "boolean"),
  oscillation_ratio: port("HvtrdOscnDetnThd", "single"),
  unit_disabled: port("HvtrdThermEveDetnUnitDi", "boolean"),
  threshold: port("HvtrdThermEveDetnUnitThd", "uint16"),
  release_warning: port("HvtrdWarnDiLock", "boolean"),
};

/** The source does not list the members of the bus Diagc; these three are the ones that clauses need. */
export const OUTPUTS = {
  event_status: port("HvBatThermEveDetd", "enum"),
  failure: port("HvBatThermEveDetnFai", "enum"),
  diagnostic_pack: port("Diagc (pack)", "uint8"),
  diagnostic_warning: port("Diagc (warning)", "boolean"),
  diagnostic_oscillation: port("Diagc (oscillation)", "boolean"),
};

export const PORTS = { ...INPUTS, ...PARAMETERS, ...OUTPUTS };

export type Input = keyof typeof INPUTS;
export type Parameter = keyof typeof PARAMETERS;
export type Output = keyof typeof OUTPUTS;
export type PortKey = keyof typeof PORTS;

/** The keys of a table, with their type. */
export function keysOf<K extends string>(table: Partial<Record<K, unknown>>): K[] {
  return Object.keys(table) as K[];
}
