import type { OrionDefect } from "../traits.ts";

/** Defects of the measurements. */
export const measurementDefects: OrionDefect[] = [{
  name: "orion-cell-reads-high",
  description: "The last cell is reported 7 mV high.",
  breaks: ["ORI-MEAS-01"],
  flaws: { cellError: 0.007 },
}, {
  name: "orion-cells-swapped",
  description: "Cells 3 and 4 are reported under each other's numbers.",
  breaks: ["ORI-MEAS-01"],
  flaws: { bug: "cells-swapped" },
}, {
  name: "orion-cells-in-millivolts",
  description: "Cell voltages are rounded to 1 mV.",
  breaks: ["ORI-MEAS-01"],
  flaws: { bug: "cells-in-millivolts" },
}, {
  name: "orion-cell-scan-slow",
  description: "The cells are scanned every 45 ms.",
  breaks: ["ORI-MEAS-02"],
  flaws: { cellScanPeriod: 0.045 },
}, {
  name: "orion-spare-tap-counted",
  description: "The first unpopulated tap counts toward the highest cell voltage.",
  breaks: ["ORI-MEAS-03"],
  flaws: { bug: "spare-tap-counted" },
}, {
  name: "orion-pack-voltage-high",
  description: "The pack voltage is 0.5 V above the sum of the cells.",
  breaks: ["ORI-MEAS-04"],
  flaws: { packError: 0.5 },
}, {
  name: "orion-current-sign-swapped",
  description: "Charge is reported as positive current, and discharge as negative.",
  breaks: ["ORI-MEAS-05", "ORI-MEAS-06", "ORI-MEAS-09", "ORI-MEAS-12", "ORI-SOC-01", "ORI-SOC-07", "ORI-SOC-08"],
  flaws: { bug: "current-shown-inverted" },
}, {
  name: "orion-over-range-reads-low",
  description: "Above the sensor's rating the current reads 7 % low.",
  breaks: ["ORI-MEAS-05"],
  flaws: { overRangeError: -0.07 },
}, {
  name: "orion-current-slow",
  description: "The current is sampled every 20 ms.",
  breaks: ["ORI-MEAS-06"],
  flaws: { currentPeriod: 0.02 },
}, {
  name: "orion-average-is-midpoint",
  description: "The average temperature is taken halfway between the lowest and the highest.",
  breaks: ["ORI-MEAS-07"],
  flaws: { bug: "average-is-midpoint" },
}, {
  name: "orion-module-low-ignored",
  description: "An expansion module's lowest temperature is ignored.",
  breaks: ["ORI-MEAS-08", "ORI-LIM-03", "ORI-IO-14"],
  flaws: { bug: "module-low-ignored" },
}, {
  name: "orion-remote-thermistor-ignored",
  description: "The thermistors of a remote module are ignored.",
  breaks: ["ORI-MEAS-08", "ORI-LIM-03", "ORI-IO-14"],
  variant: "nmc-96",
  flaws: { bug: "remote-thermistor-ignored" },
}, {
  name: "orion-busbar-on-next-cell",
  description: "Busbar compensation is applied to the cell after the one that it is set for.",
  breaks: ["ORI-MEAS-09", "ORI-MEAS-11"],
  flaws: { misread: (s) => s.cells.busbars[0].cell++ },
}, {
  name: "orion-resistance-never-stale",
  description: "Measured resistances stay in use however far the temperature moves.",
  breaks: ["ORI-MEAS-10"],
  flaws: { resistanceStaleAfter: Infinity },
}, {
  name: "orion-small-steps-measured",
  description: "Current steps of a few amperes replace the nominal resistance.",
  breaks: ["ORI-MEAS-11"],
  flaws: { bug: "small-steps-measured" },
}, {
  name: "orion-open-voltage-half-corrected",
  description: "The reported open-circuit voltage takes in half of current x resistance.",
  breaks: ["ORI-MEAS-12"],
  flaws: { sagShare: 0.5 },
}, {
  name: "orion-nominal-resistance-high",
  description: "The nominal resistance at 0 C and below is 15 % above the table.",
  breaks: ["ORI-MEAS-10"],
  flaws: { misread: (s) => s.cells.resistance_mohm.slice(0, 3).forEach((row) => row[1] *= 1.15) },
}, {
  name: "orion-one-step-measured",
  description: "A single step of the current replaces the nominal resistance.",
  breaks: ["ORI-MEAS-11"],
  flaws: { bug: "one-step-measured" },
}, {
  name: "orion-step-taken-from-zero",
  description: "The size of a current step is taken to be the new current.",
  breaks: ["ORI-MEAS-11"],
  flaws: { bug: "step-taken-from-zero" },
}];
