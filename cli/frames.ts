import { Command } from "npm:commander@15.1.0";
import { frameDecoder, readDbc, type SignalValues } from "../formats/dbc/mod.ts";
import { readLog } from "../formats/logs/mod.ts";
import type { Frame } from "../rig/frame.ts";
import { addLogOptions, logMessages, logOptionsOf } from "./log_options.ts";

const FLUSH_CHARACTERS = 64 * 1024;
const HEX = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, "0"));
const encoder = new TextEncoder();

/** Waits for a slow reader, so that a long log never piles up in memory. */
function print(text: string): void {
  const bytes = encoder.encode(text);
  for (let at = 0; at < bytes.length;) at += Deno.stdout.writeSync(bytes.subarray(at));
}

/** JSON has integers of any size, though `JSON.stringify` refuses a `bigint`. */
function signalsJson(values: SignalValues): string {
  if (!Object.values(values).some((value) => typeof value === "bigint")) return JSON.stringify(values);
  const fields = Object.entries(values).map(([name, value]) =>
    `${JSON.stringify(name)}:${typeof value === "bigint" ? value : JSON.stringify(value)}`
  );
  return `{${fields.join(",")}}`;
}

function frameJson({ t, id, extended, fd, remote, data }: Frame, signals?: SignalValues): string {
  let hex = "";
  for (let i = 0; i < data.length; i++) hex += HEX[data[i]];
  return `{"t":${Number.isNaN(t) ? null : t},"id":${id},"extended":${extended},"fd":${fd},"remote":${remote},` +
    `"data":"${hex}"${signals ? `,"signals":${signalsJson(signals)}` : ""}}\n`;
}

async function printFrames(file: string, options: { dbc?: string; summary?: boolean }): Promise<void> {
  const dbc = options.dbc === undefined ? undefined : await readDbc(options.dbc);
  const warn = (line: number, message: string): void => console.error(`${options.dbc}:${line}: warning: ${message}`);
  for (const { line, message } of dbc?.warnings ?? []) warn(line, message);
  const decode = dbc && frameDecoder(dbc.messages, warn);
  let pending = "";
  const frame = (frame: Frame): void => {
    pending += frameJson(frame, decode && (!frame.remote && decode(frame) || {}));
    if (pending.length < FLUSH_CHARACTERS) return;
    print(pending);
    pending = "";
  };
  const name = file === "-" ? "standard input" : file;
  try {
    const report = await readLog(
      file === "-" ? Deno.stdin.readable : file,
      { frame: options.summary ? (): void => {} : frame },
      { mergeChannels: true, ...logOptionsOf(options) },
      { name, messages: dbc?.messages },
    ).finally(() => print(pending));
    if (options.summary) print(`${JSON.stringify(report, null, 2)}\n`);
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
