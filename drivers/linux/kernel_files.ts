// Files in /dev, /sys and /proc. Deno lets a program at these only if it has every permission, so libc does the work.
import { checked, cString, FILE, libc } from "./libc.ts";

/** Where `struct dirent` has its name. */
export const DIRENT_NAME_OFFSET = 19;

const PATH_MAX = 4096;

function textOf(bytes: Uint8Array, length: number): string {
  return new TextDecoder().decode(bytes.subarray(0, length));
}

export function exists(path: string): boolean {
  return libc().access(cString(path), 0) === 0;
}

/** An attribute's text, if it can be read. */
export function attribute(path: string): string | undefined {
  const fd = libc().open(cString(path), FILE.O_RDONLY | FILE.O_CLOEXEC);
  if (fd < 0) return undefined;
  const bytes = new Uint8Array(4096);
  const length = libc().read(fd, bytes, BigInt(bytes.length));
  libc().close(fd);
  return length < 0 ? undefined : textOf(bytes, length).trim();
}

export function setAttribute(path: string, text: string): void {
  const fd = checked(libc().open(cString(path), FILE.O_WRONLY | FILE.O_CLOEXEC), `Cannot open ${path}`);
  const bytes = new TextEncoder().encode(text);
  try {
    checked(libc().write(fd, bytes, BigInt(bytes.length)), `Cannot write to ${path}`);
  } finally {
    libc().close(fd);
  }
}

/** The path with its links followed; unchanged if it leads nowhere. */
export function realPath(path: string): string {
  const bytes = new Uint8Array(PATH_MAX);
  return libc().realpath(cString(path), bytes) ? textOf(bytes, bytes.indexOf(0)) : path;
}

/** What a symbolic link holds; `undefined` for anything else. */
export function linkTarget(path: string): string | undefined {
  const bytes = new Uint8Array(PATH_MAX);
  const length = libc().readlink(cString(path), bytes, BigInt(bytes.length));
  return length < 0 ? undefined : textOf(bytes, length);
}

/** The entries of a folder whose names match, as paths in natural order. */
export function entriesLike(pattern: RegExp, folder = "/dev"): string[] {
  const directory = libc().opendir(cString(folder));
  if (!directory) return [];
  const names: string[] = [];
  for (let entry; (entry = libc().readdir(directory));) {
    names.push(Deno.UnsafePointerView.getCString(entry, DIRENT_NAME_OFFSET));
  }
  libc().closedir(directory);
  return names.filter((name) => !name.startsWith(".") && pattern.test(name))
    .sort((a, b) => a.length - b.length || (a < b ? -1 : 1)).map((name) => `${folder}/${name}`);
}
