import { existsSync } from "node:fs";
import { Command, Option } from "npm:commander@15.1.0";
import { readPublicKey } from "../reports/keys.ts";
import { InputError } from "../rig/errors.ts";
import type { Catalog, Damaged } from "../site/_lib/model.ts";
import { Devices } from "./devices.ts";
import { examples, repeatable, suiteOption } from "./options.ts";
import { stderr, stdout } from "./terminal.ts";

interface SiteFlags {
  out: string;
  to?: string;
  customer?: string;
  lot?: string;
  key?: string[];
  evidence?: boolean;
  compare?: string[];
  theme?: string;
  suite?: string[];
}

function report({ runs, lots, damaged: listed }: Catalog, damaged: Damaged[]): void {
  for (const { name, problems } of new Set([...damaged, ...listed])) {
    stderr.line(`Cannot show ${name}: ${problems[0]}`, "yellow");
  }
  for (const { slug, check: { standing, problems } } of runs) {
    if (standing !== "verified") stderr.line(`Marked as ${standing}: ${slug}: ${problems[0]}`, "yellow");
  }
  for (const { device, name = "with no name", ruling } of lots) {
    if (!ruling || ruling.state === "current") continue;
    stderr.line(`The decision on lot ${name} of ${device} is ${ruling.state}: ${ruling.problems[0]}`, "yellow");
  }
  stderr.line(`Runs shown: ${runs.length}. Lots: ${lots.length}.`);
}

async function site({ out, to, customer, lot, key = [], evidence, compare, theme, suite }: SiteFlags): Promise<void> {
  if (!existsSync(out) || !Deno.statSync(out).isDirectory) {
    throw new InputError(
      `Cannot build a site from ${out}: there is no such folder. Give --out the folder of a \`run\`.`,
    );
  }
  if (compare && compare.length !== 2) throw new InputError("Cannot compare: give --compare exactly two runs.");
  const { buildSite } = await import("./build_site.ts");
  const index = await buildSite({
    ...{ out, to, evidence, report, theme: theme || undefined },
    devices: await Devices.load(suite),
    scope: { customer, lot },
    keys: key.map(readPublicKey),
    compare: compare && [compare[0], compare[1]],
  });
  stdout.line(index);
}

/** `packproof site`. */
export function siteCommand(): Command {
  return new Command("site")
    .description("verify the stored runs, and build the conformance site from them")
    .option("--out <dir>", "read DIR/runs/, DIR/decisions/ and DIR/selftest.json", "out")
    .option("--to <dir>", "write the site here, in place of the site/ folder of --out")
    .option("--customer <name>", "show this customer's runs, and nothing of any other")
    .option("--lot <name>", "show this lot's runs, and nothing of any other")
    .addOption(repeatable("--key <file.pub>", "a public key; runs and decisions must be signed by one of those given"))
    .option("--evidence", "also publish each run's raw files, which hold bench addresses and local paths")
    .option("--compare <runs...>", "add a comparison of two runs, given as folders or ids")
    .addOption(new Option("--theme <dir>", "brand the site: files here replace those of site/").env("PACKPROOF_THEME"))
    .addOption(suiteOption())
    .addHelpText(
      "after",
      examples(
        "site",
        'site --customer "Acme Cells" --to public/acme --key lab.key.pub',
        "site --lot L42 --to l42 --evidence",
        "site --compare out/runs/bas-*",
      ),
    )
    .action(site);
}
