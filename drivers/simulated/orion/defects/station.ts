import type { OrionDefect } from "../traits.ts";

/** Defects of the charging-station interfaces. */
export const stationDefects: OrionDefect[] = [{
  name: "orion-plug-does-not-wake",
  description: "A J1772 plug does not wake the unit.",
  breaks: ["ORI-EVSE-01"],
  variant: "j1772",
  flaws: { bug: "plug-does-not-wake" },
}, {
  name: "orion-charger-losses-ignored",
  description: "The charge limit takes the charger to be free of losses.",
  breaks: ["ORI-EVSE-02"],
  variant: "j1772",
  flaws: { misread: (s) => s.j1772!.efficiency_pct = 100 },
}, {
  name: "orion-weak-station-accepted",
  description: "A station that offers 10 A is accepted for a charger that needs 12 A.",
  breaks: ["ORI-EVSE-03"],
  variant: "j1772-on-off",
  flaws: { misread: (s) => s.j1772!.charger_needs_a = 10 },
}, {
  name: "orion-chademo-ignores-derating",
  description: "A CHAdeMO station is asked for the continuous maximum, whatever the charge limit.",
  breaks: ["ORI-EVSE-04"],
  flaws: { bug: "chademo-ignores-derating" },
}, {
  name: "orion-chademo-never-ends",
  description: "A zero charge limit does not end a CHAdeMO charge.",
  breaks: ["ORI-EVSE-04"],
  flaws: { bug: "chademo-never-ends" },
}, {
  name: "orion-station-shown-on-without-power",
  description: "The J1772 output is on before CHARGE power has come from the inlet.",
  breaks: ["ORI-EVSE-01"],
  variant: "j1772",
  flaws: { bug: "station-shown-on-without-power" },
}, {
  name: "orion-high-duty-overread",
  description: "Above 85 % of duty the offer is read 20 % high.",
  breaks: ["ORI-EVSE-02"],
  variant: "nmc-96",
  flaws: { bug: "high-duty-overread" },
}];
