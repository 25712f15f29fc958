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

function decodeStrictly(encoding: string, bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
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

/**
 * The text of a file however it was saved: UTF-16 or UTF-8, with or without a byte-order mark, else GBK or
 * Windows-1252. Every line end becomes `\n`.
 */
export function decodeText(bytes: Uint8Array): string {
  const marked = utf16Order(bytes) ?? (bytes[0] === 0xEF && bytes[1] === 0xBB && bytes[2] === 0xBF ? "utf-8" : "");
  const text = marked ? new TextDecoder(marked).decode(bytes) : decodeStrictly("utf-8", bytes) ??
    (looksChinese(bytes) ? decodeStrictly("gbk", bytes) : undefined) ??
    new TextDecoder("windows-1252").decode(bytes);
  return text.replace(/^\uFEFF+/, "").replace(/\r\r\n|\r\n?/g, "\n");
}

/** A piece of someone's file, short and free of control characters, to quote in a message. */
export function excerpt(text: string, length = 60): string {
  const shown = text.trim().slice(0, length).replace(/[\p{Cc}\p{Cf}]/gu, (c) => /\s/.test(c) ? " " : "?");
  return `"${shown}${text.trim().length > length ? "..." : ""}"`;
}
