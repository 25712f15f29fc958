import type { ChannelSpec, ChannelSpecs } from "../../rig/channels.ts";

function thermistor(where: string): ChannelSpec<"analogOut"> {
  const description = `A resistor in place of ${where}; the profile's thermistors section gives its curve`;
  return { kind: "analogOut", unit: "ohm", safe: 10_000, description };
}

function sensor(range: string, which: string): ChannelSpec<"analogOut"> {
  const description = `The ${range}-range signal of ${which}, against the sensor's ground; 0 V is an unplugged sensor`;
  return { kind: "analogOut", unit: "V", safe: 2.5, description };
}

function input(number: number): ChannelSpec<"digitalOut"> {
  return { kind: "digitalOut", description: `Multi-purpose input ${number}; true energizes it with 12 V` };
}

function openDrain(name: string): ChannelSpec<"digitalIn"> {
  const description = `The open-drain ${name}, with a pull-up on the bench's own supply; low is on, high is off`;
  return { kind: "digitalIn", description };
}

function voltmeter(description: string): ChannelSpec<"analogIn"> {
  return { kind: "analogIn", unit: "V", description };
}

/** How the rig stands in for the pack, and what it observes. */
export const channels = {
  can: { kind: "can", description: "CAN interface 1: broadcast, OBD2, and the thermistor module that the rig plays" },
  can2: { kind: "can", description: "CAN interface 2: its own messages, and the CHAdeMO station that the rig plays" },
  canTermination: { kind: "analogIn", unit: "ohm", description: "An ohmmeter across interface 1 alone, unpowered" },
  can2Termination: { kind: "analogIn", unit: "ohm", description: "An ohmmeter across interface 2 alone, unpowered" },

  alwaysOnPower: { kind: "supply", description: "The always-on power input" },
  readyPower: { kind: "supply", description: "The READY power input" },
  chargePower: { kind: "supply", description: "The CHARGE power input" },

  cells: {
    kind: "cells",
    description: "A cell simulator on the taps, from the most negative cell; any cells past the profile's count go " +
      "to unpopulated taps. An open wire is the cell's positive tap, and a current read back is its balancing load",
  },
  tapResistance: {
    kind: "analogOut",
    unit: "ohm",
    description: "A resistor in series with the positive tap of the first cell; 0 is a sound wire",
  },
  currentLow: sensor("low", "the current sensor"),
  currentHigh: sensor("high", "the current sensor"),
  current2Low: sensor("low", "a second, parallel current sensor"),
  current2High: sensor("high", "a second, parallel current sensor"),

  thermistor1: thermistor("thermistor 1"),
  thermistor2: thermistor("thermistor 2"),
  thermistor3: thermistor("thermistor 3"),
  thermistor4: thermistor("thermistor 4"),
  thermistor5: thermistor("thermistor 5"),
  thermistor6: thermistor("thermistor 6"),
  thermistor7: thermistor("thermistor 7"),
  thermistor8: thermistor("thermistor 8"),
  remoteThermistor: thermistor("one thermistor of the first remote module"),
  remoteLinkCut: { kind: "digitalOut", description: "A relay in the link to the first remote module; true cuts it" },
  heatSink: { kind: "analogOut", unit: "degC", safe: 25, description: "A chamber or plate that warms the unit itself" },

  leak: {
    kind: "analogOut",
    unit: "ohm",
    safe: Infinity,
    description: "A resistor from the pack's most negative tap to power ground; open is no leak",
  },
  isolationSignal: voltmeter("An AC voltmeter (rms) from the most negative tap to power ground"),

  input1: input(1),
  input2: input(2),
  input3: input(3),

  dischargeEnable: openDrain("discharge enable output"),
  chargeEnable: openDrain("charge enable output"),
  chargerSafety: openDrain("charger safety output"),
  multiPurposeEnable: openDrain("multi-purpose enable output"),
  output1: openDrain("multi-purpose output 1"),
  output2: openDrain("multi-purpose output 2"),
  output3: openDrain("multi-purpose output 3"),
  output4: openDrain("multi-purpose output 4"),

  dischargeLimitVolts: voltmeter("The 0 to 5 V output of the discharge current limit"),
  chargeLimitVolts: voltmeter("The 0 to 5 V output of the charge current limit"),
  stateOfChargeVolts: voltmeter("The 0 to 5 V output of the state of charge"),

  fanEnable: openDrain("fan control output"),
  fanDuty: { kind: "analogIn", unit: "%", description: "The duty cycle of the fan's PWM output; 0 when it has ceased" },
  fanFeedback: { kind: "analogOut", unit: "V", description: "The fan's feedback voltage, on the fan monitor input" },

  j1772Pilot: {
    kind: "analogOut",
    unit: "%",
    description: "The duty cycle of a 1 kHz, 12 V J1772 control pilot behind 1 kohm; 0 is no station",
  },
  j1772Proximity: {
    kind: "analogOut",
    unit: "ohm",
    safe: Infinity,
    description:
      "The plug's resistor from proximity to ground: 150 latched, 480 with the button pressed, open unplugged",
  },
  j1772Request: {
    kind: "digitalIn",
    description: "A comparator on the pilot; high while the unit pulls its peak to 6 V to turn the station on",
  },

  operator: { kind: "operator", description: "A person with the vendor's utility, for what the wire does not offer" },
} satisfies ChannelSpecs;
