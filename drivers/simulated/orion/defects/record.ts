import type { OrionDefect } from "../traits.ts";

/** Defects of the records. */
export const recordDefects: OrionDefect[] = [{
  name: "orion-power-ups-resettable",
  description: "Resetting the collected data also resets the power-ups.",
  breaks: ["ORI-STAT-01"],
  flaws: { bug: "power-ups-resettable" },
}, {
  name: "orion-cycles-doubled",
  description: "Each pack cycle counts twice.",
  breaks: ["ORI-STAT-02"],
  flaws: { cycleGain: 2 },
}, {
  name: "orion-brief-episodes-counted",
  description: "Half a second beyond a temperature or a voltage is recorded.",
  breaks: ["ORI-STAT-03"],
  flaws: { shortestEpisode: 0.4 },
}, {
  name: "orion-faulted-thermistors-counted",
  description: "Time beyond a temperature is recorded while every thermistor is faulted.",
  breaks: ["ORI-STAT-03"],
  flaws: { bug: "faulted-thermistors-counted" },
}, {
  name: "orion-enforcements-counted-as-discharge",
  description: "Charge enforcement events are counted as discharge ones.",
  breaks: ["ORI-STAT-04"],
  flaws: { bug: "enforcements-counted-as-discharge" },
}, {
  name: "orion-histograms-volatile",
  description: "The histograms are lost with the power.",
  breaks: ["ORI-STAT-05"],
  flaws: { bug: "histograms-volatile" },
}, {
  name: "orion-records-reset-without-password",
  description: "The collected data can be reset without the password.",
  breaks: ["ORI-STAT-05"],
  flaws: { bug: "records-reset-without-password" },
}, {
  name: "orion-drift-not-logged",
  description: "Drift corrections are missing from the event log.",
  breaks: ["ORI-STAT-06"],
  flaws: { bug: "drift-not-logged" },
}, {
  name: "orion-event-log-short",
  description: "The event log keeps 64 entries.",
  breaks: ["ORI-STAT-06"],
  flaws: { eventLogSize: 64 },
}, {
  name: "orion-download-without-password",
  description: "The profile can be read without the password.",
  breaks: ["ORI-STAT-07"],
  flaws: { bug: "download-without-password" },
}, {
  name: "orion-no-upload-on-interface-2",
  description: "Profiles pass over interface 1 only, as on the first Orion.",
  breaks: ["ORI-STAT-07"],
  flaws: { bug: "no-upload-on-interface-2" },
}, {
  name: "orion-power-ups-not-counted",
  description: "Power-ups are not counted.",
  breaks: ["ORI-STAT-01"],
  flaws: { bug: "power-ups-not-counted" },
}, {
  name: "orion-c-rate-unsigned",
  description: "Charge falls into the C-rate bins of discharge.",
  breaks: ["ORI-STAT-05"],
  flaws: { bug: "c-rate-unsigned" },
}, {
  name: "orion-upload-clears-histograms",
  description: "A profile upload clears the histograms.",
  breaks: ["ORI-STAT-05"],
  flaws: { bug: "upload-clears-histograms" },
}, {
  name: "orion-event-log-volatile",
  description: "The event log is lost with the power.",
  breaks: ["ORI-STAT-06"],
  flaws: { bug: "event-log-volatile" },
}];
