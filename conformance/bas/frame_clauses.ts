import type { Watcher } from "../../rig/clause.ts";
import { check, type Findings, inconclusive, measure, note, notRun } from "../../rig/findings.ts";
import { frameText } from "../../rig/frame.ts";
import { exactly } from "../../rig/limits.ts";
import { watchTrace } from "../../rig/watchers.ts";
import { type BasBench, clause, en, type Window, zh } from "./clause.ts";
import { watchCounter } from "./counter_watcher.ts";
import { watchCheckByte } from "./crc_watcher.ts";
import { messagesOf } from "./evidence.ts";
import { watchField, watchLength } from "./field_watcher.ts";
import { watchIdentifier } from "./identifier_watcher.ts";
import type { Message } from "./message.ts";
import { messageStream } from "./message_stream.ts";
import { watchPeriod } from "./period_watcher.ts";
import { QUIET, Sensor } from "./sensor.ts";
import { BITRATE, FULL_SCALE, PERIOD, THRESHOLD } from "./specified.ts";

/** Every count, the wrap, and one more. */
const FRAMES = 18;

// Brings the sensor's own reading to either side of the threshold, from below and from above, and past full scale.
async function varyAir({ aerosol }: BasBench, sensor: Sensor): Promise<void> {
  const visit = async (level: number): Promise<Message | undefined> => {
    if (aerosol.canSet(level)) await aerosol.set(level);
    return await sensor.skip(2);
  };
  const reading = (await visit(THRESHOLD))?.concentration ?? THRESHOLD;
  const boundary = THRESHOLD * Math.min(1.3, Math.max(0.7, THRESHOLD / reading));
  const near = (...shares: number[]): number[] => shares.map((share) => Math.round(share * boundary));
  const levels = aerosol.info.manual ? near(1.2) : [...near(0.96, 1.04), 1.3 * FULL_SCALE, ...near(1.02, 0.98, 0.93)];
  for (const level of [...levels, 0]) await visit(level);
}

const window: Window = {
  needs: ["can"],
  timeout: 4 * 3600,
  async procedure(bench): Promise<void> {
    const { can, aerosol, clock, profile } = bench;
    const sensor = new Sensor(bench);
    let frames = 0;
    can.listen(({ id }) => frames += +(id === profile.identifier));
    if (await sensor.start() && aerosol.canSet(THRESHOLD) && aerosol.canSet(0)) await varyAir(bench, sensor);
    const deadline = clock.now() + 2 * FRAMES * PERIOD;
    while (frames > 0 && frames < FRAMES && clock.now() < deadline) await can.next(profile.identifier, PERIOD);
    bench.mark("listened");
    await can.state();
  },
};

