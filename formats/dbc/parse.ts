import { InputError, messageOf } from "../../rig/errors.ts";
import { decodeText, excerpt } from "../text.ts";
import { Annotations } from "./annotations.ts";
import { parseMessage, parseSignal } from "./definitions.ts";
import { reportOddities } from "./oddities.ts";
import { type Statement, statementsOf } from "./statements.ts";
import type { Dbc, DbcWarning, Message, Warn } from "./types.ts";

/** The largest DBC that is read. A whole vehicle's is a few megabytes. */
export const MAX_DBC_BYTES = 32 * 2 ** 20;
/** The most signals in one message, all multiplexed branches together. */
export const MAX_SIGNALS_PER_MESSAGE = 8192;
/** Past this many statements that cannot be understood, the file is taken for something else. */
const MAX_UNREADABLE = 10_000;
/** Vector's editor keeps signals that belong to no message under this identifier. */
const ORPHANS = 0xC0000000;

function refuseIfLarge(size: number, fileName: string): void {
  if (size <= MAX_DBC_BYTES) return;
  throw new InputError(
    `${fileName}: a DBC may have ${MAX_DBC_BYTES >> 20} MB at most. Export only this bus's messages.`,
  );
}

/** Parses a DBC leniently: a statement that is odd or broken costs a warning, and at most itself. */
export function parseDbc(bytes: Uint8Array | string, fileName: string): Dbc {
  refuseIfLarge(bytes.length, fileName);
  const text = decodeText(typeof bytes === "string" ? new TextEncoder().encode(bytes) : bytes);
  const warnings: DbcWarning[] = [];
  const warn: Warn = (line, message) => void warnings.push({ line, message: message.replace(/\p{Cc}/gu, "?") });
  const notDbc = new InputError(
    `${fileName}: this is not a DBC file. Give the text file that has the BO_ and SG_ lines.`,
  );
  let unreadable = 0;
  const ignore = ({ keyword, body, line }: Statement, why: string): void => {
    if (++unreadable > MAX_UNREADABLE) throw notDbc;
    warn(line, `${why}: ${excerpt(`${keyword} ${body}`)} is ignored`);
  };

  const all: Message[] = [];
  const orphans = new Set<Message>();
  const others: Statement[] = [];
  let current: Message | undefined;
  for (const statement of statementsOf(text)) {
    const { keyword, body, line } = statement;
    if (keyword === "BO_") {
      const parsed = parseMessage(body, line, warn);
      current = parsed?.message;
      if (!current) ignore(statement, "malformed message");
      else if (parsed?.number === ORPHANS || current.name === "VECTOR__INDEPENDENT_SIG_MSG") orphans.add(current);
      if (current) all.push(current);
    } else if (keyword === "SG_") {
      const signal = parseSignal(body, line);
      if (!signal || !current) ignore(statement, signal ? "signal outside any readable message" : "malformed signal");
      else if (current.signals.push(signal) > MAX_SIGNALS_PER_MESSAGE && !orphans.has(current)) {
        throw new InputError(`${fileName}:${line}: a message may have ${MAX_SIGNALS_PER_MESSAGE} signals at most.`);
      }
    } else if (keyword) others.push(statement);
    else {
      const comment = /^\/\/|^\/\*.*\*\/$/s.test(body);
      if (!comment) ignore(statement, "unknown statement");
      // It may be a BO_ that is mistyped or commented out, whose signals must not be given to the message before it.
      const header = /^\S+\s+\d+\s+\S+\s?:\s*\d|^\W*B[O0]_?\s*\d/i.test(body.slice(0, 200));
      if (header && (!comment || current?.signals.length)) current = undefined;
    }
  }
  if (all.length === 0 && !others.some(({ keyword }) => keyword.endsWith("_"))) throw notDbc;

  const annotations = new Annotations(all, warn);
  for (const statement of others) if (!annotations.apply(statement)) ignore(statement, "malformed statement");
  annotations.finish();
  const messages = all.filter((message) => !orphans.has(message));
  reportOddities(messages, warn);
  return { messages, warnings: warnings.sort((a, b) => a.line - b.line) };
}

/** Reads and parses a DBC file, and refuses one that is too large before it is all in memory. */
export async function readDbc(path: string): Promise<Dbc> {
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  let size = 0;
  try {
    for await (const chunk of (await Deno.open(path)).readable) {
      chunks.push(chunk);
      if ((size += chunk.length) > MAX_DBC_BYTES) break;
    }
  } catch (error) {
    throw new InputError(`Cannot read the DBC ${path}: ${messageOf(error)}`);
  }
  refuseIfLarge(size, path);
  return parseDbc(await new Blob(chunks).bytes(), path);
}
