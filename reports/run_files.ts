import { join } from "node:path";
import { readInput } from "../formats/read_input.ts";
import { InputError } from "../rig/errors.ts";

const MOST_FILES = 2000;
const DEEPEST = 4;
const MOST_BYTES = 64 * 1024 ** 3;
/** The limit for each file of a run that is read whole. */
const MOST_BYTES_IN_MEMORY = 64 * 1024 ** 2;

/**
 * A run's folder, which may come from anyone. It is listed once, without following links, and only the plain files
 * found then are ever opened: so no name inside it can lead outside it, or to a pipe or device.
 */
export class RunFiles {
  /** The plain files, as sorted paths with forward slashes. */
  readonly names: string[] = [];
  /** Links, pipes and the like. */
  readonly irregular: string[] = [];
  #entries = 0;
  #bytes = 0;

  constructor(readonly directory: string) {
    this.#list([]);
    this.names.sort();
  }

  has(name: string): boolean {
    return this.names.includes(name);
  }

  pathOf(name: string): string {
    if (!this.has(name)) throw new InputError(`${name} is missing`);
    return join(this.directory, name);
  }

  read(name: string, mostBytes: number = MOST_BYTES_IN_MEMORY): Uint8Array {
    return readInput(this.pathOf(name), mostBytes).bytes;
  }

  readText(name: string, mostBytes?: number): string {
    return new TextDecoder("utf-8", { ignoreBOM: true }).decode(this.read(name, mostBytes));
  }

  #list(folder: string[]): void {
    if (folder.length > DEEPEST) throw new InputError(`the run nests folders deeper than the limit of ${DEEPEST}`);
    for (const entry of Deno.readDirSync(join(this.directory, ...folder))) {
      if (++this.#entries > MOST_FILES) throw new InputError(`the run has more than the limit of ${MOST_FILES} files`);
      const path = [...folder, entry.name];
      if (entry.isDirectory) this.#list(path);
      else (entry.isFile ? this.names : this.irregular).push(path.join("/"));
      if (entry.isFile) this.#bytes += Deno.lstatSync(join(this.directory, ...path)).size;
      if (this.#bytes > MOST_BYTES) throw new InputError("the run is larger than the limit of 64 GiB");
    }
  }
}