export const frameClauses = [
  clause({
    id: "BAS-CAN-01",
    title: "Bit rate of 500 kbit/s",
    requirement: "The bit rate is 500 kbit/s.",
    method: "Classic frames must reach an adapter at that rate with no error frame, and leave it error-active.",
    source: [en("table 5"), zh("4.1")],
    window,
    judge(trace): Findings {
      const bitrate = trace.channel("can")?.bitrate;
      if (bitrate === undefined) return notRun("the bench does not know the bit rate of its CAN interface");
      if (bitrate !== BITRATE) return notRun(`the bench's CAN interface runs at ${bitrate} bit/s, not ${BITRATE}`);
      const [frames, errors] = [trace.frames("can"), trace.events("can", "errorFrame")];
      if (frames.length + errors.length === 0) return inconclusive("nothing came on the bus");
      const state = String(trace.events("can", "state").at(-1)?.value ?? "unknown");
      const detail = errors.length > 0 ? String(errors[0].value) : `beside ${frames.length} frames`;
      return [
        measure("error frames", errors.length, exactly(0), { at: errors[0]?.t, detail }),
        measure("CAN FD frames", frames.filter(({ fd }) => fd).length, exactly(0)),
        state === "unknown"
          ? note("The adapter does not report its state")
          : check("the adapter stays error-active", state === "error-active", { detail: state }),
      ];
    },
  }),
  clause({
    id: "BAS-CAN-02",
    title: "Identifier 0x3C4",
    requirement: "The message has the 11-bit identifier 0x3C4.",
    method: "Alone on a bench the sensor may send nothing else. In a capture other nodes are ignored, but the " +
      "sensor's frames on the sources' other identifier fail.",
    source: [en("6.3"), zh("4.1")],
    window,
    watch: watchIdentifier,
    judge(trace, profile): Findings {
      const others = trace.frames("can", { withRemote: true })
        .filter(({ id, extended, remote }) => id !== profile.identifier || extended || remote);
      const where = others[0] && { at: others[0].t, detail: `the first is ${frameText(others[0])}` };
      return [
        watchTrace(trace, "can", profile, watchIdentifier),
        measure("other frames", others.length, exactly(0), where),
      ];
    },
  }),
  clause({
    id: "BAS-CAN-03",
    title: "Length of 8 bytes",
    requirement: "The message has 8 bytes.",
    method: "Every frame on the sensor's identifier is checked.",
    source: [en("table 5"), zh("4.1")],
    window,
    watch: watchLength,
  }),
  clause({
    id: "BAS-CAN-04",
    title: "Period of 1 s",
    requirement: "The message's period is 1 s.",
    method: "Every interval within a burst is timed. In a capture, the counter and the length of a gap tell ECO mode " +
      "and lost frames from late ones.",
    source: [en("table 5"), zh("2.2.2")],
    window,
    watch: watchPeriod,
    judge(trace, profile): Findings {
      const last = messagesOf(trace, profile).at(-1);
      const silence = last ? (trace.marks("listened")[0]?.t ?? last.t) - last.t : 0;
      return [
        watchTrace(trace, "can", profile, watchPeriod),
        silence > 0.95 * QUIET &&
        check("it keeps sending", false, { at: last!.t, detail: `no frame came in the last ${silence.toFixed(1)} s` }),
      ];
    },
  }),
  clause({
    id: "BAS-CAN-05",
    title: "Concentration field",
    requirement: "Bytes 0 and 1 hold the concentration, 0 to 10000 ug/m3.",
    method: "Every frame is checked. A bench with a chamber takes the air past full scale.",
    source: [en("table 10"), zh("4.2")],
    window,
    watch: (context) =>
      watchField(context, {
        offenders: "frames with a concentration out of range",
        field: "concentration",
        expected: () => `0 to ${FULL_SCALE}`,
        setting: "byte_order",
      }),
  }),
  clause({
    id: "BAS-CAN-06",
    title: "Threshold field",
    requirement: "Bytes 2 and 3 hold the wake threshold, 5000 ug/m3.",
    method: "Every frame is checked.",
    source: [en("1.1"), en("table 10")],
    window,
    watch: (context) =>
      watchField(context, {
        offenders: "frames with another threshold",
        field: "threshold",
        expected: () => String(THRESHOLD),
        setting: "byte_order",
      }),
  }),
  clause({
    id: "BAS-CAN-07",
    title: "Status field",
    requirement: "Bits 0 to 2 of byte 4 are 0 for normal or 1 for alarm, and nothing else.",
    method: "Every frame is checked.",
    source: [en("table 10")],
    window,
    watch: (context) =>
      watchField(context, {
        offenders: "frames with a reserved status",
        field: "status",
        expected: () => "0 or 1",
      }),
  }),
  clause({
    id: "BAS-CAN-08",
    title: "Fault field",
    requirement:
      "Bits 3 to 7 of byte 4 are 0 for no fault, 1 photoelectric, 2 over-voltage or 3 under-voltage, and nothing else.",
    method: "Every frame is checked.",
    source: [en("table 10")],
    window,
    watch: (context) =>
      watchField(context, {
        offenders: "frames with a reserved fault code",
        field: "fault",
        expected: () => "0 to 3",
      }),
  }),
  clause({
    id: "BAS-CAN-09",
    title: "Reserved bits",
    requirement: "The bits of bytes 5 and 6 outside the counter are zero.",
    method: "Every frame is checked.",
    source: [en("table 10")],
    window,
    watch: (context) =>
      watchField(context, {
        offenders: "frames with a reserved bit set",
        field: "reserved",
        expected: () => "0",
        setting: "counter_byte",
      }),
  }),
  clause({
    id: "BAS-CAN-10",
    title: "Rolling counter",
    requirement: "The low half of byte 6 counts from 0 to 15 and wraps.",
    method: "Each frame must count one on from the last, through at least one wrap. It may start again after ECO mode.",
    source: [en("table 10"), zh("4.2")],
    window,
    watch: watchCounter,
  }),
  clause({
    id: "BAS-CAN-11",
    title: "CRC",
    requirement: "Byte 7 is a CRC of bytes 0 to 6.",
    method: "Every frame is checked against the profile's CRC. Where it names none, all 8-bit CRCs are searched for " +
      "one that explains every frame, and the frames must vary enough to rule out a chance fit.",
    source: [en("table 10")],
    window,
    watch: watchCheckByte,
  }),
  clause({
    id: "BAS-CAN-12",
    title: "Alarm above the threshold",
    requirement: "The status is alarm exactly when the concentration is above the threshold.",
    method: "Each frame is held to its own values. A bench with a chamber crosses the threshold both ways.",
    source: [en("table 9")],
    window,
    watch(context): Watcher {
      const stream = context.share(messageStream);
      const rule = watchField(context, {
        offenders: "frames whose status contradicts their values",
        field: "status",
        rule: "alarm",
        expected: ({ concentration, threshold }) => `${+(concentration > threshold)} at ${concentration} ug/m3`,
        setting: "byte_order",
      });
      return {
        finish: (facts) => [
          rule.finish(facts),
          stream.messages > 0 && stream.above % stream.messages === 0 &&
          note(`No frame was ${stream.above ? "below" : "above"} the threshold, so only one side of the rule was seen`),
        ],
      };
    },
  }),
];
