import type { PortKey } from "./ports.ts";
import { PORTS } from "./ports.ts";
import type { Settings } from "./settings.ts";

/** The values that a port must be able to hold: its enum's, or the ends of its range. */
export function requiredValues(port: PortKey, { enums, parameters, clean_air }: Settings): number[] {
  const special: Partial<Record<PortKey, number[]>> = {
    vehicle_state: Object.values(enums.vehicle_states),
    service_disconnect: Object.values(enums.service_disconnect),
    event_status: Object.values(enums.event_status),
    failure: Object.values(enums.failure),
    readings: [clean_air, parameters.threshold],
    pack_map: [1, 16, ...parameters.pack_map],
    diagnostic_pack: parameters.pack_map,
    oscillation_cycles: [0, 100],
    threshold: [0, 65_535],
  };
  return special[port] ?? [0, 1];
}

/** The first of those that a binding cannot hold. A scaled signal may round a `single`, but nothing else. */
export function unheldValue(
  port: PortKey,
  settings: Settings,
  carried: (value: number) => number | undefined,
): number | undefined {
  return requiredValues(port, settings).find((value) => {
    const got = carried(value);
    return got === undefined ||
      (port !== "readings" && Math.abs(got - value) > (PORTS[port].type === "single" ? 0.005 : 1e-6));
  });
}
