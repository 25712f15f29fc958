/** One statement of a DBC, not yet understood. */
export interface Statement {
  /** In upper case; empty for a comment, and other text that starts with no keyword. */
  keyword: string;
  /** What follows the keyword, without the closing semicolon. */
  body: string;
  line: number;
}

const MAX_COMMENT_LENGTH = 2 ** 16;
/** A string that holds more has lost its closing quote. */
const MAX_QUOTED_STATEMENTS = 100;
const UNTERMINATED = ["VERSION", "NS_", "BS_", "BU_", "BO_", "SG_"];
const TERMINATED = `CM_ BA_DEF_ BA_ VAL_ CAT_DEF_ CAT_ FILTER BA_DEF_DEF_ EV_ EV_DATA_ ENVVAR_DATA_ SGTYPE_ SGTYPE_VAL_
  BA_DEF_SGTYPE_ BA_SGTYPE_ SIG_TYPE_REF_ VAL_TABLE_ SIG_GROUP_ SIG_VALTYPE_ SIGTYPE_VALTYPE_ BO_TX_BU_ BA_DEF_REL_
  BA_REL_ BA_DEF_DEF_REL_ BU_SG_REL_ BU_EV_REL_ BU_BO_REL_ SG_MUL_VAL_ NS_DESC_`.split(/\s+/);
const KEYWORDS = [...UNTERMINATED, ...TERMINATED].join("|");
const KEYWORD_HERE = new RegExp(`[^\\S\\n]*(${KEYWORDS})(?!\\w)`, "iy");

/** A quoted string, a comment or the start of a definition: what matters within a `BO_` or `SG_` line. */
const WITHIN_DEFINITION = /"[^"]*"|\/\/|\s(?:BO_\s+\d|SG_\s+\S+\s*(?:m\w*\s*)?:)/gi;
/** A semicolon that ends its line, with a keyword next. */
const STATEMENT_BREAK = new RegExp(`;[^\\S\\n]*\\n\\s{0,100}(?:${KEYWORDS})\\s`, "y");

function keywordAt(text: string, at: number): string {
  KEYWORD_HERE.lastIndex = at;
  return KEYWORD_HERE.exec(text)?.[1].toUpperCase() ?? "";
}

function lineEnd(text: string, at: number): number {
  const end = text.indexOf("\n", at);
  return end < 0 ? text.length : end;
}

/** The end of the last line before the next keyword or blank line. */
function paragraphEnd(text: string, at: number, stopAtBlank: boolean): number {
  let end = lineEnd(text, at);
  while (end < text.length && !keywordAt(text, end + 1)) {
    const next = lineEnd(text, end + 1);
    if (stopAtBlank && text.slice(end, next).trim() === "") break;
    end = next;
  }
  return end;
}

/** Where the statement's semicolon is, or -1 if it is missing or the quotes do not pair up. */
function semicolonAt(text: string, from: number): number {
  let quoted = false;
  // A string may hold what looks like further statements, but then its own statement ends with it.
  let held = 0;
  for (let at = from; at < text.length; at++) {
    const c = text[at];
    if (quoted && c === "\\") at++;
    else if (c === '"') {
      if (quoted && /[\p{L}_]/u.test(text[at + 1] ?? "")) return -1;
      if (held > 0 && !/^\s*;/.test(text.slice(at + 1, at + 20))) return -1;
      quoted = !quoted;
    } else if (!quoted && c === ";") return at;
    else if (!quoted && c === "\n" && keywordAt(text, at + 1)) return -1;
    else if (c === ";") {
      STATEMENT_BREAK.lastIndex = at;
      if (STATEMENT_BREAK.test(text) && ++held > MAX_QUOTED_STATEMENTS) return -1;
    }
  }
  return -1;
}

/** Where a statement ends. One that is broken ends before the next keyword, so that it costs only itself. */
function statementEnd(text: string, at: number, keyword: string): number {
  const end = lineEnd(text, at);
  const rest = text.slice(at, Math.min(end, at + 1000));
  if (keyword === "BU_" || keyword === "NS_") return paragraphEnd(text, at, true);
  if ((keyword === "BO_" || keyword === "SG_") && /\/\/|(?:BO|SG)_\s/i.test(rest)) {
    const joined = rest.matchAll(WITHIN_DEFINITION).find(([found]) => found[0] !== '"');
    if (joined) return at + joined.index;
  }
  if (!keyword && rest.startsWith("/*")) {
    const close = text.slice(at, at + MAX_COMMENT_LENGTH).indexOf("*/", 2);
    if (close > 0) return at + close + 2;
  }
  if (keyword === "SG_" && !rest.includes("[") || keyword === "BO_" && !/:\s*\d|\s\d+\s+\S+\s+\d/.test(rest)) {
    return paragraphEnd(text, at, true);
  }
  if (!TERMINATED.includes(keyword) || rest.trim() === "" && keywordAt(text, end + 1)) return end;
  const semicolon = semicolonAt(text, at);
  return semicolon >= 0 ? semicolon + 1 : paragraphEnd(text, at, false);
}

/** Cuts a DBC into statements. */
export function* statementsOf(text: string): Generator<Statement> {
  let line = 1;
  for (let at = 0; at < text.length;) {
    if (/[\s;\0]/.test(text[at]) || text[at] === "\x1A") {
      if (text[at++] === "\n") line++;
      continue;
    }
    const keyword = keywordAt(text, at);
    const start = at + keyword.length;
    at = statementEnd(text, start, keyword);
    const whole = text.slice(start, at);
    const body = whole.trim();
    yield { keyword, body: body.replace(/;$/, "").trimEnd(), line };
    for (let i = whole.indexOf("\n"); i >= 0; i = whole.indexOf("\n", i + 1)) line++;
  }
}
