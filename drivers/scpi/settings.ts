import { z } from "npm:zod@4.6.7";
import { suggest } from "../../formats/nearest.ts";
import type { DriverChannel, InstrumentPlan, Objection } from "../driver.ts";
import { type Link, linkOf, linkShape } from "../link.ts";
import { type Dialect, dialectSchema, lackedBy, type ScpiFunction } from "./dialect.ts";
import { MODELS } from "./models.ts";
import { PARAMETERS, type Values } from "./template.ts";

export const scpiSchema = z.strictObject({
  ...linkShape,
  model: z.enum(Object.keys(MODELS)).optional().describe("A built-in dialect"),
  dialect: dialectSchema.optional().describe("The commands of an instrument that is not built in"),
  timeout: z.number().positive().max(600).optional().describe("Seconds to wait for a reply; 3 by default"),
  pause: dialectSchema.shape.pause.describe("Seconds between commands; replaces the dialect's"),
  unit_id: z.int().min(0).max(255).optional().describe("Puts @ID before each command, for a Bloomy ABS on RS-485"),
});

const index = z.int().min(1).max(1024).optional();
const shared = {
  function: z.string().optional().describe("One of the dialect's functions; by default the first that fits"),
  current_limit: z.number().positive().optional().describe("In amperes"),
  range: z.number().positive().optional().describe("The largest reading expected, in the instrument's unit"),
  nplc: z.number().positive().optional().describe("A meter's integration time in mains cycles; 10 by default"),
  volts: z.number().positive().optional().describe("The high level, where a supply gives a logic signal"),
};

export const singleSchema = z.strictObject({ ...shared, output: index.describe("Which output or input, from 1") });
export const cellsSchema = z.strictObject({
  ...shared,
  first: index.describe("The output of the lowest cell; 1 by default"),
  last: index.describe("The output of the highest cell; by default the instrument's last"),
});

export type ScpiSettings = z.infer<typeof scpiSchema>;
export type ScpiChannelSettings = z.infer<typeof singleSchema> & z.infer<typeof cellsSchema>;
export type ScpiChannel = DriverChannel<ScpiChannelSettings>;

export function dialectOf({ model, dialect }: ScpiSettings): Dialect {
  return dialect ?? MODELS[model!];
}

export function scpiLink(settings: ScpiSettings): Link {
  const { port = 5025, baud = 9600 } = dialectOf(settings);
  return linkOf(settings, { port, baud });
}

/** The name of the function that gives a channel. A scaled channel has no unit, so there the choice must be clear. */
export function functionName({ functions }: Dialect, { kind, unit, settings }: ScpiChannel): string | undefined {
  if (settings.function !== undefined) return settings.function;
  const ofKind = Object.keys(functions).filter((name) => functions[name].kind === kind);
  return unit === undefined
    ? (ofKind.length === 1 ? ofKind[0] : undefined)
    : ofKind.find((name) => functions[name].unit === unit);
}

/** The outputs or inputs that a channel takes, counted from 1. */
export function outputsOf(fn: ScpiFunction, { kind, settings }: ScpiChannel): number[] {
  if (kind !== "cells") return [settings.output ?? 1];
  const { first = 1, last = fn.outputs ?? 1 } = settings;
  return Array.from({ length: Math.max(0, last - first + 1) }, (_, offset) => first + offset);
}

/** What fills the placeholders for one of a channel's outputs or inputs. */
export function valuesOf({ settings: { current_limit, nplc = 10, range, volts } }: ScpiChannel, n: number): Values {
  return { n, current_limit, nplc, range, volts };
}

function channelObjection(dialect: Dialect, channel: ScpiChannel): Objection | undefined {
  const { kind, unit, settings } = channel;
  const choices = Object.keys(dialect.functions).filter((name) => dialect.functions[name].kind === kind);
  if (choices.length === 0) return { setting: "instrument", problem: `this instrument gives no ${kind} channel` };
  const name = functionName(dialect, channel) ?? (choices.length === 1 ? choices[0] : undefined);
  if (name === undefined || !choices.includes(name)) {
    const problem = name ? `there is no ${kind} function "${name}"` : "say which function gives it";
    return { setting: "function", problem: `${problem}. ${suggest(name ?? "", choices)}` };
  }
  const fn = dialect.functions[name];
  if (unit !== undefined && fn.unit !== undefined && unit !== fn.unit) {
    return {
      setting: "function",
      problem:
        `"${name}" works in ${fn.unit} and the channel in ${unit}; correct its "unit", or give the channel a "scale"`,
    };
  }
  for (const setting of PARAMETERS) {
    const used = JSON.stringify(fn).includes(`{${setting}`);
    if (used && valuesOf(channel, 1)[setting] === undefined) {
      return { setting, problem: "this setting is missing; add it" };
    }
    if (!used && settings[setting] !== undefined) return { setting, problem: `"${name}" does not use it; remove it` };
  }
  const { outputs = 1 } = fn;
  if (kind !== "cells" && outputs > 1 && settings.output === undefined) {
    return { setting: "output", problem: `say which one, from 1 to ${outputs}` };
  }
  const taken = outputsOf(fn, channel);
  if (taken.length === 0 || taken.at(-1)! > outputs) {
    return { setting: kind === "cells" ? "last" : "output", problem: `the instrument has 1 to ${outputs}` };
  }
}

/** What is wrong with an instrument's settings, taken together. */
export function checkScpi(
  { settings, channels }: InstrumentPlan<ScpiSettings, ScpiChannelSettings>,
): Objection | undefined {
  if (!settings.model === !settings.dialect) {
    return { problem: `give either a "dialect" or a "model": ${Object.keys(MODELS).join(", ")}` };
  }
  const dialect = dialectOf(settings);
  for (const [name, fn] of Object.entries(settings.dialect?.functions ?? {})) {
    const lacked = lackedBy(fn);
    if (lacked) return { setting: "dialect", problem: `the ${fn.kind} function "${name}" needs ${lacked}` };
  }
  const owners = new Map<string, string>();
  for (const channel of channels) {
    const objection = channelObjection(dialect, channel);
    if (objection) return { channel: channel.name, ...objection };
    const fn = dialect.functions[functionName(dialect, channel)!];
    for (const n of outputsOf(fn, channel)) {
      // Functions that send the same commands are the same terminals.
      const terminals = JSON.stringify([n, fn.select, fn.on ?? fn.set ?? [fn.setup, fn.read]]);
      const owner = owners.get(terminals);
      if (owner) return { channel: channel.name, setting: "output", problem: `${owner} already uses these terminals` };
      owners.set(terminals, channel.name);
    }
  }
}
