import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { packproof, scratchFolder } from "../../packproof.ts";
import { start, virtualBus } from "./tools.ts";

// The shortest frame and its gap take 47 bits.
const MOST_FRAMES_AT_1_MBIT = 1e6 / 47;

/** What `run` recorded. */
export interface Flooded {
  framesPerSecond: number;
  /** The process's resident bytes, once a second, beside the frames heard by then. */
  memory: { frames: number; bytes: number }[];
}

/** Has `run` record 8-byte frames from cangen, faster than a 1 Mbit/s bus can carry empty ones, and checks each. */
export async function flood(frames: number): Promise<Flooded> {
  using _ = virtualBus("flood", 16);
  using out = scratchFolder();
  await using request = await start("candump -n 1 flood");
  const [suite, bench] = ["flood_suite.ts", "../benches/flood.yaml"].map((name) =>
    fileURLToPath(import.meta.resolve(`./${name}`))
  );
  const running = packproof(["run", "--suite", suite, "--bench", bench, "--json", "--no-site", "--out", out.path]);
  await Promise.race([request.output, running.then(({ stderr }) => assert.fail(stderr))]);
  // A real-time task, as a bus does not wait for the rig either.
  await using _cangen = await start(`chrt -f 50 cangen flood -I 1 -L 8 -D i -c 28 -g 1 -n ${frames}`);
  const { code, stdout, stderr } = await running;
  assert.equal(code, 0, stderr);
  const [count, misplaced, framesPerSecond] = JSON.parse(stdout).runs[0].clauses[0].measurements
    .map(({ value }: { value: number }) => value);
  assert.deepEqual([count, misplaced], [frames, 0]);
  assert.ok(framesPerSecond > MOST_FRAMES_AT_1_MBIT, `only ${framesPerSecond} frames a second`);
  const memory = [...stderr.matchAll(/memory (\d+) (\d+)/g)].map(([, frames, bytes]) => ({
    frames: +frames,
    bytes: +bytes,
  }));
  return { framesPerSecond, memory };
}
