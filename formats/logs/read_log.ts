import type { FrameSink } from "../../rig/frame_stream.ts";
import { encodingOf, excerpt, utf16Order } from "../text.ts";
import { AscParser, isAscLine } from "./asc.ts";
import { readBlf } from "./blf.ts";
import { BusmasterParser, isBusmasterLine } from "./busmaster.ts";
import { type Chunks, chunksOf, gunzipped, peek, transcoded } from "./byte_source.ts";
import { CandumpParser, isCandumpLine } from "./candump.ts";
import { Collector } from "./collector.ts";
import { CsvParser } from "./csv.ts";
import { tableOf } from "./csv_table.ts";
import { SAMPLE_BYTES } from "./limits.ts";
import { type LineParser, plainLine, readLines } from "./lines.ts";
import { readMdf } from "./mdf.ts";
import { CR, LF } from "./scanner.ts";
import { isSlcanLine, SlcanParser } from "./slcan.ts";
import { isTrcLine, TrcParser } from "./trc.ts";
import type { LogContext, LogFormat, LogOptions, LogReport } from "./types.ts";

interface TextFormat {
  format: LogFormat;
  owns: (line: string) => boolean;
  parser: (log: Collector, sample: string[], context: LogContext) => LineParser;
}

const TEXT_FORMATS: TextFormat[] = [
  { format: "candump", owns: isCandumpLine, parser: (log, sample) => new CandumpParser(log, sample) },
  { format: "asc", owns: isAscLine, parser: (log, sample, context) => new AscParser(log, sample, context) },
  { format: "trc", owns: isTrcLine, parser: (log) => new TrcParser(log) },
  { format: "busmaster", owns: isBusmasterLine, parser: (log, sample) => new BusmasterParser(log, sample) },
  { format: "slcan", owns: isSlcanLine, parser: (log) => new SlcanParser(log) },
];

/** Files that people send in place of a log, by their first bytes in hex. */
const OTHER_FILES: [RegExp, string][] = [
  [/^504b0304/, "a ZIP archive or a spreadsheet. Unpack the log, or save the sheet as CSV"],
  [/^d0cf11e0/, "an Office document. Save the sheet as CSV"],
  [
    /^(?:377abcaf|52617221|fd377a58|28b52ffd|425a68|1f8b)/,
    "an archive. Unpack the log; only one layer of gzip is read",
  ],
  [/^(?:d4c3b2a1|a1b2c3d4|4d3cb2a1|0a0d0d0a)/, "a pcap file. Export its frames as a candump log or CSV"],
  [/^(?:fffe0000|0000feff)/, "UTF-32 text. Save it as UTF-8"],
];

/** The first lines that are not blank, trimmed. */
function sampleLines(head: Uint8Array, decoder: TextDecoder): string[] {
  const lines = decoder.decode(head).split(/\r{0,2}\n|\r/);
  if (head.length === SAMPLE_BYTES) lines.pop();
  return lines.map((line) => plainLine(line.slice(0, 4096).replaceAll("\0", ""))).filter(Boolean);
}

async function readText(
  bytes: Chunks,
  encoding: string | undefined,
  log: Collector,
  context: LogContext,
): Promise<LogFormat> {
  const [head, chunks] = await peek(encoding ? transcoded(bytes, encoding) : bytes, SAMPLE_BYTES);
  const wholeLines = head.subarray(0, Math.max(head.lastIndexOf(LF), head.lastIndexOf(CR)) + 1);
  const found = encodingOf(wholeLines);
  const decoder = new TextDecoder(found.startsWith("utf") ? "utf-8" : found);
  const sample = sampleLines(head, decoder);
  const first = sample.slice(0, 500);
  const [best] = TEXT_FORMATS.map((format) => ({ ...format, lines: first.filter(format.owns).length }))
    .sort((a, b) => b.lines - a.lines);
  // A stray line of a table may look like a frame of another format, so a table is ruled out first.
  const table = best.lines > first.length / 2 || best.lines > 0 && best.format !== "slcan"
    ? undefined
    : tableOf(sample, log.options);
  if (table) {
    await readLines(chunks, new CsvParser(log, table), log, decoder);
    return "csv";
  }
  const known = best.lines > 0 ? best : TEXT_FORMATS.find(({ owns }) => sample.some(owns));
  if (!known) {
    if (sample.length === 0 && head.length < SAMPLE_BYTES) throw log.refusal("the file is empty.");
    const formats = "candump, ASC, BLF, TRC, MDF4, SLCAN, BusMaster or CSV";
    const start = sample[0] ? ` It starts with ${excerpt(sample[0])}.` : "";
    throw log.refusal(
      `this is not a CAN log (${formats}).${start} A CSV needs columns named id and data, or --columns.`,
    );
  }
  await readLines(chunks, known.parser(log, sample, context), log, decoder);
  return known.format;
}

/**
 * Reads a CAN log of any known format, gzipped or not, in constant memory. It lends the sink one frame again and
 * again, with `t` in seconds since the first time stamp.
 *
 * Throws `InputError` for what is no log or is ambiguous. That two buses share an identifier is known only at the end,
 * after the sink has had their frames.
 */
export async function readLog(
  source: string | ReadableStream<Uint8Array>,
  sink: FrameSink,
  options: LogOptions = {},
  context: LogContext = {},
): Promise<LogReport> {
  const log = new Collector(context.name ?? (typeof source === "string" ? source : "standard input"), sink, options);
  const raw = chunksOf(source, log);
  try {
    let [head, chunks] = await peek(raw, 4096);
    const packed = head[0] === 0x1F && head[1] === 0x8B;
    if (packed) [head, chunks] = await peek(gunzipped(chunks, log), 4096);
    const start = String.fromCharCode(...head.subarray(0, 8));
    if (start.startsWith("LOGG") && head.subarray(4, 8).includes(0)) {
      await readBlf(head, chunks, log);
      return log.report("blf");
    }
    if (start === "MDF     " || start === "UnFinMF ") {
      await readMdf(typeof source === "string" && !packed && (await Deno.stat(source)).isFile ? source : chunks, log);
      return log.report("mdf4");
    }
    const other = OTHER_FILES.find(([magic]) => magic.test(head.subarray(0, 4).toHex()));
    if (other) throw log.refusal(`this is ${other[1]}.`);
    return log.report(await readText(chunks, utf16Order(head), log, context));
  } finally {
    await raw.return?.();
  }
}
