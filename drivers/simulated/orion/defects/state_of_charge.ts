import type { OrionDefect } from "../traits.ts";

/** Defects of the state of charge and health. */
export const stateOfChargeDefects: OrionDefect[] = [{
  name: "orion-charge-overcounted",
  description: "Charge that goes in is counted 15 % high.",
  breaks: ["ORI-SOC-01", "ORI-SOC-07"],
  flaws: { countingGain: 1.15, bug: "discharge-counted-true" },
}, {
  name: "orion-starts-at-53-percent",
  description: "After a reset the state of charge is 53 %.",
  breaks: ["ORI-SOC-02"],
  flaws: { startSoc: 53 },
}, {
  name: "orion-drift-jumps",
  description: "The state of charge jumps to a drift point's value.",
  breaks: ["ORI-SOC-03"],
  flaws: { bug: "drift-jumps" },
}, {
  name: "orion-drift-early",
  description: "Drift begins after 4.5 s, not 6 s.",
  breaks: ["ORI-SOC-03"],
  flaws: { misread: (s) => s.state_of_charge.drift_delay_s = 4.5 },
}, {
  name: "orion-drift-by-average",
  description: "Drift points are compared with the average cell.",
  breaks: ["ORI-SOC-04"],
  flaws: { bug: "drift-by-average" },
}, {
  name: "orion-up-point-lowers",
  description: "An up-only drift point also lowers the state of charge.",
  breaks: ["ORI-SOC-04"],
  flaws: { bug: "up-point-lowers" },
}, {
  name: "orion-soc-uncapped",
  description: "In charge mode the state of charge passes the charged value.",
  breaks: ["ORI-SOC-05"],
  flaws: { bug: "soc-uncapped" },
}, {
  name: "orion-full-leaves-soc",
  description: "A full cell ends the charge but leaves the state of charge as it was.",
  breaks: ["ORI-SOC-06"],
  flaws: { bug: "full-leaves-soc" },
}, {
  name: "orion-cold-capacity-sticks",
  description: "Capacity lost to the cold does not come back with warmth.",
  breaks: ["ORI-SOC-07", "ORI-SOC-08"],
  flaws: { bug: "cold-capacity-sticks" },
}, {
  name: "orion-learned-capacity-volatile",
  description: "The adaptive capacity is lost with the power.",
  breaks: ["ORI-SOC-08"],
  flaws: { bug: "learned-capacity-volatile" },
}, {
  name: "orion-standard-soc-adapts",
  description: "The standard state of charge is counted against the adaptive capacity.",
  breaks: ["ORI-SOC-08"],
  flaws: { bug: "standard-soc-adapts" },
}, {
  name: "orion-health-ignores-resistance",
  description: "Health takes no account of resistance.",
  breaks: ["ORI-SOC-09"],
  flaws: { bug: "health-ignores-resistance" },
}, {
  name: "orion-weak-pack-derates",
  description: "The weak-pack code halves both limits.",
  breaks: ["ORI-SOC-09"],
  flaws: { bug: "weak-pack-derates" },
}, {
  name: "orion-health-ignores-capacity",
  description: "Health takes no account of capacity.",
  breaks: ["ORI-SOC-09"],
  flaws: { bug: "health-ignores-capacity" },
}, {
  name: "orion-adaptive-soc-nominal",
  description: "The adaptive state of charge is counted against the programmed capacity.",
  breaks: ["ORI-SOC-08"],
  flaws: { bug: "adaptive-soc-nominal" },
}, {
  name: "orion-learned-capacity-not-resettable",
  description: "The utility cannot reset the adaptive capacity.",
  breaks: ["ORI-SOC-08"],
  flaws: { bug: "learned-capacity-not-resettable" },
}];
