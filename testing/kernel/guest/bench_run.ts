import assert from "node:assert/strict";
import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import { fileURLToPath } from "node:url";
import type { ClauseResult } from "../../../rig/result.ts";
import { packproof, packproofCommand, scratchFolder } from "../../packproof.ts";
import "./tools.ts";

/** A run against `packproof simulate`. The bench file is in ../benches/. */
export interface Trial {
  bench: string;
  /** A profile's text. */
  profile?: string;
  only?: string[];
  defect?: string;
  /** More flags for `run`. */
  flags?: string[];
}

/** How it ended. */
export interface Outcome {
  code: number;
  /** The selected clauses. */
  clauses: ClauseResult[];
  /** One line for each of those that did not pass. */
  others: string[];
  /** What each output of the simulated bench was left at. */
  outputs: Record<string, unknown>;
}

const pathOf = (name: string): string => fileURLToPath(new URL(`../benches/${name}`, import.meta.url));

/** Runs the command line twice over, as a user would: one process plays the device, and another tests it. */
export async function runOnBench({ bench, profile, only = [], defect, flags = [] }: Trial): Promise<Outcome> {
  using out = scratchFolder();
  const both = ["--bench", pathOf(bench)];
  if (profile) {
    both.push("--profile", `${out.path}/profile.yaml`);
    Deno.writeTextFileSync(both[3], profile);
  }
  const seeded = defect ? ["--defect", defect] : [];
  await using device = packproofCommand(["simulate", ...both, ...seeded], { stderr: "inherit" }).spawn();
  const outputs: Record<string, unknown> = {};
  const ready = Promise.withResolvers<void>();
  const ended = (async (): Promise<void> => {
    for await (const line of createInterface({ input: Readable.from(device.stdout) })) {
      const { event, channel, value } = JSON.parse(line);
      if (event === "ready") ready.resolve();
      if (value !== undefined) outputs[channel] = value;
    }
    ready.reject(new Error("simulate ended before it was ready"));
  })();
  await ready.promise;

  const selection = only.flatMap((id) => ["--only", id]);
  const { code, stdout, stderr } = await packproof(
    ["run", ...both, ...selection, ...flags, "--json", "--no-site", "--out", out.path],
  );
  device.kill();
  await ended;
  assert.ok(stdout, stderr);
  const [{ source, clauses: all }] = JSON.parse(stdout).runs as { source: string; clauses: ClauseResult[] }[];
  assert.equal(source, "simulated");
  const clauses = all.filter(({ id }) => only.length === 0 || only.some((prefix) => id.startsWith(prefix)));
  const others = clauses.filter(({ verdict }) => verdict !== "pass")
    .map(({ id, verdict, reason }) => `${id} ${verdict}: ${reason}`);
  return { code, clauses, others, outputs };
}

/** Checks that exactly `count` clauses were selected, and that each passed. */
export function assertPassed({ code, clauses, others }: Outcome, count: number): void {
  assert.deepEqual(others, []);
  assert.deepEqual([code, clauses.length], [0, count]);
}
