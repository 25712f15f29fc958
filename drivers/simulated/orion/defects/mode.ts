import type { OrionDefect } from "../traits.ts";

/** Defects of the modes. */
export const modeDefects: OrionDefect[] = [{
  name: "orion-charge-power-12-v-only",
  description: "CHARGE power of 24 V does not give charge mode.",
  breaks: ["ORI-MODE-01"],
  flaws: { bug: "charge-power-12-v-only" },
}, {
  name: "orion-sleeps-late",
  description: "The unit stays awake for 3 s without READY and CHARGE power.",
  breaks: ["ORI-MODE-02"],
  flaws: { sleepDelay: 3 },
}, {
  name: "orion-while-charging-limit-high",
  description: "The charge limit in charge mode is 4 A above its setting.",
  breaks: ["ORI-MODE-03"],
  flaws: { misread: (s) => s.charge_limit.while_charging_a += 4 },
}, {
  name: "orion-while-charging-voltage-ignored",
  description: "Charge mode keeps the ordinary highest cell voltage.",
  breaks: ["ORI-MODE-03"],
  flaws: { misread: (s) => s.cells.max_while_charging_v = s.cells.max_v },
}, {
  name: "orion-interlock-code-latches",
  description: "P0ACA stays after the interlock has ended.",
  breaks: ["ORI-MODE-04"],
  flaws: { bug: "interlock-code-latches" },
}, {
  name: "orion-interlock-allows-discharge",
  description: "Discharge enable stays on in the interlock.",
  breaks: ["ORI-MODE-04"],
  flaws: { misread: (s) => s.interlock!.stops_discharge = false },
}, {
  name: "orion-sleeps-only-once",
  description: "A unit that was woken from sleep does not go back to it.",
  breaks: ["ORI-MODE-02"],
  flaws: { bug: "sleeps-only-once" },
}, {
  name: "orion-always-on-not-sensed",
  description: "Always-on power is never reported.",
  breaks: ["ORI-MODE-01"],
  flaws: { bug: "always-on-not-sensed" },
}];
