// A suite that only records. It asks for a flood of numbered frames, and reads their numbers back from the evidence.
import { z } from "npm:zod@4.6.7";
import { atLeast, type ChannelSpecs, clausesFor, defineSuite, exactly, measure } from "../../../mod.ts";

const channels = { can: { kind: "can", description: "The flooded bus" } } satisfies ChannelSpecs;
const schema = z.strictObject({});

const recorded = clausesFor<typeof channels, unknown>()({
  id: "FLOOD-01",
  title: "Every frame is recorded",
  source: [{ document: "test", section: "1" }],
  needs: ["can"],
  async procedure({ can, clock }): Promise<void> {
    let [heard, before] = [0, -1];
    can.listen(() => heard++);
    await can.send({ id: 0, data: new Uint8Array() });
    while (heard > before) {
      before = heard;
      await clock.sleep(1);
      console.error(`memory ${heard} ${Deno.memoryUsage().rss}`);
    }
  },
  watch() {
    let [count, misplaced, first, last] = [0, 0, NaN, NaN];
    return {
      ids: [1],
      frame({ t, data }): void {
        if ((data[0] | data[1] << 8 | data[2] << 16 | data[3] << 24) !== count) misplaced++;
        if (count++ === 0) first = t;
        last = t;
      },
      finish: () => [
        measure("frames", count, atLeast(1)),
        measure("frames out of sequence", misplaced, exactly(0)),
        measure("frames a second", Math.floor(count / (last - first)), atLeast(1)),
      ],
    };
  },
});

export default defineSuite({
  device: "flood",
  title: "A saturated bus",
  version: "1",
  documents: { test: "The kernel tests" },
  channels,
  profile: { schema, template: "", resolve: () => ({}) },
  groups: [{ title: "Recording", clauses: [recorded] }],
});
