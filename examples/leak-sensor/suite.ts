import { agreed, atMost, type ChannelSpecs, clausesFor, defineSuite, elapsed, exactly, measure } from "packproof";
import { z } from "npm:zod@4.6.7";

const ID = 0x2A0;
const channels = {
  supply: { kind: "supply", description: "The sensor's 12 V supply" },
  wet: { kind: "digitalOut", description: "A relay that bridges the probe, as coolant would" },
  can: { kind: "can", description: "The sensor's bus" },
} satisfies ChannelSpecs;
const schema = z.strictObject({ alarm_within: z.number().positive().default(0.5) });
const clause = clausesFor<typeof channels, z.infer<typeof schema>>();

const length = clause({
  id: "LEAK-01",
  title: "Each message has 2 bytes",
  source: [{ document: "sheet", section: "3.1" }],
  needs: ["supply", "can"],
  procedure: ({ supply, clock }) => supply.on(12).then(() => clock.sleep(2)),
  watch() { // Judges a capture too. With no frame at all there is no value, and so no pass.
    let wrong: number | undefined;
    return {
      ids: [ID],
      frame: ({ data }) => wrong = (wrong ?? 0) + (data.length === 2 ? 0 : 1),
      finish: () => measure("messages of another length", wrong, exactly(0)),
    };
  },
});

const alarm = clause({
  id: "LEAK-02",
  title: "A wet probe raises the alarm in time",
  source: [{ document: "sheet", section: "3.2" }],
  needs: ["supply", "wet", "can"],
  async procedure({ supply, wet, can, profile }) {
    await supply.on(12);
    if (!await can.next((frame) => frame.id === ID && frame.data[0] === 0, 2)) return;
    await wet.set(true);
    await can.next((frame) => frame.id === ID && frame.data[0] === 1, 2 * profile.alarm_within);
  },
  judge(trace, profile) {
    const [wetted] = trace.edges("wet", true);
    const frame = trace.frames("can", { id: ID, from: wetted?.t }).find(({ data }) => data[0] === 1);
    const delay = wetted && elapsed(wetted, trace.moment("can", frame?.t ?? trace.end));
    return measure("alarm delay", delay, agreed(atMost(profile.alarm_within, "s"), "alarm_within"));
  },
});

export default defineSuite({
  device: "leak",
  title: "Coolant leak sensor",
  version: "1",
  documents: { sheet: "Data sheet of an imaginary leak sensor" },
  channels,
  profile: { schema, template: "alarm_within: 0.5 # seconds\n", resolve: (settings) => settings ?? schema.parse({}) },
  groups: [{ title: "Alarm", clauses: [length, alarm] }],
});
