import { Command, CommanderError } from "npm:commander@15.1.0";
import { RELEASE } from "../reports/release.ts";
import { InputError, messageOf } from "../rig/errors.ts";
import { examples } from "./options.ts";
import { dropUnneededPermissions } from "./permissions.ts";
import { stderr } from "./terminal.ts";

// Only the command that was asked for is loaded.
const COMMANDS: Record<string, () => Promise<Command>> = {
  run: async () => (await import("./run.ts")).runCommand(),
  clauses: async () => (await import("./clauses.ts")).clausesCommand(),
  defects: async () => (await import("./defects.ts")).defectsCommand(),
  frames: async () => (await import("./frames.ts")).framesCommand(),
  init: async () => (await import("./init.ts")).initCommand(),
  doctor: async () => (await import("./doctor.ts")).doctorCommand(),
  simulate: async () => (await import("./simulate.ts")).simulateCommand(),
  keygen: async () => (await import("./keygen.ts")).keygenCommand(),
  verify: async () => (await import("./verify.ts")).verifyCommand(),
  gate: async () => (await import("./gate.ts")).gateCommand(),
  compare: async () => (await import("./compare.ts")).compareCommand(),
  site: async () => (await import("./site.ts")).siteCommand(),
  selftest: async () => (await import("./selftest.ts")).selftestCommand(),
};

// `deno task` and `npm run` start in the project's folder, and say where the caller was.
function returnToCaller(args: string[]): string[] {
  if (args[0] !== "--from-task") return args;
  Deno.chdir(Deno.env.get("INIT_CWD") ?? ".");
  return args.slice(1);
}

async function main(args: string[]): Promise<void> {
  const program = new Command("packproof")
    .description("Test battery-pack electronics against their specifications, clause by clause.")
    .version(RELEASE)
    .addHelpText(
      "after",
      examples("run", "run --device orion --capture drive.blf --dbc Orion_CANBUS.dbc", "gate out/runs/*", "help run"),
    )
    .hook("preAction", (_, command) => dropUnneededPermissions(command))
    .exitOverride();
  const names = Object.hasOwn(COMMANDS, args[0]) ? [args[0]] : Object.keys(COMMANDS);
  for (const name of names) program.addCommand((await COMMANDS[name]()).exitOverride());
  await program.parseAsync(args, { from: "user" });
}

try {
  await main(returnToCaller(Deno.args));
} catch (thrown) {
  if (thrown instanceof CommanderError) Deno.exit(thrown.exitCode === 0 ? 0 : 2);
  // A user's suite may hold its own copy of the class.
  const badInput = thrown instanceof Error && thrown.name === InputError.name;
  const trace = thrown instanceof Error && Deno.env.get("PACKPROOF_DEBUG") ? thrown.stack : undefined;
  for (const line of (trace ?? messageOf(thrown)).split("\n")) stderr.line(line);
  Deno.exit(badInput ? 2 : 3);
}
// A dead instrument's socket, or a user's suite, may still hold the event loop.
Deno.exit();
