import { type Document, isMap, isScalar, isSeq, LineCounter, type Node, parseDocument } from "npm:yaml@2.9.1";
import { z } from "npm:zod@4.6.7";
import { InputError, messageOf } from "../rig/errors.ts";
import { suggest } from "./nearest.ts";
import { decodeText } from "./text.ts";

export const MOST_SETTINGS_BYTES = 1024 * 1024;
const DEEPEST = 32;
const MOST_PROBLEMS = 8;

type Path = readonly PropertyKey[];

function depthOf(text: string): number {
  let [depth, deepest] = [0, 0];
  for (const [bracket] of text.replace(/(^|\s)#.*/g, "").matchAll(/[[\]{}]/g)) {
    depth = Math.max(0, depth + ("[{".includes(bracket) ? 1 : -1));
    deepest = Math.max(deepest, depth);
  }
  return new RegExp(`^( {${8 * DEEPEST},}\\S|\\s*([-?] +){${DEEPEST}})`, "m").test(text) ? Infinity : deepest;
}

// The keys that a strict object allows, which zod's issue does not list.
function keysIn(schema: unknown): string[] {
  return schema instanceof z.ZodObject ? Object.keys(schema.shape) : [];
}

function pathText(path: Path): string {
  return path.map((key) => typeof key === "number" ? `[${key}]` : `.${String(key)}`).join("").replace(/^\./, "");
}

/** A YAML file of settings (a profile, bench file or policy), whose errors name the file, the line and a remedy. */
export class SettingsFile {
  /** Its content as plain data; an empty file is an empty map. */
  readonly data: Record<string, unknown>;
  readonly #document: Document;
  readonly #lines = new LineCounter();

  constructor(content: Uint8Array | string, readonly name: string) {
    if (content.length > MOST_SETTINGS_BYTES) {
      throw new InputError(`${name} is larger than the limit of 1 MiB for settings`);
    }
    const text = typeof content === "string" ? content : decodeText(content);
    if (depthOf(text) > DEEPEST) throw new InputError(`${name} nests deeper than the limit of ${DEEPEST} levels`);
    this.#document = parseDocument(text, { lineCounter: this.#lines, prettyErrors: false, merge: true });
    const [error] = this.#document.errors;
    if (error) throw new InputError(`${name}, line ${this.#lines.linePos(error.pos[0]).line}: ${error.message}`);
    let data: unknown;
    try {
      data = this.#document.toJS({ maxAliasCount: 1000 }) ?? {};
      JSON.stringify(data);
    } catch (thrown) {
      throw new InputError(`${name}: its aliases cannot be expanded (${messageOf(thrown).split("\n")[0]})`);
    }
    if (typeof data !== "object" || Array.isArray(data)) {
      throw this.error([], 'expected settings as "name: value" lines');
    }
    this.data = data as Record<string, unknown>;
  }

  /** The line of a setting, or of the nearest one around it that exists. */
  lineOf(path: Path): number {
    let node: unknown = this.#document.contents;
    let offset = (node as Node | null)?.range?.[0] ?? 0;
    for (const key of path) {
      const pair = isMap(node)
        ? node.items.find((item) => isScalar(item.key) && `${item.key.value}` === key)
        : undefined;
      const marker = (isSeq(node) && typeof key === "number" ? node.items[key] : pair?.key) as Node | undefined;
      if (!marker?.range) break;
      offset = marker.range[0];
      node = pair ? pair.value : marker;
    }
    return Math.max(1, this.#lines.linePos(offset).line);
  }

  /** An error about the setting at `path`. */
  error(path: Path, problem: string): InputError {
    const where = path.length > 0 ? `${pathText(path)}: ` : "";
    return new InputError(`${this.name}, line ${this.lineOf(path)}: ${where}${problem}`);
  }

  /** Checks the optional `format` and `version` keys, and gives the other settings. */
  body(format: string, version: number): Record<string, unknown> {
    const { format: stated = format, version: statedVersion = 1, ...rest } = this.data;
    if (stated !== format) throw this.error(["format"], `this is a ${stated} file, where a ${format} file is needed`);
    if (!/^[1-9]\d*$/.test(String(statedVersion)) || Number(statedVersion) > version) {
      throw this.error(
        ["version"],
        `this release reads versions up to ${version}; correct it, or use a newer Packproof`,
      );
    }
    return rest;
  }

  /** Validates `data`, which lies at `path` in the file. Use `z.strictObject`, so that a mistyped key is caught. */
  check<T>(schema: z.ZodType<T>, data: unknown, path: Path = []): T {
    const allowed = new Map<string, string[]>();
    const result = schema.safeParse(data, {
      reportInput: true,
      error(issue): undefined {
        if (issue.code === "unrecognized_keys") { for (const key of issue.keys) allowed.set(key, keysIn(issue.inst)); }
      },
    });
    if (result.success) return result.data;
    const problems = result.error.issues.flatMap((issue) => this.#explain(issue, path, allowed));
    throw new InputError(problems.slice(0, MOST_PROBLEMS).map(({ message }) => message).join("\n"));
  }

  #explain(issue: z.core.$ZodIssue, base: Path, allowed: Map<string, string[]>): InputError[] {
    const path = [...base, ...issue.path];
    const { input } = issue;
    if (issue.code === "unrecognized_keys") {
      const remedy = (key: string): string => {
        // Between braces, the comma of "0,2" begins a new setting.
        if (/^\d+$/.test(key)) return "Write decimals with a point.";
        return allowed.get(key)?.length ? suggest(key, allowed.get(key)!) : "Remove it.";
      };
      return issue.keys.map((key) => this.error([...path, key], `there is no such setting. ${remedy(key)}`));
    }
    if (issue.code === "invalid_union" && issue.errors.length > 0) {
      // The choice that got past the value's type is the one that the user meant.
      const fits = ({ path, code }: z.core.$ZodIssue): boolean =>
        path.length > 0 || !/^invalid_(type|value)$/.test(code);
      const meant = issue.errors.find((issues) => issues.some(fits)) ??
        issue.errors.find((issues) => issues.some(({ code }) => code === "invalid_value"));
      if (meant) return meant.flatMap((each) => this.#explain(each, path, allowed));
    }
    if (input === undefined && issue.code !== "custom") return [this.error(path, "this setting is missing; add it")];
    if (issue.code === "invalid_value") {
      return [
        this.error(path, `${JSON.stringify(input)} is not valid. ${suggest(`${input}`, issue.values.map(String))}`),
      ];
    }
    if (issue.code === "invalid_type" && issue.expected === "number" && typeof input === "string") {
      const remedy = /^-?\d+,\d+$/.test(input) ? "write decimals with a point" : "write it without unit or quotes";
      return [this.error(path, `${JSON.stringify(input)} is not a number; ${remedy}`)];
    }
    return [this.error(path, issue.message.replace(/^Invalid input: /, ""))];
  }
}
