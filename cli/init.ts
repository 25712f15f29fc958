import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { Argument, Command } from "npm:commander@15.1.0";
import { benchTemplate } from "../drivers/bench_file/template.ts";
import { builtInProfile } from "../formats/profile.ts";
import { POLICY_TEMPLATE } from "../reports/policy_template.ts";
import { InputError, messageOf } from "../rig/errors.ts";
import { Devices } from "./devices.ts";
import { examples, suiteOption } from "./options.ts";
import { stderr, stdout } from "./terminal.ts";

type Kind = "bench" | "profile" | "policy" | "schemas";

interface InitFlags {
  device?: string;
  variant?: string;
  suite?: string[];
}

const NEXT: Record<Kind, (path: string) => string> = {
  bench: (path) => `Edit it, then: packproof doctor --bench ${path}`,
  profile: (path) => `It describes the simulated unit; enter your unit's settings, then run with --profile ${path}`,
  policy: (path) => `Edit it, then: packproof gate RUN_DIR --policy ${path}`,
  schemas: (path) => `Begin a file with: # yaml-language-server: $schema=${join(path, "bench.schema.json")}`,
};

async function templateOf(kind: Kind, devices: Devices, { device, variant }: InitFlags): Promise<string> {
  const keys = devices.chosen(device === undefined ? [] : [device]);
  if (kind === "policy") {
    return device ? POLICY_TEMPLATE.replace(/^# device: bas +/m, `device: ${keys[0]} `) : POLICY_TEMPLATE;
  }
  if (keys.length > 1) throw new InputError(`A ${kind} is for one device. Name it with --device: ${keys.join(", ")}.`);
  const suite = await devices.suite(keys[0]);
  if (kind === "profile") return new TextDecoder().decode(builtInProfile(suite, variant).bytes);
  const example = new URL(`../examples/benches/${suite.device}-minimal.yaml`, import.meta.url);
  return benchTemplate(suite, devices.own.includes(suite.device) ? undefined : Deno.readTextFileSync(example));
}

function writeNew(files: Map<string, string>): void {
  const taken = [...files.keys()].find((path) => existsSync(path));
  if (taken) throw new InputError(`Cannot write ${taken}: it exists. Give another name, or remove it first.`);
  for (const [path, text] of files) {
    try {
      Deno.mkdirSync(dirname(path), { recursive: true });
      Deno.writeTextFileSync(path, text, { createNew: true });
    } catch (thrown) {
      throw new InputError(`Cannot write ${path}: ${messageOf(thrown)}`);
    }
  }
}

async function init(kind: Kind, given: string | undefined, flags: InitFlags): Promise<void> {
  const devices = await Devices.load(flags.suite);
  if (flags.variant !== undefined && kind !== "profile") throw new InputError("--variant is for a profile only.");
  const path = given ?? (kind === "schemas" ? kind : `${kind}.yaml`);
  if (kind === "schemas") {
    if (path === "-") throw new InputError("The schemas are several files; give a folder.");
    const schemas = await (await import("./json_schemas.ts")).jsonSchemas(devices);
    writeNew(new Map([...schemas].map(([name, text]) => [join(path, name), text])));
  } else {
    const text = await templateOf(kind, devices, flags);
    if (path === "-") return stdout.write(text);
    writeNew(new Map([[path, text]]));
  }
  stderr.line(`Wrote ${path}. ${NEXT[kind](path)}`);
}

/** `packproof init`. */
export function initCommand(): Command {
  return new Command("init").description("write a commented bench file, profile or policy, or the schemas for editors")
    .addArgument(new Argument("<what>").choices(Object.keys(NEXT)))
    .argument("[path]", "where to write, never over a file; WHAT.yaml by default, - for standard output")
    .option("--device <key>", "bas, orion, sensibat or runaway")
    .option("--variant <name>", "a variant of the built-in profile")
    .addOption(suiteOption())
    .addHelpText(
      "after",
      examples("init bench --device bas", "init profile unit.yaml --device orion", "init policy", "init schemas"),
    )
    .action(init);
}
