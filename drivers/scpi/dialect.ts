// What an instrument is told, as data. The built-in dialects and those of a bench file have the same shape.
import { z } from "npm:zod@4.6.7";
import { placeholderProblem } from "./template.ts";

/** One line for the instrument. `known` are the placeholders that have a value only in some lines. */
function line(...known: ("value" | "delay")[]): z.ZodString {
  return z.string().regex(/^[ -~]+$/, "a command is one line of plain ASCII").check((context) => {
    const problem = placeholderProblem(context.value, known);
    if (problem) context.issues.push({ code: "custom", input: context.value, message: problem });
  });
}

// A reply that nobody waits for would be taken for the answer to the next query.
function commandWith(...known: ("value" | "delay")[]): z.ZodString {
  return line(...known).refine((text) => !text.includes("?"), "no reply is read here, so leave the query out");
}

function listOf(command: z.ZodString): z.ZodArray<z.ZodString> {
  return z.array(command, "write a list of commands, such as [ABOR, INIT]").min(1, "list a command, or remove it").max(
    64,
  );
}

const query = line().refine((text) => !/\?.*\?/.test(text), "write one query only");
const command = commandWith();
const commands = listOf(command);
const valueCommands = listOf(commandWith("value"));

const functionSchema = z.strictObject({
  kind: z.enum(["supply", "cells", "analogOut", "analogIn", "digitalOut", "digitalIn"]),
  unit: z.string().optional().describe("Of an analog function: V, A, ohm, Hz, degC, % ..."),
  outputs: z.int().min(1).max(1024).optional().describe("How many the instrument has; {n} counts them from 1"),
  min: z.number().optional().describe("The lowest value that it can set"),
  max: z.number().optional().describe("The highest value that it can set"),
  resolution: z.number().positive().optional().describe("The step that values are rounded to"),
  select: commands.optional().describe("Sent before each exchange"),
  setup: valueCommands.optional().describe("Sent before an output comes on, and when a meter changes function"),
  set: valueCommands.optional().describe("Sets {value}"),
  on: commands.optional().describe("Switches the output on, after set"),
  off: commands.optional().describe("Switches it off; also for low, and for an analog 0"),
  open: commands.optional().describe("Makes a resistor, or a cell's wire, open circuit"),
  close: commands.optional().describe("Closes a cell's wire again"),
  read: query.optional().describe("The query for an input, or for a cell's voltage"),
  read_all: query.optional().describe("A query that lists every cell's voltage, in place of read and until's ask"),
  read_current: query.optional().describe("The query for a cell's current"),
  current_scale: z.number().optional().describe("Amperes for each unit of that reply"),
  until: z.strictObject({
    ask: query.describe("The query for what the output really gives"),
    within: z.number().positive().describe("How near the value that must be"),
    wait: z.number().positive().max(86400).describe("The seconds that it may take"),
  }).optional().describe("A value counts as set only once this holds; it is checked again as a clause ends"),
  is_on: query.optional().describe("A query that must give 0 or OFF after off"),
  sample: z.strictObject({
    setup: listOf(commandWith("delay")).describe("May use {delay}, the seconds between readings less `overhead`"),
    overhead: z.number().nonnegative().describe("The seconds that one reading takes"),
    start: command,
    fetch: query.describe("Gives and forgets the readings so far, as a list or a definite-length block"),
    stop: command,
  }).optional().describe("Fast readings that the instrument paces"),
});

export const dialectSchema = z.strictObject({
  port: z.int().min(1).max(65535).optional().describe("Its usual TCP port; 5025 by default"),
  baud: z.int().positive().optional().describe("Its usual serial speed; 9600 by default"),
  terminator: z.enum(["lf", "crlf", "cr"]).optional().describe("What ends a command; lf by default"),
  pause: z.number().nonnegative().max(10).optional().describe("Seconds that it needs between commands"),
  identify: query.optional().describe("A query whose reply never changes; *IDN? by default"),
  identity_has: z.string().optional().describe("Text in that reply, without which the instrument is refused"),
  errors: query.optional().describe("The query of its error queue, such as SYST:ERR?"),
  functions: z.record(z.string(), functionSchema).describe("What it can do, by names of your choice"),
});

/** One thing that an instrument can do. */
export type ScpiFunction = z.infer<typeof functionSchema>;

/** An instrument's commands. */
export type Dialect = z.infer<typeof dialectSchema> & {
  /** For a family whose range is known only from the identity. */
  functionsFor?(identity: string): Record<string, ScpiFunction>;
};

const NEEDED: Record<ScpiFunction["kind"], (keyof ScpiFunction)[]> = {
  supply: ["set", "off"],
  cells: ["set", "off", "outputs"],
  analogOut: ["set", "unit"],
  analogIn: ["read", "unit"],
  digitalOut: ["set"],
  digitalIn: ["read"],
};

/** What a function of this kind must have, and lacks. */
export function lackedBy(fn: ScpiFunction): string | undefined {
  const needed = [...NEEDED[fn.kind], ...fn.kind === "cells" && fn.open ? ["close" as const] : []];
  const missing = needed.find((key) => fn[key] === undefined);
  if (missing) return `"${missing}"`;
  // Otherwise the run would record a value that the instrument was never told.
  const valued = needed.includes("set") && !(fn.kind === "digitalOut" && fn.off);
  if (valued && !fn.set!.some((command) => command.includes("{value"))) return '{value} in "set"';
}
