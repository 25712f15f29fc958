import { isIPv6 } from "node:net";
import { parse } from "npm:yaml@2.9.1";
import { decodeText } from "../formats/text.ts";
import { RunFiles } from "../reports/run_files.ts";

const WITHHELD = "[withheld]";
const MOST_CHARACTERS = 4000;
const MOST_ADDRESSES = 200;
const MOST_BENCH_BYTES = 256 * 1024;

// A path may hold spaces, so it runs on through any later word that has a separator in it.
const REST = String.raw`[^\s'"()]*(?:(?: [^\s'"():;,/\\]+){0,3} [^\s'"():;,/\\]+[/\\][^\s'"()]*)*(?<![.,:;])`;
const PATTERNS = [
  /(?<=['"])(?:[~.]{0,2}\/|[A-Za-z]:[\\/]|[^\s'"]+\/)[^'"\n]*(?=['"])/g,
  /\b[a-z][a-z0-9+]{1,15}:\/\/[^\s'"()]+(?<![.,:;])/gi,
  /\b(?:TCPIP|ASRL|USB|GPIB)\d*::[^\s'"()]+(?<![.,:;])/gi,
  new RegExp(String.raw`(?<![\p{L}\p{N}%°)\]/.])(?:~|\.{1,2})?/(?=[\p{L}._])${REST}`, "gu"),
  new RegExp(String.raw`(?:\b[A-Za-z]:[\\/]|\\\\)${REST}`, "g"),
  /\bCOM\d{1,3}\b/g,
  /(?<![\d.]|section |table |figure )(?:\d{1,3}\.){3}\d{1,3}(?::\d{1,5})?(?!\.?\d)/g,
  /\b(?:[\w-]{1,63}\.){1,8}(?:local|localdomain|lan|internal|intranet|corp|home|test|example|com|net|org|io|cn|de)\b(?::\d{1,5})?/gi,
  /\b(?:localhost(?::\d{1,5})?|[a-z][\w.-]{1,80}:\d{3,5}\b(?![:.]\d))/gi,
];
const PERHAPS_IPV6 = /\[?(?<![\w:])([\da-f]{0,4}(?::[\da-f]{0,4}){2,7})(?<![\da-f]:)(?:%\w+)?(?:\](?::\d{1,5})?)?/gi;
// Most texts have none of these, and need no pattern tried.
const SUSPECT = /[/\\]|\.\d+\.|[a-z\d]\.[a-z]|\S:\S|COM\d|localhost/i;

/** Makes a text from a run fit to publish. */
export type Redact = (text: string) => string;

/** Cuts a text that no page could hold. */
export function bounded(text: string, most = MOST_CHARACTERS): string {
  return (text.length > most ? `${text.slice(0, most)}…` : text).toWellFormed();
}

/** Takes out the addresses and paths that are known, and all that looks like one. */
export function redactor(known: readonly string[] = []): Redact {
  const words = [...new Set(known)].filter((word) => word.length > 1).sort((a, b) => b.length - a.length);
  const any = words.map((word) => RegExp.escape(word)).join("|");
  const literals = any && new RegExp(String.raw`(?<![\w-])(?:${any})(?::\d{1,5})?(?![\w-])`, "gi");
  return (whole) => {
    let text = bounded(whole);
    if (literals) text = text.replace(literals, WITHHELD);
    if (!SUSPECT.test(text)) return text;
    text = text.replace(PERHAPS_IPV6, (all, address) => isIPv6(address) && address !== "::" ? WITHHELD : all);
    return PATTERNS.reduce((text, pattern) => text.replace(pattern, WITHHELD), text);
  };
}

function* addressesIn(settings: unknown, depth = 0): Generator<string> {
  if (typeof settings !== "object" || settings === null || depth > 6) return;
  for (const [key, value] of Object.entries(settings)) {
    if (typeof value !== "string") yield* addressesIn(value, depth + 1);
    else if (/^(address|host|path|file|library)$/.test(key)) yield value.replace(/:\d+$/, "").slice(0, 300);
  }
}

/** The addresses in a run's bench files. A bare host name looks like any other word, so only these can tell. */
export function benchAddresses(directory: string): string[] {
  try {
    const files = new RunFiles(directory);
    return files.names.filter((name) => /^bench(-\d+)?\.yaml$/.test(name)).slice(0, 20).flatMap((name) => {
      const text = decodeText(files.read(name).subarray(0, MOST_BENCH_BYTES));
      return addressesIn(parse(text, { merge: true, logLevel: "silent" })).take(MOST_ADDRESSES).toArray();
    });
  } catch {
    return [];
  }
}
