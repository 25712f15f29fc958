import { join } from "node:path";
import { type BenchFile, parseBench } from "../drivers/bench_file/bench_file.ts";
import { planBench } from "../drivers/bench_file/plan.ts";
import { serveBench } from "../drivers/serving/serve_bench.ts";
import { SimulatedCanBus } from "../drivers/simulated/can_bus.ts";
import { SimulatedInstruments, type SimulatedLine } from "../drivers/simulated/instruments.ts";
import { Random } from "../drivers/simulated/random.ts";
import type { ChannelSpecs } from "../rig/channels.ts";
import { withDeadline } from "../rig/deadline.ts";
import type { Port } from "../rig/ports.ts";
import { RealClock } from "../rig/real_clock.ts";
import type { Suite } from "../rig/suite.ts";
import { scratchFolder } from "./packproof.ts";
import { onOwnAddress } from "./simulated_lab.ts";

/** A bench file's instruments, played in this process, with nothing behind them but what a test looks at and sets. */
export interface BareBench extends AsyncDisposable {
  file: BenchFile;
  folder: string;
  suite: Suite;
  /** What each output holds; a stack's open wires are under `NAME.open`. */
  outputs: Record<string, unknown>;
  /** Each change so far, as `NAME VALUE`. */
  changes: string[];
  /** What each analog input reads, and the amperes that each cell gives. */
  readings: Record<string, () => number>;
  lines: Record<string, SimulatedLine>;
  control(command: string): Promise<void>;
  /** Resolves at a change after which `condition` holds, or at once. */
  until(condition: () => boolean): Promise<void>;
}

/** A suite with channels and no clause. */
export function suiteWith(channels: ChannelSpecs): Suite {
  return { device: "bare", title: "Bare", version: "1", documents: {}, channels, groups: [] };
}

/** Serves a bench, given as text in which `$FOLDER` is a scratch folder. */
export async function serveBare(text: string, suite: Suite, cellCount = 12): Promise<BareBench> {
  const folder = scratchFolder();
  const path = join(folder.path, "bench.yaml");
  Deno.writeTextFileSync(path, onOwnAddress(text).replaceAll("$FOLDER", folder.path));
  const file = parseBench(Deno.readFileSync(path), path);
  const clock = new RealClock();
  const make = new SimulatedInstruments(clock, new Random(1));
  const state: Pick<BareBench, "outputs" | "changes" | "readings" | "lines"> = {
    outputs: {},
    changes: [],
    readings: {},
    lines: {},
  };
  const ignore = (): void => {};
  const ports: Record<string, Port> = {};
  for (const [name, { kind }] of Object.entries(suite.channels)) {
    const reading = (): number => state.readings[name]?.() ?? 0;
    if (kind === "supply" || kind === "digitalOut" || kind === "analogOut") ports[name] = make[kind](ignore);
    if (kind === "analogIn") ports[name] = make.analogIn(reading);
    if (kind === "digitalIn") ports[name] = state.lines[name] = make.digitalIn();
    if (kind === "can") ports[name] = new SimulatedCanBus(clock, 500_000);
    if (kind !== "cells") continue;
    const currents = (): number[] => Array.from({ length: cellCount }, (_, cell) => reading() * (cell + 1));
    ports[name] = { kind, info: { count: cellCount }, set: ignore, off: ignore, currents };
  }
  let changed = Promise.withResolvers<void>();
  const served = await serveBench(await planBench(file, suite), {
    suite,
    unit: { clock, ports },
    onChange({ channel, value, openWires }): void {
      state.outputs[openWires ? `${channel}.open` : channel] = value ?? openWires;
      state.changes.push(`${channel} ${value ?? `open ${openWires}`}`);
      changed.resolve();
      changed = Promise.withResolvers();
    },
    warn: console.error,
  });
  return {
    ...state,
    file,
    suite,
    folder: folder.path,
    control: served.control,
    async until(condition): Promise<void> {
      while (!condition()) await withDeadline(changed.promise, 120, `it never held that ${condition}`);
    },
    async [Symbol.asyncDispose](): Promise<void> {
      await served.close();
      folder[Symbol.dispose]();
    },
  };
}

/** Runs steps a few at a time: they mostly wait. */
export async function sideBySide(
  t: Deno.TestContext,
  steps: Record<string, () => Promise<void>>,
  atOnce = 4,
): Promise<void> {
  const queue = Object.entries(steps);
  const work = async (): Promise<void> => {
    for (let step; (step = queue.shift());) {
      await t.step({ name: step[0], fn: step[1], sanitizeOps: false, sanitizeResources: false, sanitizeExit: false });
    }
  };
  await Promise.all(Array.from({ length: atOnce }, work));
}
