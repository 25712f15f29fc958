import type { OrionDefect } from "../traits.ts";

/** Defects of the relay outputs. */
export const relayDefects: OrionDefect[] = [{
  name: "orion-output-held-in-sleep",
  description: "Charge enable keeps pulling low when the unit stops.",
  breaks: ["ORI-MODE-02", "ORI-RLY-01"],
  flaws: { bug: "output-held-in-sleep" },
}, {
  name: "orion-discharge-relay-ignores-heat",
  description: "Discharge enable stays on when heat takes its limit to zero.",
  breaks: ["ORI-RLY-02"],
  flaws: { bug: "relay-ignores-heat", side: "discharge" },
}, {
  name: "orion-charge-relay-late",
  description: "Charge enable goes off 0.9 s after its limit reached zero.",
  breaks: ["ORI-RLY-03", "ORI-SAFE-03"],
  flaws: { relayDelay: 0.9, side: "charge" },
}, {
  name: "orion-charger-safety-ignores-cold",
  description: "Charger safety stays on when cold takes the charge limit to zero.",
  breaks: ["ORI-RLY-03"],
  flaws: { bug: "charger-safety-ignores-cold" },
}, {
  name: "orion-over-current-margin-wide",
  description: "Discharge enable allows 20 A above the limit, not 10 A.",
  breaks: ["ORI-RLY-04"],
  flaws: { misread: (s) => s.discharge_limit.over_current_margin_a = 20 },
}, {
  name: "orion-returns-on-either",
  description: "An output comes back when either of its conditions holds.",
  breaks: ["ORI-RLY-05"],
  flaws: { bug: "returns-on-either" },
}, {
  name: "orion-returns-early",
  description: "Charge enable comes back after 1.2 s, not 2 s.",
  breaks: ["ORI-RLY-05"],
  flaws: { misread: (s) => s.relays.charge.returns!.after_s = 1.2 },
}, {
  name: "orion-returns-unasked",
  description: "Discharge enable comes back although it is set to stay off.",
  breaks: ["ORI-RLY-05"],
  variant: "latching",
  flaws: {
    misread: (s) =>
      s.relays.discharge.returns = { after_s: 2, limit_a: null, soc_pct: null, after_over_current: false },
  },
}, {
  name: "orion-one-return-too-many",
  description: "An output comes back four times in a minute, not three.",
  breaks: ["ORI-RLY-06"],
  flaws: { misread: (s) => s.relays.most_returns_per_minute = 4 },
}, {
  name: "orion-chatter-latch-expires",
  description: "The latch against chatter lets go once the minute has passed.",
  breaks: ["ORI-RLY-06"],
  flaws: { bug: "chatter-latch-expires" },
}, {
  name: "orion-charger-safety-sticks",
  description: "Charger safety stays on when CHARGE power goes and READY power stays.",
  breaks: ["ORI-RLY-07"],
  flaws: { bug: "charger-safety-sticks" },
}, {
  name: "orion-full-keeps-limit",
  description: "A full cell turns charger safety off, but the charge limit comes back.",
  breaks: ["ORI-RLY-08"],
  flaws: { bug: "full-keeps-limit" },
}, {
  name: "orion-charger-safety-returns-always",
  description: "Charger safety comes back by the clock, whatever the state of charge.",
  breaks: ["ORI-RLY-09"],
  flaws: { misread: (s) => s.relays.charger_safety.returns = "always" },
}, {
  name: "orion-discharge-without-ready",
  description: "Discharge enable is on without READY power.",
  breaks: ["ORI-RLY-10"],
  flaws: { misread: (s) => s.relays.discharge.needs_ready = false },
}, {
  name: "orion-full-latch-outlasts-charge-power",
  description: "Cycling CHARGE power does not end the latch of a full charge.",
  breaks: ["ORI-RLY-08"],
  flaws: { bug: "full-latch-outlasts-charge-power" },
}, {
  name: "orion-full-stops-discharge",
  description: "A completed charge also takes the discharge limit to zero.",
  breaks: ["ORI-RLY-08"],
  flaws: { bug: "full-stops-discharge" },
}];
