import { existsSync } from "node:fs";
import { Command } from "npm:commander@15.1.0";
import { checkDecisionFile } from "../reports/gate/decision_file.ts";
import { type PublicKey, readPublicKey } from "../reports/keys.ts";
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

type Finding = Omit<Verification, "altered">;

// A decision has no evidence of its own to judge again, so its signature is all that can be checked.
function verifyDecision(path: string, key?: PublicKey): Finding {
  const { problems, signedBy } = checkDecisionFile(path, key);
  if (problems.length === 0 && !signedBy) problems.push("it is not signed, so nothing shows that it is unchanged");
  return { directory: path, problems, signedBy };
}

function print({ directory, problems, signedBy, recomputed, unchecked }: Finding, keyGiven: boolean): void {
  if (problems.length > 0) {
    stdout.line(`NOT VERIFIED ${directory}`, ["red", "bold"]);
    for (const problem of problems) stdout.line(`  ${problem}`);
    return;
  }
  stdout.line(`Verified ${directory}`, "green");
  const whose = keyGiven ? ", the key given" : "; give --key to check whose key that is";
  stdout.line(signedBy ? `  Signed by ${signedBy}${whose}.` : "  It is unsigned: anyone could have made or remade it.");
  if (!recomputed) return;
  const verdicts = [describeCounts(recomputed.counts), ...cautions(recomputed)].join(" - ");
  stdout.line(`  Every hash matches, and the evidence gives the same verdicts again: ${verdicts}.`);
  if (unchecked) stdout.line(`  ${unchecked}`, "yellow");
}

async function verify(paths: string[], flags: VerifyFlags): Promise<void> {
  const { suite: suiteOf } = await Devices.load(flags.suite);
  const key = flags.key === undefined ? undefined : readPublicKey(flags.key);
  const isDecision = (path: string): boolean =>
    path.endsWith(".json") && existsSync(path) && !Deno.statSync(path).isDirectory;
  const found = [];
  for (const directory of [...paths.filter(isDecision), ...runDirectories(paths.filter((path) => !isDecision(path)))]) {
    const verification = isDecision(directory)
      ? verifyDecision(directory, key)
      : await verifyRun(directory, { suiteOf, key });
    if (!flags.json) print(verification, key !== undefined);
    const { problems, signedBy = null, unchecked } = verification;
    found.push({ directory, verified: problems.length === 0, signedBy, problems, unchecked });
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
