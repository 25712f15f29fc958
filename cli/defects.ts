import { Command } from "npm:commander@15.1.0";
import { Devices } from "./devices.ts";
import { deviceOption, examples, suiteOption } from "./options.ts";
import { stdout } from "./terminal.ts";

async function listDefects(options: { device?: string[]; suite?: string[]; json?: boolean }): Promise<void> {
  const devices = await Devices.load(options.suite);
  const listed = [];
  for (const device of devices.chosen(options.device)) {
    for (const { name, breaks, description, variant } of (await devices.simulator(device))?.defects ?? []) {
      listed.push({ name, device, breaks, description, variant });
    }
  }
  if (options.json) return stdout.json(listed);
  for (const { name, breaks, description } of listed) {
    stdout.line(name, "bold");
    stdout.line(`    ${description} Fails ${breaks.join(", ")}.`);
  }
}

/** `packproof defects`. */
export function defectsCommand(): Command {
  return new Command("defects")
    .description("list the defects that can be seeded in a simulated device")
    .addOption(deviceOption())
    .addOption(suiteOption())
    .option("--json", "print a JSON array")
    .addHelpText("after", examples("defects --device orion", "defects --json"))
    .action(listDefects);
}
