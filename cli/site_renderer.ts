// Renders the Lume project in site/ without Lume, which cannot be had offline. It knows no page: only `_data/*.yml`,
// `*.page.ts` generators, Vento layouts with front matter, the project's filters, and `assets/`.
import { existsSync, readdirSync } from "node:fs";
import { dirname, join, posix } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import vento from "npm:ventojs@2.4.0";
import autoTrim from "npm:ventojs@2.4.0/plugins/auto_trim.js";
import { parse } from "npm:yaml@2.9.1";
import { decodeText } from "../formats/text.ts";
import { sha256, sha256OfFile } from "../reports/hash.ts";
import { InputError, messageOf } from "../rig/errors.ts";
import { FILTERS } from "../site/_lib/filters.ts";
import type { Page } from "../site/_lib/paths.ts";

const PROJECT = fileURLToPath(new URL("../site", import.meta.url));
const THEMED = ["_data", "_includes", "assets"];

function filesUnder(root: string, folder: string): [name: string, path: string][] {
  const names = existsSync(join(root, folder)) ? readdirSync(join(root, folder), { recursive: true }) : [];
  return names.map((name) => posix.join(folder, String(name).replaceAll("\\", "/")))
    .filter((name) => !/(^|\/)\./.test(name) && Deno.statSync(join(root, name)).isFile)
    .map((name) => [name, join(root, name)]);
}

/** The project's files, with those of a theme in place of their namesakes. */
export class SiteProject {
  readonly #files: Map<string, string>;
  readonly #data: Record<string, unknown>;
  readonly #engine = vento({
    autoescape: true,
    includes: {
      resolve: (from, file) => posix.join(file.startsWith(".") ? posix.dirname(from) : "_includes", file),
      load: (name) => Promise.resolve(this.#template(name)),
    },
  });

  constructor(theme?: string) {
    const generators = readdirSync(PROJECT).filter((name) => name.endsWith(".page.ts")).sort();
    const own = [...THEMED, "_lib"].flatMap((folder) => filesUnder(PROJECT, folder));
    const themed = theme === undefined ? [] : THEMED.flatMap((folder) => filesUnder(theme, folder));
    if (theme !== undefined && themed.length === 0) {
      throw new InputError(
        `Cannot use the theme ${theme}: it has no file in ${THEMED.join("/, ")}/. See docs/site.md.`,
      );
    }
    this.#files = new Map([...generators.map((name) => [name, join(PROJECT, name)] as const), ...own, ...themed]);
    this.#data = this.#readData();
    this.#engine.use(autoTrim());
    Object.assign(this.#engine.filters, FILTERS);
  }

  /** Changes when any file does. */
  fingerprint(): string {
    return sha256(JSON.stringify([...this.#files].map(([name, path]) => [name, sha256OfFile(path)]).sort()));
  }

  #matching(pattern: RegExp): [string, string][] {
    return [...this.#files].filter(([name]) => pattern.test(name));
  }

  #template(name: string): { source: string; data: Record<string, unknown> } {
    const path = this.#files.get(name);
    if (!path) throw new InputError(`there is no template ${name}`);
    const [, front = "", source] = decodeText(Deno.readFileSync(path)).match(/^(?:---\r?\n(.*?)\n---\r?\n)?(.*)$/s)!;
    return { source, data: parse(front) ?? {} };
  }

  #readData(): Record<string, unknown> {
    return Object.fromEntries(
      this.#matching(/^_data\/[^/]+\.(ya?ml|json)$/).map(([name, path]) => {
        try {
          return [posix.parse(name).name, parse(decodeText(Deno.readFileSync(path))) ?? {}];
        } catch (thrown) {
          throw new InputError(`Cannot read ${path}: ${messageOf(thrown)}`);
        }
      }),
    );
  }

  /** Writes every page and asset into `destination`, or only the pages of one generator. */
  async render(given: Record<string, unknown>, destination: string, generator?: string): Promise<void> {
    const data = { ...this.#data, ...given };
    const made = new Set<string>();
    const place = (name: string): string => {
      const path = join(destination, name);
      if (!made.has(dirname(path))) Deno.mkdirSync(dirname(path), { recursive: true });
      made.add(dirname(path));
      return path;
    };
    // Not copied, since the copy of a read-only file could not be replaced.
    for (const [name, path] of generator ? [] : this.#matching(/^assets\//)) {
      Deno.writeFileSync(place(name), Deno.readFileSync(path));
    }
    for (const [, path] of this.#matching(/^[^/]+\.page\.ts$/).filter(([name]) => name === (generator ?? name))) {
      const generate: (data: unknown) => Iterable<Page> = (await import(pathToFileURL(path).href)).default;
      for (const page of generate(data)) {
        let { content = "", layout } = page;
        try {
          while (layout) {
            const template = await this.#engine.load(layout);
            ({ content } = await template({ ...data, ...page, content }));
            layout = template.defaults?.layout as string | undefined;
          }
        } catch (thrown) {
          throw new Error(`Cannot render ${page.url} with ${layout}: ${messageOf(thrown)}`, { cause: thrown });
        }
        Deno.writeTextFileSync(place(page.url), content);
      }
    }
  }
}
