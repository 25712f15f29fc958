import { Command } from "npm:commander@15.1.0";
import { frameDecoder, readDbc } from "../formats/dbc/mod.ts";
import { jsonWriter, readLog } from "../formats/logs/mod.ts";
import { writeAll } from "../reports/write_whole.ts";
import { addLogOptions, logMessages, logOptionsOf } from "./log_options.ts";

/** Waits for a slow reader, so that a long log never piles up in memory. */
function print(bytes: Uint8Array): void {
  writeAll(Deno.stdout, bytes);
}

async function printFrames(file: string, options: { dbc?: string; summary?: boolean }): Promise<void> {
  const dbc = options.dbc === undefined ? undefined : await readDbc(options.dbc);
  const warn = (line: number, message: string): void => console.error(`${options.dbc}:${line}: warning: ${message}`);
  for (const { line, message } of dbc?.warnings ?? []) warn(line, message);
  const writer = jsonWriter(print, dbc && frameDecoder(dbc.messages, warn));
  const name = file === "-" ? "standard input" : file;
  try {
    const report = await readLog(
      file === "-" ? Deno.stdin.readable : file,
      options.summary ? { frame: (): void => {} } : writer,
      { mergeChannels: true, ...logOptionsOf(options) },
      { name, messages: dbc?.messages },
    ).finally(writer.end);
    if (options.summary) print(new TextEncoder().encode(`${JSON.stringify(report, null, 2)}\n`));
    else for (const message of logMessages(name, report)) console.error(message);
  } catch (error) {
    // `frames FILE | head` has all that it wants.
    if (!(error instanceof Deno.errors.BrokenPipe)) throw error;
  }
}

/** `packproof frames`: a log's frames as JSON lines. */
export function framesCommand(): Command {
  const command = new Command("frames")
    .summary("print a CAN log's frames as JSON lines")
    .description(
      "Print one JSON line for each data or remote frame of a CAN log. The format is told from the content: " +
        "candump, ASC, BLF, TRC, MDF4, SLCAN, BusMaster or CSV, gzipped or not.",
    )
    .argument("<file>", "the log, or - for standard input")
    .option("--dbc <file>", "add each frame's signals, decoded with this DBC")
    .option("--summary", "print the log's format, buses, time quality and skipped lines instead");
  return addLogOptions(command)
    .addHelpText(
      "after",
      `
Examples:
  packproof frames drive.blf --dbc Orion_CANBUS.dbc
  packproof frames two-buses.asc --summary
  packproof frames logger.csv --columns time,id,length,data --time-unit ms
  xzcat drive.log.xz | packproof frames -`,
    )
    .action(printFrames);
}
