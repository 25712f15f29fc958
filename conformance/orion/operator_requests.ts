/** The keys of all requests to the operator, each with its kind, its `details` and what it asks. */
export const OPERATOR_REQUESTS = {
  "reset-unit": "instruct: reset the unit from the utility, which ends every latch",
  "reset-learned-capacity": "instruct: File, Reset Learned SOC Information",
  "damage-memory": "instruct: while unpowered, fit the unit prepared with a damaged profile memory",
  "restore-memory": "instruct: while unpowered, put the unit under test back",
  "break-balancer": "instruct {cell, from 0}: while unpowered, make that cell's balancing circuit draw nothing",
  "restore-balancer": "instruct: while unpowered, undo break-balancer",
  "read-open-tap": "number: the cell, from 1, that the open-wire fault names (the lowest of several); 0 for none",
  "read-thermistor": "number {thermistor, from 1}: the degrees that the utility shows for it",
  "read-counter": "number {counter}: run_time_min, power_ups, profile_updates, cycles, above_45c_s, above_60c_s, " +
    "below_minus_20c_s, over_voltage_s, under_voltage_s, over_voltage_events, under_voltage_events, " +
    "charge_enforcements, discharge_enforcements",
  "read-histogram": "number {histogram: temperature | state_of_charge | c_rate, at}: the seconds in the bin that " +
    "holds the value `at` (discharge is a positive C-rate)",
  "count-events": "number {kind: relay | input | fault | drift | balancing | sleep | power_cycle | profile_update | " +
    "all, newest?}: entries of that kind in the event log, or among its `newest` entries",
  "reset-records": "confirm {password: boolean}: try to reset the collected data with or without the password; " +
    "yes if the unit accepted",
  "upload-profile": "confirm {interface: 1 | 2, password: boolean}: upload the same profile again; yes if accepted",
  "download-profile": "confirm {interface: 1 | 2, password: boolean}: yes if it can be read and equals the upload",
} as const;

/** The key of a request to the operator. */
export type OperatorKey = keyof typeof OPERATOR_REQUESTS;
