import type { OrionDefect } from "../traits.ts";

/** Defects of balancing. */
export const balancingDefects: OrionDefect[] = [{
  name: "orion-balances-in-ready-mode",
  description: "The unit balances without CHARGE power.",
  breaks: ["ORI-BAL-01"],
  flaws: { bug: "balances-in-ready-mode" },
}, {
  name: "orion-balancing-starts-early",
  description: "Balancing starts 30 mV below its start voltage.",
  breaks: ["ORI-BAL-01", "ORI-BAL-04"],
  flaws: { misread: (s) => s.balancing!.start_v -= 0.03 },
}, {
  name: "orion-only-highest-balanced",
  description: "Only the highest cell is loaded.",
  breaks: ["ORI-BAL-02"],
  flaws: { bug: "only-highest-balanced" },
}, {
  name: "orion-balancing-current-high",
  description: "The balancing resistors draw about 290 mA.",
  breaks: ["ORI-BAL-02"],
  flaws: { shuntOhms: 12 },
}, {
  name: "orion-balances-low-cells",
  description: "Cells 50 mV below the least balancing voltage are loaded.",
  breaks: ["ORI-BAL-03"],
  flaws: { misread: (s) => s.balancing!.min_v -= 0.05 },
}, {
  name: "orion-balancing-ends-with-charger",
  description: "Balancing stops when the charger is turned off.",
  breaks: ["ORI-BAL-04"],
  flaws: { bug: "balancing-ends-with-charger" },
}, {
  name: "orion-balances-when-hot",
  description: "Balancing goes on until the heat sink is at 55 C.",
  breaks: ["ORI-BAL-05"],
  flaws: { hottestHeatSink: 55 },
}, {
  name: "orion-pauses-ignore-warmth",
  description: "The pauses of a warm unit are no longer than those of a cool one.",
  breaks: ["ORI-BAL-05"],
  flaws: { bug: "pauses-ignore-warmth" },
}, {
  name: "orion-self-test-skips-last",
  description: "The self-test leaves out the last cell.",
  breaks: ["ORI-BAL-06"],
  flaws: { bug: "self-test-skips-last" },
}, {
  name: "orion-no-self-test-on-waking",
  description: "The self-test runs at power-up, but not on waking.",
  breaks: ["ORI-BAL-06"],
  flaws: { bug: "no-self-test-on-waking" },
}, {
  name: "orion-self-test-silent",
  description: "A balancing circuit that fails the self-test sets no code.",
  breaks: ["ORI-BAL-06"],
  flaws: { bug: "self-test-silent" },
}, {
  name: "orion-balancing-never-pauses",
  description: "Balancing never pauses.",
  breaks: ["ORI-BAL-04"],
  flaws: { bug: "balancing-never-pauses" },
}, {
  name: "orion-balancing-never-ends",
  description: "Once balanced, the unit begins again without a cell above the start voltage.",
  breaks: ["ORI-BAL-04"],
  flaws: { bug: "balancing-never-ends" },
}];
