import type { OrionDefect } from "../traits.ts";

/** Defects of the current limits. */
export const limitDefects: OrionDefect[] = [{
  name: "orion-limit-above-maximum",
  description: "The discharge limit is 2 A above its maximum when nothing derates.",
  breaks: ["ORI-LIM-01", "ORI-LIM-11"],
  flaws: { ceilingError: 2, side: "discharge" },
}, {
  name: "orion-table-interpolated",
  description: "The temperature table is interpolated, where the nearest step should count.",
  breaks: ["ORI-LIM-02"],
  flaws: { bug: "table-interpolated" },
}, {
  name: "orion-table-by-average",
  description: "The charge limit's table is read at the average temperature, not at the extremes.",
  breaks: ["ORI-LIM-02"],
  flaws: { bug: "table-by-average", side: "charge" },
}, {
  name: "orion-table-ends-above-zero",
  description: "Below the first row of its table the charge limit comes back.",
  breaks: ["ORI-LIM-02", "ORI-LIM-03"],
  flaws: { bug: "table-ends-above-zero", side: "charge" },
}, {
  name: "orion-soc-slope-shallow",
  description: "Past its state-of-charge threshold the charge limit falls by 1.7 A per percent, not by 2 A.",
  breaks: ["ORI-LIM-04"],
  flaws: { misread: (s) => s.charge_limit.by_soc!.a_per_pct = 1.7 },
}, {
  name: "orion-ohm-law-on-average",
  description: "The discharge limit follows the average cell, not the weakest.",
  breaks: ["ORI-LIM-05"],
  flaws: { bug: "ohm-law-on-average", side: "discharge" },
}, {
  name: "orion-pack-ohm-law-high",
  description: "The charge limit that the pack's voltage allows is 15 A too high.",
  breaks: ["ORI-LIM-06"],
  flaws: { packOhmError: 15, side: "charge" },
}, {
  name: "orion-cell-steps-stop-short",
  description: "A cell below its least voltage leaves a discharge limit of 2 A.",
  breaks: ["ORI-LIM-07", "ORI-SAFE-05"],
  flaws: { bug: "cell-steps-stop-short", side: "discharge" },
}, {
  name: "orion-pack-steps-stop-short",
  description: "A pack above its highest voltage leaves a charge limit of 2 A.",
  breaks: ["ORI-LIM-08"],
  flaws: { bug: "pack-steps-stop-short", side: "charge" },
}, {
  name: "orion-soc-overrides-temperature",
  description: "Derating by state of charge replaces a lower limit by temperature.",
  breaks: ["ORI-LIM-09"],
  flaws: { bug: "soc-overrides-temperature" },
}, {
  name: "orion-pulse-too-long",
  description: "The discharge pulse stays on offer for 3.8 s, not 3 s.",
  breaks: ["ORI-LIM-10"],
  flaws: { misread: (s) => s.discharge_limit.pulse!.time_s = 3.8 },
}, {
  name: "orion-rest-too-short",
  description: "The rest after a charge pulse lasts 2.2 s, not 3 s.",
  breaks: ["ORI-LIM-11"],
  flaws: { misread: (s) => s.charge_limit.pulse!.rest_s = 2.2 },
}, {
  name: "orion-reasons-swapped",
  description: "The charge limit's reason bits are in reverse order.",
  breaks: ["ORI-LIM-12"],
  flaws: { bug: "reasons-swapped", side: "charge" },
}];
