import { join } from "node:path";
import { sha256 } from "../reports/hash.ts";

/**
 * Names some files as they lie on this disk now. Nobody can choose an inode or a change time, so a file that was
 * edited, or copied from elsewhere, has another stamp.
 */
export function stampOf(paths: readonly string[]): string | undefined {
  try {
    return sha256(
      paths.map((path) => {
        const { ino, ctime, mtime, size } = Deno.lstatSync(path);
        return `${ino} ${ctime?.getTime()} ${mtime?.getTime()} ${size}`;
      }).join("\n"),
    );
  } catch {
    return undefined;
  }
}

/** The stamp of a folder and the files in it. */
export function stampOfFolder(folder: string): string | undefined {
  try {
    return stampOf([folder, ...[...Deno.readDirSync(folder)].map(({ name }) => join(folder, name)).sort()]);
  } catch {
    return undefined;
  }
}

/** What one build leaves for the next. Whatever is not stored again is forgotten. */
export class Cache<T> {
  readonly #before = new Map<string, T>();
  readonly #after = new Map<string, T>();

  constructor(readonly path: string) {
    try {
      const { stamp, entries } = JSON.parse(Deno.readTextFileSync(path));
      // A cache that came along with a supplier's folder could say anything.
      if (stamp === stampOf([`${path}.stamp`]) && Deno.readTextFileSync(`${path}.stamp`) === sha256(entries)) {
        this.#before = new Map(JSON.parse(entries));
      }
    } catch {
      // Everything is done again.
    }
  }

  get(key: string): T | undefined {
    return this.#before.get(key);
  }

  set(key: string, value: T): void {
    this.#after.set(key, value);
  }

  save(): void {
    const entries = JSON.stringify([...this.#after]);
    Deno.writeTextFileSync(`${this.path}.stamp`, sha256(entries));
    Deno.writeTextFileSync(this.path, JSON.stringify({ stamp: stampOf([`${this.path}.stamp`]), entries }));
  }
}
