import { Command } from "npm:commander@15.1.0";
import { stimulusOf } from "../rig/clause.ts";
import { clausesOf, clauseTexts } from "../rig/suite.ts";
import { Devices } from "./devices.ts";
import { deviceOption, examples, suiteOption } from "./options.ts";
import { stdout } from "./terminal.ts";

async function listClauses(options: { device?: string[]; suite?: string[]; json?: boolean }): Promise<void> {
  const devices = await Devices.load(options.suite);
  const suites = await Promise.all(devices.chosen(options.device).map(devices.suite));
  const listed = suites.flatMap((suite) => {
    const texts = clauseTexts(suite);
    return clausesOf(suite).map((clause, index) => {
      const { needs, stress = false } = stimulusOf(clause);
      return { ...texts[index], device: suite.device, needs, stress, capture: clause.watch !== undefined };
    });
  });
  if (options.json) return stdout.json(listed);
  for (const { id, title, capture, stress, basis } of listed) {
    const marks = [capture && "also from a capture", stress && "stress", basis === "inferred" && basis].filter(Boolean);
    stdout.line(`${id.padEnd(13)} ${title}${marks.length > 0 ? ` [${marks.join(", ")}]` : ""}`);
  }
}

/** `packproof clauses`. */
export function clausesCommand(): Command {
  return new Command("clauses")
    .description("list the clauses")
    .addOption(deviceOption())
    .addOption(suiteOption())
    .option("--json", "print a JSON array")
    .addHelpText("after", examples("clauses --device bas", "clauses --json"))
    .action(listClauses);
}
