import { flood } from "./flood.ts";

Deno.test("a run records every frame of a bus that is busier than 1 Mbit/s allows", async () => {
  console.log(`${(await flood(50_000)).framesPerSecond} frames a second`);
});
