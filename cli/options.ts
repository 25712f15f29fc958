// Options that several commands have.
import { InvalidArgumentError, Option } from "npm:commander@15.1.0";

/** An option that may be given many times, and gathers its values in a list. */
export function repeatable(flags: string, description: string): Option {
  return new Option(flags, `${description} (repeatable)`)
    .argParser((value: string, earlier: string[] = []) => [...earlier, value]);
}

export function deviceOption(): Option {
  return repeatable("--device <key>", "bas, orion, sensibat or runaway");
}

export function suiteOption(): Option {
  return repeatable("--suite <file>", "load a suite of your own, from a TypeScript file");
}

export function wholeNumber(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError("Give a whole number, such as 7.");
  return Number(text);
}

/** The "Examples" part of a command's help. */
export function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  packproof ${line}`).join("\n")}`;
}
