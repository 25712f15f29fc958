/** The flags that the controller gets for each sensor or pack, in the order of their frame. */
export const FLAGS = ["sensor_faults", "communication_failures", "pack_warnings", "pack_events"] as const;

/** The part of the profile that says how the controller was built. */
export interface Settings {
  seconds: { cycle: number };
  enums: {
    event_status: { not_detected: number; high_risk: number; detected: number };
    failure: { none: number; failed: number };
    service_disconnect: { open: number; closed: number };
    vehicle_states: Record<string, number>;
  };
  parameters: {
    threshold: number;
    oscillation_cycles: number;
    oscillation_ratio: number;
    unit_disabled: boolean;
    pack_map: number[];
  };
  oscillating_input: typeof FLAGS[number];
  service_disconnect_open: { detection: boolean; lost_communication_fails: boolean };
}
