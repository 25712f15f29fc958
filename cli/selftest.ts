import { join } from "node:path";
import { Command, InvalidArgumentError, Option } from "npm:commander@15.1.0";
import { suggest } from "../formats/nearest.ts";
import { RELEASE } from "../reports/release.ts";
import {
  type CheckName,
  CHECKS,
  type ProbeResult,
  SELFTEST_FILE,
  SELFTEST_FORMAT,
  SELFTEST_VERSION,
  type SelftestRecord,
} from "../reports/selftest_record.ts";
import { writeWhole } from "../reports/write_whole.ts";
import { clausesOf } from "../rig/suite.ts";
import { Devices } from "./devices.ts";
import { deviceOption, examples, repeatable, suiteOption, wholeNumber } from "./options.ts";
import { narrowedTo } from "./run_selection.ts";
import { runTrials } from "./selftest_trials.ts";
import { stderr, stdout } from "./terminal.ts";

const CHECK_NAMES = Object.keys(CHECKS) as CheckName[];

interface SelftestFlags {
  device?: string[];
  suite?: string[];
  check?: CheckName[];
  only?: string[];
  seeds?: number;
  quick?: boolean;
  jobs?: number;
  out: string;
  site: boolean;
  json?: boolean;
}

function showResult({ check, subject, clauses, problems }: ProbeResult, done: number, total: number): void {
  if (stderr.live) stderr.write(`\r\x1b[K${problems.length > 0 ? "" : `${done}/${total} ${check}`}`);
  if (problems.length === 0) return;
  stderr.line(`${check}: ${subject}${clauses.length > 0 ? ` [${clauses.join(" ")}]` : ""}`, "red");
  for (const problem of problems) stderr.line(`  ${problem}`);
}

function printDevice({ title, clauses, probes }: SelftestRecord["devices"][number]): void {
  stdout.line(`${title}: ${clauses} clauses`, "bold");
  for (const [check, results] of Map.groupBy(probes, ({ check }) => check)) {
    const held = results.filter(({ problems }) => problems.length === 0).length;
    stdout.verdictLine(held === results.length ? "pass" : "fail", `${check}: ${held} of ${results.length} trials held`);
  }
}

async function selftest(flags: SelftestFlags): Promise<void> {
  const { quick = false, seeds = quick ? 3 : 200, only = [], check: checks = CHECK_NAMES, out } = flags;
  const devices = await Devices.load(flags.suite);
  const suites = narrowedTo(await Promise.all(devices.chosen(flags.device).map(devices.suite)), only);
  const tested: SelftestRecord["devices"] = [];
  for (const suite of suites) {
    const { device, title, version: suiteVersion } = suite;
    const assignment = { device, suiteFiles: flags.suite ?? [], checks, seeds, quick, only };
    const probes = await runTrials(assignment, flags.jobs ?? navigator.hardwareConcurrency, showResult);
    if (stderr.live) stderr.write("\r\x1b[K");
    tested.push({ device, title, suiteVersion, clauses: clausesOf(suite).length, probes });
    if (!flags.json) printDevice(tested.at(-1)!);
  }
  const passed = tested.every(({ probes }) => probes.every(({ problems }) => problems.length === 0));
  const head = { format: SELFTEST_FORMAT, version: SELFTEST_VERSION, made: new Date().toISOString(), release: RELEASE };
  const record: SelftestRecord = { ...head, seeds, quick, only, checks, passed, devices: tested };
  Deno.mkdirSync(out, { recursive: true });
  writeWhole(join(out, SELFTEST_FILE), JSON.stringify(record, null, 1) + "\n");
  if (flags.json) stdout.json(record);
  Deno.exitCode = passed ? 0 : 1;
  if (flags.site) stderr.line(`Site: ${await (await import("./build_site.ts")).buildSite({ out, devices })}`);
}

function atLeastOne(text: string): number {
  if (wholeNumber(text) < 1) throw new InvalidArgumentError("Give 1 or more.");
  return wholeNumber(text);
}

function addCheck(name: string, earlier: CheckName[] = []): CheckName[] {
  if (!Object.hasOwn(CHECKS, name)) throw new InvalidArgumentError(suggest(name, CHECK_NAMES));
  return [...new Set([...earlier, name as CheckName])];
}

/** `packproof selftest`. */
export function selftestCommand(): Command {
  return new Command("selftest")
    .description("test the suites themselves, against their simulated devices")
    .addOption(deviceOption())
    .addOption(suiteOption())
    .addOption(new Option("--check <name>", `${CHECK_NAMES.join(", ")} (repeatable)`).argParser(addCheck))
    .addOption(repeatable("--only <id-or-prefix>", "these clauses alone"))
    .option("--seeds <n>", "sound units of each device (default: 200; 3 with --quick)", atLeastOne)
    .option("--quick", "run each defect on its own clauses alone, and seek no smallest violation")
    .option("--jobs <n>", "threads (default: one for each core)", atLeastOne)
    .option("--out <dir>", "where selftest.json and the site go", "out")
    .option("--no-site", "do not build the site")
    .option("--json", "print the result as JSON")
    .addHelpText(
      "after",
      examples("selftest", "selftest --quick --device bas", "selftest --check sharpness --only ORI-LIM"),
    )
    .action(selftest);
}
