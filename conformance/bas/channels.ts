import type { ChannelSpecs } from "../../rig/channels.ts";

/** The bench around a BAS sensor. The rig plays the BMS. */
export const channels = {
  supply: { kind: "supply", description: "VCC (pin 6) against GND (pin 5)" },
  request: { kind: "digitalOut", description: "Drives REQUEST (pin 1): high is 12 V, low is 0 V" },
  wake: {
    kind: "digitalIn",
    description: "Reads WAKE (pin 4) through a level shifter: high when the sensor raises it",
  },
  can: { kind: "can", description: "CAN_L and CAN_H (pins 2 and 3) at 500 kbit/s, with no other node sending" },
  operator: { kind: "operator", description: "The person who inspects the sensor and blocks its light path" },
  aerosol: {
    kind: "analogOut",
    unit: "ug/m3",
    description: "The concentration in the chamber around the sensor, once it has settled; 0 is clean air",
  },
  aerosolReference: { kind: "analogIn", unit: "ug/m3", description: "A reference instrument beside the sensor" },
  target: {
    kind: "digitalOut",
    description: "A solenoid: high moves a target into the light path, which scatters like 2000 ug/m3 or more",
  },
  climate: { kind: "analogOut", unit: "degC", safe: 23, description: "The air temperature around the sensor" },
  supplyCurrent: { kind: "analogIn", unit: "A", description: "The current into VCC, from 0.01 to 100 mA in one range" },
  wakeVoltage: { kind: "analogIn", unit: "V", description: "WAKE against GND" },
  wakeLoad: { kind: "digitalOut", description: "A relay: high connects WAKE to GND through the wakeCurrent meter" },
  wakeCurrent: { kind: "analogIn", unit: "A", description: "The current out of WAKE while wakeLoad is high" },
  requestOpen: { kind: "digitalOut", description: "A relay at the REQUEST pin: high leaves the pin open" },
  requestSelect: {
    kind: "digitalOut",
    description: "A changeover relay: high feeds REQUEST from requestVoltage, low from request",
  },
  requestVoltage: {
    kind: "analogOut",
    unit: "V",
    description: "A source for REQUEST while requestSelect is high: 0 to 16 V, and -14 to 24 V for the stress tests",
  },
} satisfies ChannelSpecs;

/** The keys of what the suite asks of the operator. */
export const requests = {
  /** Instruction: cause a photoelectric fault, at once. */
  causeFault: "cause-photoelectric-fault",
  /** Instruction: undo it. */
  clearFault: "clear-photoelectric-fault",
  /** Inspection: the connector and its pins. */
  connector: "inspect-connector",
  /** Inspection: the screws and their torque. */
  mounting: "inspect-mounting",
  /** Inspection: the room around the chamber, and the pack's vent. */
  clearance: "inspect-clearance",
} as const;
