import { type Command, Option } from "npm:commander@15.1.0";
import type { Identity } from "../reports/run_record.ts";
import type { DecisionRule } from "../rig/result.ts";
import { addLogOptions } from "./log_options.ts";
import { deviceOption, repeatable, suiteOption, wholeNumber } from "./options.ts";

/** The parsed options of `run`. */
export interface RunFlags extends Omit<Identity, "deviations"> {
  device?: string[];
  suite?: string[];
  bench?: string;
  capture?: string;
  resume?: string;
  profile?: string;
  dbc?: string;
  only?: string[];
  stress?: boolean;
  decisionRule?: DecisionRule;
  defect?: string;
  variant?: string;
  seed?: number;
  deviation?: string[];
  sign?: string;
  out: string;
  site: boolean;
  strict?: boolean;
  json?: boolean;
}

function identityOptions(): Option[] {
  return [
    new Option("--serial <text>", "the unit's serial number"),
    new Option("--lot <text>", "the lot that it belongs to"),
    new Option("--item <text>", "what it is, and the condition that it came in"),
    new Option("--supplier <text>", "who made it"),
    new Option("--customer <text>", "whom the report is for"),
    new Option("--lab <text>", "the laboratory's name and address"),
    new Option("--operator <text>", "who runs the test"),
    new Option("--authorised-by <text>", "who authorises the report"),
    new Option("--ambient <text>", "the ambient conditions"),
    new Option("--replaces <id>", "the report that this one replaces"),
  ];
}

/** What the flags say of who tested what for whom. */
export function identityOf(flags: RunFlags): Identity {
  const given = identityOptions().map((option) => option.attributeName() as keyof RunFlags)
    .map((name) => [name, (flags[name] as string | undefined)?.trim()]).filter(([, text]) => text);
  return { ...Object.fromEntries(given), ...flags.deviation && { deviations: flags.deviation } };
}

/** Adds the options of `run`. */
export function addRunFlags(command: Command): Command {
  const identity = [...identityOptions(), repeatable("--deviation <text>", "a departure from the method")];
  const terms = [
    deviceOption(),
    new Option("--profile <file>", "the unit's settings and the agreed tolerances"),
    new Option("--dbc <file>", "the unit's DBC file"),
    repeatable("--only <id-or-prefix>", "judge these clauses alone"),
    new Option("--stress", "also run the clauses that may harm the unit"),
    new Option("--decision-rule <rule>", "how uncertainty is weighed (default: guard-band)")
      .choices(["guard-band", "simple"]),
  ];
  const simulated = [
    new Option("--defect <name>", "seed a defect; `packproof defects` lists them"),
    new Option("--variant <name>", "use a variant of the built-in profile").conflicts("profile"),
    new Option("--seed <n>", "draw noise, jitter and tolerances from this seed (default: 1)").argParser(wholeNumber),
  ].map((option) => option.conflicts(["bench", "capture"]));
  const settled = [...terms, ...simulated, ...identity].map((option) => option.attributeName());
  const groups: Record<string, Option[]> = {
    "What to test (by default, every suite on the simulated bench):": [
      new Option("--bench <file>", "run on the bench that this YAML file describes"),
      new Option("--capture <file>", "judge a CAN log; - for standard input").conflicts(["bench", "stress"]),
      new Option("--resume <dir>", "go on with a run that was cut short").conflicts(["capture", ...settled]),
      suiteOption(),
      ...terms,
    ],
    "The simulated bench:": simulated,
    "The report's identity:": identity,
    "Output:": [
      new Option("--out <dir>", "where runs and the site go").default("out"),
      new Option("--sign <keyfile>", "sign the run with this private key"),
      new Option("--no-site", "do not build the site"),
      new Option("--strict", "exit 3 if any selected clause was not judged"),
      new Option("--json", "print the runs as JSON"),
    ],
  };
  for (const [heading, options] of Object.entries(groups)) {
    for (const option of options) command.addOption(option.helpGroup(heading));
  }
  return addLogOptions(command);
}
