import type { Defect } from "../simulator.ts";
import type { Quirk, Traits } from "./traits.ts";

function defect(name: string, description: string, breaks: string, flaws: Partial<Traits>): Defect<Traits> {
  return { name: `bas-${name}`, description, breaks: breaks.split(" ").map((id) => `BAS-${id}`), flaws };
}

function quirk(name: Quirk, description: string, breaks: string): Defect<Traits> {
  return defect(name, description, breaks, { quirk: name });
}

/** What a real sensor could get wrong. */
export const defects: Defect<Traits>[] = [
  defect("slow-bus", "Its CAN controller is set to 250 kbit/s.", "CAN-01", { bitrate: 250_000 }),
  defect("other-identifier", "It sends on 0x667.", "CAN-02", { identifier: 0x667 }),
  quirk("extended-identifier", "It sends its identifier in 29 bits.", "CAN-02"),
  quirk("debug-frame", "A debug message was left in, after every tenth frame.", "CAN-02"),
  defect("short-frame", "Its frame lacks the last byte.", "CAN-03", { frameLength: 7 }),
  defect("slow-period", "It sends every 1.13 s.", "CAN-04", { period: 1.13 }),
  defect("fast-period", "It sends every 0.87 s.", "CAN-04", { period: 0.87 }),
  defect("high-ceiling", "It clamps the reading at 10240, not at 10000.", "CAN-05 MEAS-02", { ceiling: 10_240 }),
  defect("wrong-threshold", "Its frames state a threshold of 5120.", "CAN-06", { statedThreshold: 5120 }),
  quirk("swapped-bytes", "It sends each 16-bit value in the other byte order.", "CAN-05 CAN-06 CAN-12"),
  quirk("reserved-status", "Its first frame has the reserved status 2, for warming up.", "CAN-07"),
  quirk("reserved-fault", "One frame in 16 has the reserved fault code 4.", "CAN-08"),
  quirk("dirty-byte-5", "The top bit of byte 5 is set.", "CAN-09"),
  quirk("wide-counter", "Its counter runs on into the high half of its byte.", "CAN-09"),
  defect("short-counter", "Its counter wraps after 14.", "CAN-10", { counterValues: 15 }),
  quirk("sum-for-crc", "Byte 7 is a plain sum.", "CAN-11"),
  quirk("stale-crc", "One frame in 13 carries the CRC of the frame before it.", "CAN-11"),
  quirk("sticky-status", "The alarm status clears one frame late.", "CAN-12"),
  defect("late-status", "The status turns to alarm only 400 ug/m3 above the threshold.", "CAN-12", {
    statusOffset: 400,
  }),
  defect("starts-late", "Its first frame comes 2.5 s after REQUEST.", "MODE-01", { startDelay: 2.5 }),
  quirk("request-only-polled", "It looks at REQUEST only when it wakes in its ECO cycle.", "MODE-01"),
  quirk("deaf-while-sampling", "It misses an edge of REQUEST that comes during its ECO pulse.", "MODE-01"),
  quirk("eco-heartbeat", "It sends a frame in each ECO cycle.", "MODE-02 WAKE-03"),
  defect("slow-to-sleep", "It goes on sending for 3.5 s after REQUEST falls.", "MODE-03 WAKE-04", { ecoEntry: 3.5 }),
  quirk("never-sleeps-again", "It misses the falling edge of REQUEST.", "MODE-03"),
  defect("short-eco-cycle", "Its ECO cycle is 10.5 s.", "MODE-04", { ecoCycle: 10.5 }),
  defect("long-eco-pulse", "It stays awake for 240 ms of each ECO cycle.", "MODE-04", { ecoAwake: 0.24 }),
  quirk("request-pulled-up", "REQUEST has a pull-up in place of its pull-down.", "MODE-05"),
  quirk("sleeps-after-alarm", "It goes to sleep when an alarm ends, though REQUEST is high.", "CAN-04 MODE-06 WAKE-04"),
  defect("late-wake", "It confirms the aerosol for 3 s before it raises WAKE.", "WAKE-01", { wakeDelay: 3 }),
  defect("deaf-in-eco", "In ECO mode it wakes only above 7000 ug/m3.", "WAKE-01", { wakeThreshold: 7000 }),
  defect("late-alarm-frames", "Its first frame comes 2.3 s after WAKE.", "WAKE-02", { alarmDelay: 2.3 }),
  defect("wakes-early", "In ECO mode it wakes above 3700 ug/m3.", "WAKE-03 WAKE-05", { wakeThreshold: 3700 }),
  quirk("wake-outlasts-release", "WAKE stays high when the BMS lowers REQUEST.", "WAKE-04"),
  quirk(
    "alarm-ignores-request",
    "Woken by smoke, it sleeps once the air clears, though REQUEST has gone high.",
    "WAKE-04",
  ),
  {
    ...quirk("alarm-lapses", "It leaves an alarm by itself, though only the BMS may release it.", "WAKE-04"),
    variant: "bms-release",
  },
  quirk("alarm-latches", "It stays in alarm in clean air until the BMS releases it.", "WAKE-05"),
  defect("reads-high", "Its frames read 20 % high.", "MEAS-01", { gain: 1.2, wakeThreshold: 6000 }),
  defect("reads-low", "It reads 24 % low.", "MEAS-01 WAKE-01", { gain: 0.76 }),
  quirk("folds-back", "Past full scale its reading falls again.", "MEAS-02"),
  defect("slow-response", "Its readings are 1.25 s old.", "MEAS-03", { responseTime: 1.25 }),
  defect("stops-in-cold", "Its oscillator stops below -35 C.", "MEAS-04", { coldest: -35 }),
  defect("stops-in-heat", "Its regulator shuts down above 80 C.", "MEAS-04", { hottest: 80 }),
  quirk("no-optical-test", "It does not notice a dark photodiode.", "DIAG-01 DIAG-04"),
  defect("misses-over-voltage", "It reports over-voltage only above 19 V.", "DIAG-02 DIAG-04", { overVolts: 19 }),
  defect("misses-under-voltage", "It reports under-voltage only below 6 V.", "DIAG-03 DIAG-04", { underVolts: 6 }),
  quirk("no-eco-self-test", "It tests itself only in continuous mode.", "DIAG-04"),
  defect("early-under-voltage", "It reports under-voltage below 8.3 V.", "ELEC-01", { underVolts: 8.3 }),
  defect("early-over-voltage", "It reports over-voltage above 15.7 V.", "ELEC-01", { overVolts: 15.7 }),
  defect("eco-current", "It draws 0.55 mA in ECO mode, though far less while it sleeps.", "ELEC-02", {
    ecoCurrent: 0.55e-3,
  }),
  defect("continuous-current", "It draws 32 mA in continuous mode.", "ELEC-03", { continuousCurrent: 32e-3 }),
  defect("weak-wake-level", "WAKE high is 4.4 V below the supply.", "ELEC-04", { wakeDrop: 4.4 }),
  defect("wake-leaks", "WAKE low is 0.6 V.", "ELEC-05", { wakeLowVolts: 0.6 }),
  defect("weak-wake-current", "WAKE sources 0.5 mA.", "ELEC-06", { wakeCurrent: 0.5e-3 }),
  defect("strong-wake-current", "WAKE sources 2 mA.", "ELEC-06", { wakeCurrent: 2e-3 }),
  defect("high-request-threshold", "REQUEST reads high only above 8.5 V.", "ELEC-07", { requestThreshold: 8.5 }),
  defect("low-request-threshold", "REQUEST reads high from 0.4 V.", "ELEC-07", { requestThreshold: 0.4 }),
  defect("request-burns-out", "The REQUEST clamp burns out after 45 s above 22 V.", "ELEC-08", {
    requestMostVolts: 22,
  }),
  defect("request-unprotected", "The REQUEST clamp burns out after 45 s below -12 V.", "ELEC-09", {
    requestLeastVolts: -12,
  }),
  quirk("other-connector", "Its connector has another key.", "INSP-01"),
  quirk("small-holes", "Its mounting holes take M5 screws.", "INSP-02"),
  quirk("vent-blocked", "It is mounted over the pack's vent.", "INSP-03"),
];
