import { existsSync } from "node:fs";
import { Command } from "npm:commander@15.1.0";
import { checkDecisionFile } from "../reports/gate/decision_file.ts";
import { readPublicKey } from "../reports/keys.ts";
import { cautions } from "../reports/exports/cautions.ts";
import { describeCounts } from "../reports/run_record.ts";
import { type Verification, verifyRun } from "../reports/verify.ts";
import { Devices } from "./devices.ts";
import { examples, suiteOption } from "./options.ts";
import { runDirectories } from "./run_directories.ts";
import { stdout } from "./terminal.ts";

interface VerifyFlags {
  key?: string;
  suite?: string[];
  json?: boolean;
}

function print({ directory, problems, signedBy, recomputed }: Omit<Verification, "altered">, keyGiven: boolean): void {
  if (problems.length > 0) {
    stdout.line(`NOT VERIFIED ${directory}`, ["red", "bold"]);
    for (const problem of problems) stdout.line(`  ${problem}`);
    return;
  }
  stdout.line(`Verified ${directory}`, "green");
  if (!signedBy) stdout.line("  It is unsigned: anyone could have made or remade it.");
  else {stdout.line(
      `  Signed by ${signedBy}${keyGiven ? ", the key given" : "; give --key to check whose key that is"}.`,
    );}
  if (!recomputed) return;
  const verdicts = [describeCounts(recomputed.counts), ...cautions(recomputed)].join(" - ");
  stdout.line(`  Every hash matches, and the evidence gives the same verdicts again: ${verdicts}.`);
}

async function verify(paths: string[], flags: VerifyFlags): Promise<void> {
  const { suite: suiteOf } = await Devices.load(flags.suite);
  const key = flags.key === undefined ? undefined : readPublicKey(flags.key);
  const isDecision = (path: string): boolean => /decision.*\.json$/.test(path) && existsSync(path);
  const found = [];
  for (const directory of [...paths.filter(isDecision), ...runDirectories(paths.filter((path) => !isDecision(path)))]) {
    const verification = isDecision(directory)
      ? { directory, ...checkDecisionFile(directory, key) }
      : await verifyRun(directory, { suiteOf, key });
    if (!flags.json) print(verification, key !== undefined);
    const { problems, signedBy = null } = verification;
    found.push({ directory, verified: problems.length === 0, signedBy, problems });
  }
  if (flags.json) stdout.json({ runs: found });
  Deno.exitCode = found.every(({ verified }) => verified) ? 0 : 1;
}

/** `packproof verify`. */
export function verifyCommand(): Command {
  return new Command("verify")
    .description("check a run's hashes and signature, and recompute its verdicts from the evidence")
    .argument("<run-dir...>", "a run's folder, a folder of runs, or a gate's decision file")
    .option("--key <file.pub>", "the public key that must have signed it")
    .addOption(suiteOption())
    .option("--json", "print the findings as JSON")
    .addHelpText("after", examples("verify out/runs/bas-*", "verify received/ --key supplier.key.pub"))
    .action(verify);
}
