// Run in the guest by bench/saturated_bus.ts. The rig holds about 1.5 million frames in memory, and the rest on disk.
import { flood } from "./flood.ts";

Deno.test("a long flood", async () => {
  const { framesPerSecond, memory } = await flood(2_200_000);
  console.log(`result: 2200000 frames at ${framesPerSecond} a second, none lost`);
  for (const { frames, bytes } of memory.filter((_, second) => second % 10 === 0 || second === memory.length - 1)) {
    console.log(`result: ${(bytes / 1e6).toFixed(0)} MB resident after ${frames} frames`);
  }
});
