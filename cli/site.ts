import { Command } from "npm:commander@15.1.0";
import { buildSite } from "./build_site.ts";
import { Devices } from "./devices.ts";
import { suiteOption } from "./options.ts";
import { stdout } from "./terminal.ts";

/** `packproof site`. */
export function siteCommand(): Command {
  return new Command("site")
    .description("build the conformance site from the stored runs")
    .option("--out <dir>", "read DIR/runs/, and write DIR/site/", "out")
    .addOption(suiteOption())
    .action(async ({ out, suite }) => stdout.line(await buildSite({ out, devices: await Devices.load(suite) })));
}
