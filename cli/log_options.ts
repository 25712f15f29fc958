import { type Command, InvalidArgumentError, Option } from "npm:commander@15.1.0";
import { COLUMN_ROLES, type ColumnRole, type LogOptions, type LogReport, TIME_UNITS } from "../formats/logs/mod.ts";

function parseColumns(list: string): ColumnRole[] {
  const roles = list.split(",").map((word) => {
    const role = COLUMN_ROLES.find((known) => known === (word.trim().toLowerCase() || "skip"));
    if (!role) throw new InvalidArgumentError(`"${word}" is not one of ${COLUMN_ROLES.join(", ")}.`);
    return role;
  });
  if (!roles.includes("id") || !roles.includes("data")) throw new InvalidArgumentError("It needs id and data.");
  const repeated = roles.find((role, i) => role !== "data" && role !== "skip" && roles.indexOf(role) < i);
  if (repeated) throw new InvalidArgumentError(`Only one column can be ${repeated}.`);
  return roles;
}

function numberBelow(limit: number, example: string): (text: string) => number {
  return (text) => {
    if (text.trim() !== "" && Number(text) >= 0 && Number(text) < limit) return Number(text);
    throw new InvalidArgumentError(`Give a number from 0 to below ${limit}, such as ${example}.`);
  };
}

function logOptions(): Option[] {
  return [
    new Option("--channel <name>", "read this bus alone, named as in the log (can1, 2)"),
    new Option("--merge-channels", "take all buses as one even if they share identifiers").conflicts("channel"),
    new Option("--columns <list>", "CSV: what each column holds, such as time,id,skip,length,data")
      .argParser(parseColumns),
    new Option("--time-unit <unit>", "CSV: the unit of the time column").choices(Object.keys(TIME_UNITS)),
    new Option("--id-base <base>", "CSV: how identifiers are written").choices(["hex", "dec"]),
    new Option("--data-base <base>", "CSV: how separate data bytes are written").choices(["hex", "dec"]),
    new Option("--time-resolution <seconds>", "trust the time stamps no further than this")
      .argParser(numberBelow(3600, "0.016")),
    new Option("--clock-tolerance <fraction>", "how far the logger's clock rate may be off")
      .argParser(numberBelow(1, "0.005")),
  ];
}

/** Adds the options that say how to read a log. */
export function addLogOptions(command: Command): Command {
  for (const option of logOptions()) command.addOption(option.helpGroup("Reading a log:"));
  return command;
}

/** Those of a command's parsed options that `addLogOptions` added and the user gave. */
export function logOptionsOf(parsed: object): LogOptions {
  const names = logOptions().map((option) => option.attributeName());
  return Object.fromEntries(
    Object.entries(parsed).filter(([name, value]) => names.includes(name) && value !== undefined),
  );
}

/** What the user should hear of a log, a line each: its notes, then the lines that were skipped. */
export function logMessages(name: string, { format, facts, skipped, notes }: LogReport): string[] {
  const binary = format === "blf" || format === "mdf4";
  const unit = (binary ? "record" : "line") + (facts.skipped === 1 ? "" : "s");
  const listed = facts.skipped > skipped.length ? `; the first ${skipped.length} are listed` : "";
  return [
    ...notes.map((note) => `${name}: ${note}`),
    ...skipped.map(({ line, reason }) => `${name}:${binary ? " record " : ""}${line}: skipped: ${reason}`),
    ...facts.skipped > 0 ? [`${name}: ${facts.skipped} ${unit} skipped${listed}.`] : [],
  ];
}
