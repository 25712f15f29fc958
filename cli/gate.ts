import { Command, InvalidArgumentError } from "npm:commander@15.1.0";
import { z } from "npm:zod@4.6.7";
import { readInput } from "../formats/read_input.ts";
import { MOST_SETTINGS_BYTES } from "../formats/settings_file.ts";
import type { LotDecision, SamplingOutcome, UnitDecision } from "../reports/gate/decision.ts";
import { writeDecision } from "../reports/gate/decision_file.ts";
import { gate } from "../reports/gate/gate.ts";
import { unitName } from "../reports/gate/lot.ts";
import { readSigner } from "../reports/keys.ts";
import { Devices } from "./devices.ts";
import { examples, suiteOption } from "./options.ts";
import { runDirectories } from "./run_directories.ts";
import { stderr, stdout } from "./terminal.ts";

interface GateFlags {
  policy?: string;
  suite?: string[];
  asOf?: string;
  sign?: string;
  out: string;
  json?: boolean;
}

function headline(accepted: boolean, text: string): void {
  stdout.line(`${accepted ? "ACCEPTED" : "REJECTED"}  ${text}`, accepted ? "green" : ["red", "bold"]);
}

function printUnit(unit: UnitDecision): void {
  headline(unit.accepted, `unit ${unitName(unit)}: ${unit.passed} of ${unit.required} required clauses passed`);
  for (const reason of [...unit.reasons, ...unit.notes ?? []]) stdout.line(`    ${reason}`);
  for (const { clause, verdict, reason, waiver } of unit.shortfalls) {
    if (!waiver) continue;
    stdout.line(
      `    ${clause}: ${verdict}, waived by ${waiver.approver} until ${waiver.expires} (${waiver.reason}): ${reason}.`,
    );
  }
  const allowed = unit.shortfalls.filter(({ allowed, waiver }) => allowed && !waiver);
  if (allowed.length > 0) {
    stdout.line(`    Not passed, which the policy allows: ${allowed.map(({ clause }) => clause).join(", ")}.`);
  }
}

function describePlan({ class: severity, sampleSize, accept, tested, failed, chances }: SamplingOutcome): string {
  const odds = chances.map(({ badShare, chance }) => `${(100 * chance).toFixed(1)} % at ${100 * badShare} % bad`);
  return `Plan, ${severity}: sample ${sampleSize}, accept ${accept}; ${tested} tested, ${failed} failed. ` +
    `Chance of accepting a lot: ${odds.join(", ")}.`;
}

function printLot({ device, lot, accepted, reasons, sampling, units }: LotDecision): void {
  units.forEach(printUnit);
  const simulated = units.some(({ runs }) => runs.some(({ source }) => source === "simulated")) ? " - SIMULATED" : "";
  headline(accepted, `${lot === undefined ? "the unnamed lot" : `lot ${lot}`} of ${device}${simulated}`);
  for (const line of [...reasons, ...sampling.map(describePlan)]) stdout.line(`    ${line}`);
  stdout.line();
}

async function decide(paths: string[], flags: GateFlags): Promise<void> {
  const devices = await Devices.load(flags.suite);
  const signer = flags.sign === undefined ? undefined : readSigner(flags.sign);
  const decision = await gate(runDirectories(paths), {
    suites: await Promise.all(devices.keys.map(devices.suite)),
    policy: flags.policy === undefined ? undefined : readInput(flags.policy, MOST_SETTINGS_BYTES),
    asOf: flags.asOf,
  });
  const file = writeDecision(decision, flags.out, signer);
  if (flags.json) stdout.json({ ...decision, file });
  else decision.lots.forEach(printLot);
  if (flags.asOf) stderr.line(`Ages and waivers were weighed as of ${flags.asOf}.`);
  stderr.line(`Decision: ${file}`);
  Deno.exitCode = decision.accepted ? 0 : 1;
}

function day(text: string): string {
  if (!z.iso.date().safeParse(text).success) throw new InvalidArgumentError("Give a date as YYYY-MM-DD.");
  return text;
}

/** `packproof gate`. */
export function gateCommand(): Command {
  return new Command("gate")
    .description("verify runs, and accept or reject each unit and its lot")
    .argument("<run-dir...>", "runs' folders, or a folder of runs")
    .option("--policy <file>", "what to require; by default, every applicable clause passed")
    .addOption(suiteOption())
    .option("--as-of <date>", "weigh ages and waivers on this day, not today", day)
    .option("--sign <keyfile>", "sign the decision with this private key")
    .option("--out <dir>", "the decision goes to DIR/decisions/, where `site` finds it", "out")
    .option("--json", "print the decision as JSON")
    .addHelpText("after", examples("gate out/runs/* --policy policy.yaml", "gate received/ --sign quality.key"))
    .action(decide);
}
