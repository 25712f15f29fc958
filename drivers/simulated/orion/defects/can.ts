import type { OrionDefect } from "../traits.ts";

/** Defects of the CAN messages and diagnostics. */
export const canDefects: OrionDefect[] = [{
  name: "orion-message-missing",
  description: "The message that is sent in READY mode alone never appears.",
  breaks: ["ORI-CAN-01", "ORI-CAN-06"],
  flaws: { misread: (s) => s.can.messages.splice(4, 1) },
}, {
  name: "orion-message-too-long",
  description: "A message of 4 bytes is padded to 8.",
  breaks: ["ORI-CAN-01"],
  flaws: { misread: (s) => s.can.messages[6].length = 8 },
}, {
  name: "orion-period-slow",
  description: "The 104 ms limits message comes every 108 ms.",
  breaks: ["ORI-CAN-02"],
  flaws: { misread: (s) => s.can.messages[1].period_ms = 108 },
}, {
  name: "orion-checksum-sometimes-stale",
  description: "One checksum in 200 is off by one.",
  breaks: ["ORI-CAN-03"],
  flaws: { bug: "checksum-sometimes-stale" },
}, {
  name: "orion-cell-broadcast-skips-last",
  description: "The cell broadcast leaves out the last cell.",
  breaks: ["ORI-CAN-04"],
  flaws: { bug: "cell-broadcast-skips-last" },
}, {
  name: "orion-cell-checksum-omits-length",
  description: "The cell broadcast's checksum leaves out the length.",
  breaks: ["ORI-CAN-04"],
  flaws: { bug: "cell-checksum-omits-length" },
}, {
  name: "orion-message-on-both-interfaces",
  description: "A message of interface 2 also goes out on interface 1.",
  breaks: ["ORI-CAN-05"],
  flaws: { misread: (s) => s.can.messages[6].interface = "both" },
}, {
  name: "orion-charge-message-always-sent",
  description: "The message for the charger is also sent in READY mode.",
  breaks: ["ORI-CAN-06"],
  flaws: { misread: (s) => s.can.messages[5].mode = "always" },
}, {
  name: "orion-second-terminator-fitted",
  description: "Interface 2 has a terminator that was not ordered.",
  breaks: ["ORI-CAN-07"],
  flaws: { misread: (s) => s.can.interface_2.terminated = true },
}, {
  name: "orion-obd2-voltage-high",
  description: "The pack voltage over OBD2 is 1 V above the broadcast one.",
  breaks: ["ORI-CAN-08"],
  flaws: { bug: "obd2-voltage-high" },
}, {
  name: "orion-ready-message-follows-pin",
  description: "The message of READY mode is also sent in charge mode while READY power is there.",
  breaks: ["ORI-CAN-06"],
  flaws: { bug: "ready-message-follows-pin" },
}];
