import { isUtf8 } from "node:buffer";

/** How much of a file is looked at to tell UTF-16 without a byte-order mark. */
const SAMPLE_BYTES = 4096;

/** Which UTF-16 a file that starts with these bytes is in, if any. */
export function utf16Order(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (bytes[0] === 0xFF && bytes[1] === 0xFE) return "utf-16le";
  if (bytes[0] === 0xFE && bytes[1] === 0xFF) return "utf-16be";
  const pairs = Math.min(bytes.length, SAMPLE_BYTES) >> 1;
  let little = 0;
  let big = 0;
  for (let i = 0; i < pairs * 2; i += 2) {
    if (bytes[i] !== 0 && bytes[i + 1] === 0) little++;
    if (bytes[i] === 0 && bytes[i + 1] !== 0) big++;
  }
  if (little > pairs / 2 && big < little / 8) return "utf-16le";
  if (big > pairs / 2 && little < big / 8) return "utf-16be";
  return undefined;
}

function isValid(encoding: string, bytes: Uint8Array): boolean {
  try {
    new TextDecoder(encoding, { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}

const isLowerCase = (byte: number): boolean => byte >= 0x61 && byte <= 0x7A;

/** Western text is often valid GBK too, but its high bytes stand alone or inside a word, and Chinese ones in pairs. */
function looksChinese(bytes: Uint8Array): boolean {
  let balance = 0;
  for (let i = 0; i < bytes.length; i++) {
    const start = i;
    while (bytes[i] >= 0x80) i++;
    const run = i - start;
    const western = run === 1 || (run === 2 && (isLowerCase(bytes[start - 1]) || isLowerCase(bytes[i])));
    balance += western ? -run : run;
  }
  return balance > 0;
}

/** UTF-16 or UTF-8, with or without a byte-order mark, else GBK or Windows-1252. The bytes must end with a character. */
export function encodingOf(bytes: Uint8Array): string {
  const marked = bytes[0] === 0xEF && bytes[1] === 0xBB && bytes[2] === 0xBF;
  return utf16Order(bytes) ??
    (marked || isUtf8(bytes) ? "utf-8" : looksChinese(bytes) && isValid("gbk", bytes) ? "gbk" : "windows-1252");
}

/** The text of a file however it was saved. Every line end becomes `\n`. */
export function decodeText(bytes: Uint8Array): string {
  return new TextDecoder(encodingOf(bytes)).decode(bytes).replace(/^\uFEFF+/, "").replace(/\r\r\n|\r\n?/g, "\n");
}

/** A piece of someone's file, short and free of control characters, to quote in a message. */
export function excerpt(text: string, length = 60): string {
  const shown = text.trim().slice(0, length).replace(/[\p{Cc}\p{Cf}]/gu, (c) => /\s/.test(c) ? " " : "?");
  return `"${shown}${text.trim().length > length ? "..." : ""}"`;
}
