import { InputError, messageOf } from "../rig/errors.ts";
import type { InputFile } from "../rig/suite.ts";

/** Says why a file that the user named cannot be read. */
export function unreadable(path: string, thrown: unknown): InputError {
  if (thrown instanceof InputError) return thrown;
  const why = thrown instanceof Deno.errors.NotFound
    ? "there is no such file. Check the path."
    : thrown instanceof Deno.errors.IsADirectory
    ? "it is a folder. Name a file."
    : messageOf(thrown);
  return new InputError(`Cannot read ${path}: ${why}`);
}

/** Reads a whole file that the user named, and refuses one past `mostBytes` without reading on. */
export function readInput(path: string, mostBytes: number): InputFile {
  try {
    using file = Deno.openSync(path);
    const { size, isFile } = file.statSync();
    const bytes = new Uint8Array((isFile ? Math.min(size, mostBytes) : mostBytes) + 1);
    let length = 0;
    for (let read; size <= mostBytes && (read = file.readSync(bytes.subarray(length)));) length += read;
    if (Math.max(size, length) <= mostBytes) return { name: path, bytes: bytes.slice(0, length) };
    throw new InputError(`Cannot read ${path}: it is larger than the limit of ${mostBytes / 1024} KiB`);
  } catch (thrown) {
    throw unreadable(path, thrown);
  }
}
