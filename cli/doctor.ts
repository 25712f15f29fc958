import { Command } from "npm:commander@15.1.0";
import { troublesOf } from "../drivers/bench_file/open.ts";
import { type BenchPlan, planBench } from "../drivers/bench_file/plan.ts";
import { reachBench, type ReachedBench } from "../drivers/bench_file/reach.ts";
import { type Prospect, type Rehearsal, rehearse } from "../drivers/bench_file/rehearse.ts";
import { inverted } from "../drivers/bench_file/wrap.ts";
import { simulatedBench } from "../drivers/simulated/bench.ts";
import { messageOf } from "../rig/errors.ts";
import type { DigitalInPort, InstrumentRecord } from "../rig/ports.ts";
import { RealClock } from "../rig/real_clock.ts";
import { addBenchFlags, benchAndSuite, type BenchFlags, profileOf } from "./bench_flags.ts";
import { examples, repeatable } from "./options.ts";
import { narrowedTo } from "./run_selection.ts";
import { stdout } from "./terminal.ts";
import { TerminalOperator } from "./terminal_operator.ts";

interface DoctorFlags extends BenchFlags {
  only?: string[];
  stress?: boolean;
  json?: boolean;
}

interface Diagnosis extends Rehearsal {
  device: string;
  simulated: boolean;
  instruments: (InstrumentRecord & { reached: boolean })[];
  /** What stops a run. */
  problems: string[];
  warnings: string[];
}

const SOON_DAYS = 30;

function calibrationWarnings(instruments: InstrumentRecord[]): string[] {
  const today = Date.parse(new Date().toISOString().slice(0, 10));
  return instruments.flatMap(({ name, calibrationDue: due }) => {
    const days = due ? (Date.parse(due) - today) / 86_400_000 : Infinity;
    if (days < 0) return [`${name}: its calibration is overdue; it was due on ${due}.`];
    return days <= SOON_DAYS ? [`${name}: its calibration is due on ${due}.`] : [];
  });
}

async function emergencyStopProblems({ emergencyStop }: BenchPlan, reached: ReachedBench): Promise<string[]> {
  const port = emergencyStop && reached.portOf(emergencyStop);
  try {
    const pressed = port && await (inverted(port, emergencyStop.activeLow) as DigitalInPort).read();
    return pressed ? ["The emergency stop is pressed. Release it, or check its active_low."] : [];
  } catch (thrown) {
    return [`The emergency stop cannot be read: ${messageOf(thrown)}`];
  }
}

async function diagnose(flags: DoctorFlags): Promise<Diagnosis> {
  const { file, suite, devices } = await benchAndSuite(flags);
  narrowedTo([suite], flags.only);
  const plan = await planBench(file, suite);
  const { settings, profile } = profileOf(flags, suite);
  const real = await reachBench(plan, { clock: new RealClock(), operator: new TerminalOperator(), probe: true });
  const problems = [...troublesOf(plan, real), ...await emergencyStopProblems(plan, real)];
  await real.close();

  const simulator = await devices.simulator(suite.device);
  const simulated = simulator && simulatedBench(simulator, { settings });
  const rehearsal = await rehearse(plan, { suite, profile, only: flags.only, stress: flags.stress, real, simulated })
    .finally(() => simulated?.close());
  if (!rehearsal.clauses.some(({ outlook }) => outlook === "runs" || outlook === "uncertain")) {
    problems.push("No clause can run on this bench.");
  }
  const manual = plan.channels.filter(({ stated }) => stated.manual).map(({ name }) => name);
  const warnings = [
    ...calibrationWarnings(real.instruments),
    ...real.simulated && !file.simulated ? ["An instrument says that it is simulated; runs will be marked so."] : [],
    ...manual.length > 0 ? [`These channels need an operator at a terminal: ${manual.join(", ")}.`] : [],
    ...suite.profile && !flags.profile && !real.simulated ? ["The built-in profile was assumed; give --profile."] : [],
  ];
  const instruments = real.instruments.map((record) => ({ ...record, reached: !real.failures.has(record.name) }));
  return { device: suite.device, simulated: real.simulated, instruments, problems, warnings, ...rehearsal };
}

function describeDuration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 90 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

const HEADINGS: Record<Prospect["outlook"], string> = {
  "runs": "Can run",
  "uncertain": "Can run, but a typical unit would be inconclusive on this bench",
  "not-run": "Cannot run",
  "not-applicable": "Not applicable under this profile",
};

function print({ instruments, clauses, seconds, problems, warnings }: Diagnosis): void {
  const width = Math.max(0, ...instruments.map(({ name }) => name.length));
  stdout.line("Instruments", "bold");
  for (const { name, driver, identity = "answers", reached, calibrationDue } of instruments) {
    const due = calibrationDue ? `; calibration due ${calibrationDue}` : "";
    stdout.line(
      `  ${name.padEnd(width)}  ${driver}: ${reached ? identity : "NOT REACHED"}${due}`,
      reached ? undefined : "red",
    );
  }
  for (const [outlook, heading] of Object.entries(HEADINGS)) {
    const listed = clauses.filter((clause) => clause.outlook === outlook);
    if (listed.length === 0) continue;
    stdout.line();
    stdout.line(`${heading}: ${listed.length} of ${clauses.length}`, "bold");
    for (const { id, title, reason } of listed) stdout.line(`  ${id}  ${reason ?? title}`);
  }
  stdout.line();
  if (seconds) {
    stdout.line(`A run takes about ${describeDuration(seconds)}, plus what the operator and slow instruments take.`);
  }
  for (const warning of warnings) stdout.line(`Warning: ${warning}`, "yellow");
  for (const problem of problems) stdout.line(`Problem: ${problem}`, ["red", "bold"]);
  if (problems.length === 0) stdout.line("The bench is ready. No output was changed.", "green");
}

/** `packproof doctor`. */
export function doctorCommand(): Command {
  const command = new Command("doctor").description("check a bench, and list the clauses that it can and cannot run");
  return addBenchFlags(command)
    .addOption(repeatable("--only <id>", "only clauses whose id begins so"))
    .option("--stress", "count the stress clauses too")
    .option("--json", "print the findings as JSON")
    .addHelpText(
      "after",
      examples("doctor --bench bench.yaml", "doctor --bench bench.yaml --profile unit.yaml --stress --json") +
        "\n\nIt changes no output. Exit status: 0 ready; 2 bad usage or input; 3 the bench cannot run.",
    )
    .action(async (flags: DoctorFlags) => {
      const diagnosis = await diagnose(flags);
      if (flags.json) stdout.json(diagnosis);
      else print(diagnosis);
      Deno.exitCode = diagnosis.problems.length > 0 ? 3 : 0;
    });
}
