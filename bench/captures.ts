import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { ascWriter, candumpWriter } from "../formats/logs/mod.ts";
import { scratchFolder } from "../testing/packproof.ts";
import { PYTHON, ROOT } from "../testing/prerequisites.ts";
import { BUSY_BUS_DBC, writeBusyBus } from "./busy_bus.ts";
import { best, type Cost, costOf } from "./cost.ts";

const RUN_FRAMES = 5_000_000;
/** Enough of each that start-up is a small part of the time. */
const READ_FRAMES = { ASC: 2_000_000, BLF: 5_000_000 };
const LONG_FRAMES = 50_000_000;
const ROUNDS = 3;

const deno = (script: string, ...args: string[]): string[] => [Deno.execPath(), "run", "-A", script, ...args];

function compare(what: string, ours: Cost, peer: string, theirs: Cost, goal: number): void {
  const ratio = (key: "seconds" | "cpuSeconds"): string =>
    `${(theirs[key] / ours[key]).toFixed(2)}x (${ours[key].toFixed(2)} s against ${theirs[key].toFixed(2)} s)`;
  console.log(
    `${what}, speed against ${peer} (goal ${goal}x)\n  elapsed ${ratio("seconds")}, CPU ${ratio("cpuSeconds")}`,
  );
}

/** The whole command, from start-up to the evidence on disk. Throws unless it judged every frame. */
async function runCapture(folder: string, capture: string, frames: number): Promise<Cost> {
  const out = join(folder, "out");
  const dbc = join(folder, "bus.dbc");
  await Deno.writeTextFile(dbc, BUSY_BUS_DBC);
  const args = ["run", "--device", "orion", "--capture", capture, "--dbc", dbc, "--out", out, "--no-site", "--json"];
  const cost = await costOf(deno(join(ROOT, "cli/main.ts"), ...args));
  const result = await Deno.readTextFile(join(JSON.parse(cost.stdout).runs[0].directory, "result.json"));
  if (!new RegExp(`"frames": ?${frames}\\b`).test(result)) throw new Error(`The run did not judge ${frames} frames`);
  await Deno.remove(out, { recursive: true });
  return cost;
}

async function benchRun(folder: string): Promise<void> {
  const capture = join(folder, "bus.log");
  writeBusyBus(capture, candumpWriter, RUN_FRAMES);
  const [ours, theirs] = await best(ROUNDS, [
    () => runCapture(folder, capture, RUN_FRAMES),
    () => costOf(["log2long"], { input: capture, discardOutput: true }),
  ]);
  compare(`run --capture of ${RUN_FRAMES / 1e6} million candump frames`, ours, "log2long", theirs, 1);
  writeBusyBus(capture, candumpWriter, LONG_FRAMES);
  const long = await runCapture(folder, capture, LONG_FRAMES);
  await Deno.remove(capture);
  const ratio = (long.peakMegabytes / ours.peakMegabytes).toFixed(2);
  console.log(
    `Peak memory at ${LONG_FRAMES / 1e6} million frames against ${RUN_FRAMES / 1e6} million (goal 1x, under 300 MB)`,
  );
  console.log(`  ${ratio}x (${long.peakMegabytes.toFixed(0)} MB against ${ours.peakMegabytes.toFixed(0)} MB)`);
}

/** Both sides start a process, visit every frame and print a sum of identifiers and bytes, which must agree. */
async function benchReading(folder: string): Promise<void> {
  const [asc, log, blf] = ["bus.asc", "bus.log", "bus.blf"].map((name) => join(folder, name));
  writeBusyBus(asc, ascWriter, READ_FRAMES.ASC);
  writeBusyBus(log, candumpWriter, READ_FRAMES.BLF);
  const convert = "import can, sys\nwith can.Logger(sys.argv[2]) as w:\n  for m in can.LogReader(sys.argv[1]): w(m)";
  await costOf([PYTHON, "-c", convert, log, blf]);
  const sum = "import can, sys; print(sum(m.arbitration_id + m.data[-1] for m in can.LogReader(sys.argv[1])))";
  for (const [format, path] of [["ASC", asc], ["BLF", blf]] as const) {
    const [ours, theirs] = await best(ROUNDS, [
      () => costOf(deno(fileURLToPath(import.meta.resolve("./sum_frames.ts")), path)),
      () => costOf([PYTHON, "-c", sum, path]),
    ]);
    if (ours.stdout !== theirs.stdout) throw new Error(`python-can read other frames from the ${format}`);
    compare(`Reading ${READ_FRAMES[format] / 1e6} million ${format} frames`, ours, "python-can", theirs, 8);
  }
}

/** Compares the reading and judging of captures with `log2long` and python-can. It needs 5 GB of temporary space. */
export async function benchCaptures(): Promise<void> {
  using folder = scratchFolder();
  await benchReading(folder.path);
  await benchRun(folder.path);
}

if (import.meta.main) await benchCaptures();
