import type { Defect } from "../simulator.ts";
import type { Bug, Flaws } from "./flaws.ts";

function bug(name: Bug, description: string, breaks: string): Defect<Flaws> {
  return {
    name: `runaway-${name}`,
    description,
    breaks: breaks.split(" ").map((id) => `RUN-${id}`),
    flaws: { bug: name },
  };
}

/** What a real controller could get wrong. */
export const defects: Defect<Flaws>[] = [
  {
    name: "runaway-slow",
    description: "It reacts after 0.6 s.",
    breaks: ["RUN-DET-02", "RUN-DET-04", "RUN-DET-05"],
    flaws: { reaction: 0.6 },
  },
  bug("no-diagnostics", "It never sends Diagc.", "PORT-01"),
  bug("fourth-status", "High risk with a failed sensor gives a status that does not exist.", "PORT-02 DET-05"),
  bug("signed-threshold", "It holds the threshold in a signed 16-bit variable.", "PARM-01"),
  bug("short-history", "It remembers only 64 cycles for the oscillation check.", "PARM-01"),
  bug("starts-latched", "Its latch is set at power-up.", "DET-01"),
  bug("last-sensor-unread", "Its loop over the readings stops at the 15th sensor.", "DET-02 DET-07"),
  bug("detects-at-threshold", "A reading equal to the threshold counts as above it.", "DET-03"),
  bug("fixed-threshold", "It keeps the threshold that it had at power-up.", "DET-03 PARM-01"),
  bug("last-event-unread", "Its loop over the packs' thermal events stops at the 15th.", "DET-04"),
  bug("last-warning-unread", "Its loop over the packs' warnings stops at the 15th.", "DET-05"),
  bug("bad-system-unread", "It ignores the bad-system flag.", "DET-05 MODE-02"),
  bug("risk-outranks", "High risk overwrites detected.", "DET-06"),
  bug("fault-ends-loop", "It leaves its loop over the sensors at the first failed one.", "DET-07"),
  bug("believes-faulty", "It believes the reading of a sensor that reports a fault.", "FAIL-01"),
  bug("last-fault-unread", "The 16th sensor's fault does not set the failure output.", "FAIL-01"),
  bug("believes-lost", "It believes the last reading of a sensor that has gone silent.", "FAIL-02"),
  bug("last-loss-unread", "The 16th sensor's communication failure does not set the failure output.", "FAIL-02"),
  bug("nan-is-healthy", "A reading that is not a number passes for clean air.", "FAIL-03"),
  bug("counts-rises-only", "It counts only a flag's rises as oscillations.", "PARM-01 OSC-01 OSC-02"),
  bug("pools-oscillations", "It adds up the changes of all 16 flags.", "OSC-01"),
  bug("fixed-window", "It keeps the oscillation window that it had at power-up.", "PARM-01 OSC-02"),
  bug("no-latch", "Detected ends with its cause.", "LOCK-01"),
  bug("either-release", "The warning release also ends detected.", "LOCK-01"),
  bug("latch-stuck", "It ignores the malfunction release.", "LOCK-01"),
  bug("no-warning", "A return from high risk leaves no warning.", "LOCK-02"),
  bug("warning-stuck", "It ignores the warning release.", "LOCK-02"),
  bug("release-masks", "The malfunction release hides a cause that is still there.", "LOCK-03"),
  bug("disable-unread", "Gas readings count though the detection unit is disabled.", "MODE-01"),
  bug(
    "disabled-still-fails",
    "Sensor faults set the failure output though the detection unit is disabled.",
    "MODE-01 MODE-02",
  ),
  bug("disabled-ignores-packs", "Disabling the detection unit also disables the packs' flags.", "MODE-02"),
  bug("blind-in-one-state", "It detects nothing in the last of the vehicle states.", "MODE-03"),
  bug("needs-valid-state", "It detects nothing while the vehicle state is invalid.", "MODE-03"),
  bug(
    "disconnect-flips-detection",
    "With the service disconnect open, it treats gas readings the other way.",
    "MODE-04",
  ),
  bug(
    "disconnect-flips-failure",
    "With the service disconnect open, it treats lost communication the other way.",
    "MODE-04",
  ),
  bug("map-unread", "It names the sensor in place of its pack.", "MAP-01"),
  bug("map-inverted", "It reads the index map from pack to sensor.", "MAP-01"),
];
