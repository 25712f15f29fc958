import type { OrionDefect } from "../traits.ts";

/** Defects of the failsafes. */
export const failsafeDefects: OrionDefect[] = [{
  name: "orion-resistive-tap-unnoticed",
  description: "Only a tap above 150 kohm counts as open.",
  breaks: ["ORI-SAFE-01"],
  flaws: { openWireOhms: 150_000 },
}, {
  name: "orion-open-tap-off-by-one",
  description: "The open-wire fault names the next tap.",
  breaks: ["ORI-SAFE-01"],
  flaws: { bug: "open-tap-off-by-one" },
}, {
  name: "orion-dead-cell-unnoticed",
  description: "Only a cell below 0.05 V sets the voltage failsafe.",
  breaks: ["ORI-SAFE-02"],
  flaws: { leastPlausibleVolts: 0.05 },
}, {
  name: "orion-lost-remote-unnoticed",
  description: "A lost remote module sets no failsafe.",
  breaks: ["ORI-SAFE-02"],
  variant: "nmc-96",
  flaws: { bug: "lost-remote-unnoticed" },
}, {
  name: "orion-ramp-is-a-step",
  description: "In voltage failsafe the limits hold, then drop to zero in one step.",
  breaks: ["ORI-SAFE-03"],
  flaws: { bug: "ramp-is-a-step" },
}, {
  name: "orion-voltage-failsafe-cuts-at-once",
  description: "The outputs go off as the ramp begins.",
  breaks: ["ORI-SAFE-03"],
  flaws: { bug: "voltage-failsafe-cuts-at-once" },
}, {
  name: "orion-sensor-ranges-not-compared",
  description: "The current sensor's two ranges may disagree.",
  breaks: ["ORI-SAFE-04"],
  flaws: { bug: "sensor-ranges-not-compared" },
}, {
  name: "orion-failed-sensor-shows-offset",
  description: "In current failsafe the current reads 0.6 A, not 0 A.",
  breaks: ["ORI-SAFE-05"],
  flaws: { bug: "failed-sensor-shows-offset" },
}, {
  name: "orion-no-voltage-guard-without-sensor",
  description: "In current failsafe a voltage out of range no longer lowers the limits.",
  breaks: ["ORI-SAFE-05"],
  flaws: { bug: "no-voltage-guard-without-sensor" },
}, {
  name: "orion-enforcement-late",
  description: "Current may flow for 700 ms after its output went off.",
  breaks: ["ORI-SAFE-06"],
  flaws: { enforcementTime: 0.7 },
}, {
  name: "orion-charger-safety-not-enforced",
  description: "Current that flows with charger safety off sets no P0A08.",
  breaks: ["ORI-SAFE-06"],
  flaws: { bug: "charger-safety-not-enforced" },
}, {
  name: "orion-relay-latch-lets-go",
  description: "The relay failsafe ends by itself once the current has stopped.",
  breaks: ["ORI-SAFE-06"],
  flaws: { bug: "relay-latch-lets-go" },
}, {
  name: "orion-relay-latch-outlasts-clearing",
  description: "Clearing the code does not end the relay failsafe.",
  breaks: ["ORI-SAFE-07"],
  flaws: { bug: "relay-latch-outlasts-clearing" },
}, {
  name: "orion-disabled-relay-enforced",
  description: "A disabled relay causes the relay failsafe.",
  breaks: ["ORI-RLY-05", "ORI-SAFE-07"],
  variant: "standby",
  flaws: { bug: "disabled-relay-enforced" },
}, {
  name: "orion-low-supply-late",
  description: "The supply failsafe comes after 9.5 s under 8 V.",
  breaks: ["ORI-SAFE-08"],
  flaws: { lowSupplyTime: 9.5 },
}, {
  name: "orion-low-supply-keeps-limits",
  description: "The supply failsafe turns the outputs off but leaves the limits.",
  breaks: ["ORI-SAFE-08"],
  flaws: { bug: "low-supply-keeps-limits" },
}, {
  name: "orion-supply-failsafe-latches",
  description: "The supply failsafe stays when the supply is back.",
  breaks: ["ORI-SAFE-09"],
  flaws: { bug: "supply-failsafe-latches" },
}, {
  name: "orion-supply-code-withdrawn",
  description: "P0A05 goes when the supply is back.",
  breaks: ["ORI-SAFE-09"],
  flaws: { bug: "supply-code-withdrawn" },
}, {
  name: "orion-sag-sets-failsafe",
  description: "A sag to 4.5 V sets the supply failsafe after 4 s.",
  breaks: ["ORI-SAFE-10"],
  flaws: { deepSagTime: 4 },
}, {
  name: "orion-damaged-memory-trusted",
  description: "A memory failure sets its code, but the outputs stay in use.",
  breaks: ["ORI-SAFE-11"],
  flaws: { bug: "damaged-memory-trusted" },
}, {
  name: "orion-shorted-thermistor-believed",
  description: "A shorted thermistor counts as a pack at 86 C.",
  breaks: ["ORI-SAFE-12", "ORI-STAT-03"],
  flaws: { bug: "shorted-thermistor-believed" },
}, {
  name: "orion-thermistor-trusted-again",
  description: "A failed thermistor counts again before its code is cleared.",
  breaks: ["ORI-SAFE-12"],
  flaws: { bug: "thermistor-trusted-again" },
}, {
  name: "orion-isolation-insensitive",
  description: "Only a leak below about 200 kohm sets P0AA6.",
  breaks: ["ORI-SAFE-13"],
  flaws: { misread: (s) => s.isolation!.fault_ohm = 160_000 },
}, {
  name: "orion-isolation-stays-connected",
  description: "The isolation circuit stays connected when it is disabled.",
  breaks: ["ORI-SAFE-13"],
  variant: "latching",
  flaws: { bug: "isolation-stays-connected" },
}, {
  name: "orion-isolation-slow",
  description: "The isolation reading is renewed every 0.8 s.",
  breaks: ["ORI-SAFE-14"],
  flaws: { isolationPeriod: 0.8 },
}, {
  name: "orion-last-tap-unchecked",
  description: "An open wire on the last cell goes unnoticed.",
  breaks: ["ORI-SAFE-01"],
  flaws: { bug: "last-tap-unchecked" },
}, {
  name: "orion-soc-frozen-without-sensor",
  description: "In current failsafe the state of charge stands still.",
  breaks: ["ORI-SAFE-05"],
  flaws: { bug: "soc-frozen-without-sensor" },
}, {
  name: "orion-ramp-not-rearmed",
  description: "A second voltage failsafe, after the codes were cleared, has no ramp.",
  breaks: ["ORI-SAFE-03"],
  flaws: { bug: "ramp-not-rearmed" },
}, {
  name: "orion-module-fault-ignored",
  description: "A failed thermistor of an expansion module sets no code.",
  breaks: ["ORI-SAFE-12"],
  flaws: { bug: "module-fault-ignored" },
}];
