import type { OrionDefect } from "../traits.ts";

/** Defects of the analog outputs, the fan and the multi-purpose pins. */
export const ioDefects: OrionDefect[] = [{
  name: "orion-analog-limit-by-maximum",
  description: "The charge limit's analog output gives 5 V at 110 A, not 120 A.",
  breaks: ["ORI-IO-01"],
  flaws: { misread: (s) => s.charge_limit.analog_max_a = 110 },
}, {
  name: "orion-analog-soc-high",
  description: "The analog state of charge is 0.1 V high.",
  breaks: ["ORI-IO-02"],
  flaws: { socOutputError: 0.1 },
}, {
  name: "orion-fan-starts-late",
  description: "The fan starts 3 C above its temperature.",
  breaks: ["ORI-IO-03"],
  flaws: { misread: (s) => s.fan!.on_c += 3 },
}, {
  name: "orion-fan-ignores-intake",
  description: "The fan blows air that is hotter than the pack.",
  breaks: ["ORI-IO-04"],
  flaws: { bug: "fan-ignores-intake" },
}, {
  name: "orion-fan-monitor-one-sided",
  description: "Fan feedback that is too high sets no code.",
  breaks: ["ORI-IO-05"],
  flaws: { misread: (s) => s.fan!.monitor!.max_v = Infinity },
}, {
  name: "orion-fan-fault-derates",
  description: "The fan's code halves both limits.",
  breaks: ["ORI-IO-05"],
  flaws: { bug: "fan-fault-derates" },
}, {
  name: "orion-keep-awake-ignored",
  description: "The keep-awake input does nothing.",
  breaks: ["ORI-IO-06"],
  flaws: { misread: (s) => s.inputs.input1 = "disabled" },
}, {
  name: "orion-clear-input-ignored",
  description: "The clear-codes input does nothing.",
  breaks: ["ORI-IO-07"],
  flaws: { misread: (s) => s.inputs.input2 = "disabled" },
}, {
  name: "orion-alternate-limit-raises",
  description: "The alternate charge limit replaces a lower one.",
  breaks: ["ORI-IO-08"],
  flaws: { bug: "alternate-limit-raises" },
}, {
  name: "orion-alternate-min-cell-inverted",
  description: "The alternate least cell voltage holds while its input is on.",
  breaks: ["ORI-LIM-05", "ORI-LIM-06", "ORI-LIM-12", "ORI-IO-09"],
  variant: "j1772",
  flaws: { bug: "alternate-min-cell-inverted" },
}, {
  name: "orion-plugged-in-input-ignored",
  description: "The charger-plugged-in input does nothing.",
  breaks: ["ORI-IO-10"],
  variant: "j1772-on-off",
  flaws: { misread: (s) => s.inputs.input1 = "disabled" },
}, {
  name: "orion-error-output-ignores-interlock",
  description: "The error output stays off in the interlock.",
  breaks: ["ORI-IO-11"],
  flaws: { bug: "error-output-ignores-interlock" },
}, {
  name: "orion-no-hysteresis",
  description: "The low-temperature output goes off where it came on.",
  breaks: ["ORI-IO-12"],
  flaws: { misread: (s) => s.outputs.low_temperature!.off_c = s.outputs.low_temperature!.on_c },
}, {
  name: "orion-can-output-sticks",
  description: "The CAN-controlled output stays on once it has been on.",
  breaks: ["ORI-IO-13"],
  flaws: { bug: "can-output-sticks" },
}, {
  name: "orion-contactor-late",
  description: "The contactor output opens after 11.5 s.",
  breaks: ["ORI-IO-14"],
  flaws: { contactorTime: 11.5 },
}, {
  name: "orion-contactor-ignores-sensor",
  description: "P0AC0 does not open the contactor output.",
  breaks: ["ORI-IO-14"],
  flaws: { bug: "contactor-ignores-sensor" },
}, {
  name: "orion-charging-counts-as-idle",
  description: "The idle output takes a charge current for none.",
  breaks: ["ORI-IO-15"],
  flaws: { bug: "charging-counts-as-idle" },
}, {
  name: "orion-watchdog-cuts-every-output",
  description: "An enforcement fault also turns the four general outputs off.",
  breaks: ["ORI-IO-16"],
  flaws: { bug: "watchdog-cuts-every-output" },
}, {
  name: "orion-watchdog-spares-enable",
  description: "An enforcement fault leaves the multi-purpose enable to its function.",
  breaks: ["ORI-IO-16"],
  variant: "latching",
  flaws: { bug: "watchdog-spares-enable" },
}, {
  name: "orion-enable-polarity-settable",
  description: "The contactor function is inverted on the multi-purpose enable too.",
  breaks: ["ORI-IO-14"],
  variant: "j1772-on-off",
  flaws: { bug: "enable-polarity-settable" },
}];
