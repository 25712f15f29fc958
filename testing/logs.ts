import { Buffer } from "node:buffer";
import { type LogContext, type LogOptions, type LogReport, readLog } from "../formats/logs/mod.ts";
import { copyFrame, type Frame, frameText } from "../rig/frame.ts";

/** A log's report with its frames, also as lines of time and can-utils notation: `0.008 6B0#0011`. */
export interface ReadLog extends LogReport {
  frames: Frame[];
  lines: string[];
}

/** Reads a log from memory, as a stream in pieces of `pieceBytes`. */
export async function readAll(
  content: string | Uint8Array,
  options: LogOptions = {},
  { pieceBytes = 2 ** 16, ...context }: LogContext & { pieceBytes?: number } = {},
): Promise<ReadLog> {
  const bytes = typeof content === "string" ? Buffer.from(content) : content;
  const pieces = Array.from(
    { length: Math.ceil(bytes.length / pieceBytes) },
    (_, i) => bytes.subarray(i * pieceBytes, (i + 1) * pieceBytes),
  );
  const frames: Frame[] = [];
  const sink = { frame: (frame: Frame): void => void frames.push(copyFrame(frame)) };
  const report = await readLog(ReadableStream.from(pieces), sink, options, { name: "log", ...context });
  return { ...report, frames, lines: frames.map((frame) => `${frame.t} ${frameText(frame)}`) };
}
